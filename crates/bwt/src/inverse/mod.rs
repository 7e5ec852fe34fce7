//! The inverse (Burrows and Wheeler, 1994).
//!
//! The `k`th occurrence of a byte in the last column is its `k`th occurrence in the first. That
//! [`links`] each row to the rotation that starts one byte earlier, and a walk along the links
//! yields the text backwards. Each step waits for memory, so many walks run at once: from stored
//! rows ([`stretches`]) or from marked ones ([`marked_walks`]).
//!
//! Invariant: whatever the column, the links are a permutation, so every walk ends.

mod links;
mod marked_walks;
mod packed;
mod plain;
mod stretches;

use blocks::Pool;
use codec::{Error, Result};

use self::links::{Links, Table};
use self::marked_walks::Cycle;
use crate::limits::{STAGE, check_length};
use crate::scratch::Scratch;
use crate::sharing;
use crate::starts::{Row, Starts};

/// Periods up to this length are decoded once and copied, since even staggered walks would crowd
/// into a few cache sets.
const SHORT_PERIOD: usize = 256;

/// Up to this length, setting up many walks takes longer than one walk does.
const LONGEST_SINGLE_WALK: usize = 12 << 10;

/// Beyond this length many steps wait for main memory, and the stored rows are too few to hide that.
const LONGEST_IN_CACHE: usize = 3 << 20;

/// How many walks a thread runs at once. In a short block, more would mostly wait for the last
/// pieces. In a long one, 256 were no faster than 128.
const LANES_IN_CACHE: usize = 64;
const LANES_IN_MEMORY: usize = 128;

/// Inverts blocks in linear time. It keeps scratch memory of just over two bytes per byte of the
/// largest block so far, plus a few MiB.
#[derive(Debug, Default)]
pub struct Inverse {
    pool: Pool,
    scratch: Scratch,
}

/// Whether the column turned out to be the transform of some text.
#[derive(PartialEq)]
enum Column {
    Transform,
    Other,
}

/// The rows from which the walks start.
#[derive(Clone, Copy)]
enum Entry<'a> {
    Row(Row),
    Starts(&'a Starts),
}

impl Inverse {
    /// An inverter that shares each block with the free threads of `pool`.
    pub fn new(pool: &Pool) -> Self {
        Self { pool: pool.clone(), ..Self::default() }
    }

    /// Replaces the last column in `block` with the rotation in `row`.
    ///
    /// # Errors
    /// If the row is out of range, or if no text has this column, as is likely after damage. Also if
    /// the block is longer than [`MAX_LEN`](crate::MAX_LEN), or there is no memory for the scratch.
    pub fn invert(&mut self, block: &mut [u8], row: Row) -> Result<()> {
        if self.walk_from(block, Entry::Row(row))? == Column::Other {
            let message = "the column is not the transform of any text: it is damaged or cut short";
            return Err(Error::corrupt(message).in_stage(STAGE));
        }
        Ok(())
    }

    /// Like [`invert`](Self::invert), but takes any column, as bzip2 does: a walk that returns to
    /// `row` too soon goes round again.
    ///
    /// # Errors
    /// As for `invert`, except for the column.
    pub fn invert_any_column(&mut self, block: &mut [u8], row: Row) -> Result<()> {
        self.walk_from(block, Entry::Row(row)).map(|_| ())
    }

    /// Undoes [`Forward::transform_with_starts`](crate::Forward::transform_with_starts).
    /// Damage that leaves `starts` in range gives wrong bytes, so keep a checksum.
    ///
    /// # Errors
    /// If `starts` do not fit the block, the block is too long, or there is no memory for the scratch.
    pub fn invert_from(&mut self, block: &mut [u8], starts: &Starts) -> Result<()> {
        if starts.rows.len() != Starts::row_count(block.len()) {
            let message = format!("{} starting rows do not fit the block", starts.rows.len());
            return Err(Error::corrupt(message).in_stage(STAGE));
        }
        check_index("origin", starts.origin, block.len())?;
        starts.rows.iter().try_for_each(|row| check_index("row", row.0, block.len()))?;
        self.walk_from(block, Entry::Starts(starts)).map(|_| ())
    }

    fn walk_from(&mut self, block: &mut [u8], entry: Entry) -> Result<Column> {
        let (pool, length) = (&self.pool, block.len());
        check_length(length)?;
        if let Entry::Row(Row(row)) = entry {
            check_index("row", row, length)?;
        }
        Ok(if length == 0 {
            Column::Transform
        } else if length <= plain::MAX_LEN {
            let space = self.scratch.words(pool, plain::space(length))?;
            write_text(pool, plain::link(pool, block, space), entry, block)
        } else {
            let space = self.scratch.words(pool, packed::space(length))?;
            write_text(pool, packed::link(pool, block, space), entry, block)
        })
    }
}

/// Writes the text to `block`.
fn write_text(pool: &Pool, links: Links<impl Table>, entry: Entry, block: &mut [u8]) -> Column {
    let starts = match entry {
        Entry::Row(row) => return write_from_row(pool, links, row, 0, block),
        Entry::Starts(starts) => starts,
    };
    let (threads, origin) = (sharing::parts(pool, block.len()), starts.origin as usize);
    let has_enough_walks = starts.rows.len() + 1 >= threads * stretches::MIN_WALKS_PER_THREAD;
    let mut root = [0; SHORT_PERIOD];
    match links.walker().walk_cycle(0, &mut root) {
        Some(period) => repeat(pool, &root[SHORT_PERIOD - period..], origin, block),
        None if has_enough_walks && block.len() <= LONGEST_IN_CACHE => {
            stretches::walk(pool, threads, links.walker(), starts, block);
        }
        None => return write_from_row(pool, links, Row(0), origin, block),
    }
    Column::Transform
}

/// Writes the rotation in `row` so that it begins at `origin`. The text is first gathered in the
/// memory of the links.
fn write_from_row(
    pool: &Pool,
    links: Links<impl Table>,
    Row(row): Row,
    origin: usize,
    block: &mut [u8],
) -> Column {
    let length = block.len();
    let (column, text) = if length <= LONGEST_SINGLE_WALK {
        let period = links.walker().walk_cycle(row, block).unwrap_or(length);
        let column = classify_column(&links, period);
        let text = &mut bytemuck::cast_slice_mut(links.words)[..period];
        text.copy_from_slice(&block[length - period..]);
        (column, text)
    } else if length <= LONGEST_IN_CACHE {
        walk_in_lanes::<LANES_IN_CACHE>(pool, links, row, block)
    } else {
        walk_in_lanes::<LANES_IN_MEMORY>(pool, links, row, block)
    };
    repeat(pool, text, origin, block);
    column
}

/// The text of the cycle through `row`. `space` is as long as the links.
fn walk_in_lanes<'a, const LANES: usize>(
    pool: &Pool,
    mut links: Links<'a, impl Table>,
    row: u32,
    space: &mut [u8],
) -> (Column, &'a mut [u8]) {
    let cycle = Cycle::<LANES>::walk(pool, &mut links, row, space);
    let column = classify_column(&links, cycle.len());
    let text = &mut bytemuck::cast_slice_mut(links.words)[..cycle.len()];
    cycle.join(pool, text);
    (column, text)
}

/// The links of a real transform form one cycle, or one for each copy if the text is periodic.
/// `period` is the length of the cycle that was walked.
fn classify_column(links: &Links<impl Table>, period: usize) -> Column {
    let length = links.words.len();
    let is_periodic = || length.is_multiple_of(period) && links.repeats_each_byte(length / period);
    if period == length || is_periodic() { Column::Transform } else { Column::Other }
}

fn check_index(what: &str, index: u32, length: usize) -> Result<()> {
    if index == 0 || (index as usize) < length {
        return Ok(());
    }
    let message = format!("{what} {index} is out of range for a block of {length} bytes");
    Err(Error::corrupt(message).with_value(index.into()).in_stage(STAGE))
}

/// Fills `block` with copies of `text`, one of which begins at `origin`.
fn repeat(pool: &Pool, text: &[u8], origin: usize, block: &mut [u8]) {
    let (before, after) = block[..text.len()].split_at_mut(origin % text.len());
    let (beginning, end) = text.split_at(after.len());
    sharing::copy(pool, beginning, after);
    sharing::copy(pool, end, before);
    codec::copies::repeat(block, text.len());
}
