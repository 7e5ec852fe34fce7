//! The inverse. Each step of a walk through the rows waits for memory, so many walks run at once.

use crate::links::Links;
use crate::marked_walks::{strips_len, walk_cycle};
use crate::scratch::Scratch;
use crate::{Error, Result, Row, STAGE, Starts, check_length};

/// Steps per visit to the block. Stretches lie a power of two apart, so writing to them a byte at
/// a time would put all the writes in one cache set.
const TILE: usize = 256;

/// Inverts blocks in linear time, with up to five bytes of scratch per byte of the largest so far.
#[derive(Debug, Default)]
pub struct Inverse {
    scratch: Scratch,
}

/// What the walk from the stored row found.
#[derive(PartialEq)]
enum Column {
    Transform,
    Other,
}

impl Inverse {
    /// An inverter with no scratch memory yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the last column in `block` with the rotation in `row`.
    ///
    /// Fails if the row is out of range, or if no text has this column, as is likely after damage.
    pub fn invert(&mut self, block: &mut [u8], row: Row) -> Result<()> {
        if self.walk_from(block, row)? == Column::Other {
            let message = "the column is not the transform of any text: it is damaged or cut short";
            return Err(Error::corrupt(message).in_stage(STAGE));
        }
        Ok(())
    }

    /// Like [`invert`](Self::invert), but takes any column, as bzip2 does: a walk that returns to
    /// `row` too soon goes round again.
    pub fn invert_any_column(&mut self, block: &mut [u8], row: Row) -> Result<()> {
        self.walk_from(block, row).map(|_| ())
    }

    /// Undoes [`Forward::transform_with_starts`](crate::Forward::transform_with_starts).
    /// Damage that leaves `starts` in range gives wrong bytes, so keep a checksum.
    pub fn invert_from(&mut self, block: &mut [u8], starts: &Starts) -> Result<()> {
        check_length(block.len())?;
        if starts.rows.len() != Starts::row_count(block.len()) {
            let message = format!("{} starting rows do not fit the block", starts.rows.len());
            return Err(Error::corrupt(message).in_stage(STAGE));
        }
        check_index("origin", starts.origin, block.len())?;
        starts.rows.iter().try_for_each(|row| check_index("row", row.0, block.len()))?;
        let links = Links::new(block, self.scratch.words(block.len())?);
        let mut rows: Vec<_> = starts.rows.iter().map(|row| row.0).chain([0]).collect();
        walk_stretches(&links, &mut rows, block);
        block.rotate_right(starts.origin as usize);
        Ok(())
    }

    fn walk_from(&mut self, block: &mut [u8], row: Row) -> Result<Column> {
        let length = block.len();
        check_length(length)?;
        check_index("row", row.0, length)?;
        if length == 0 {
            return Ok(Column::Transform);
        }
        let (words, strips) =
            self.scratch.words(length + strips_len(length) / 4)?.split_at_mut(length);
        let links = Links::new(block, words);
        let period = walk_cycle(&links, row.0, bytemuck::cast_slice_mut(strips), block);
        if period == length {
            return Ok(Column::Transform);
        }
        repeat_ending(block, period);
        let is_periodic = length.is_multiple_of(period) && links.repeats_each_byte(length / period);
        Ok(if is_periodic { Column::Transform } else { Column::Other })
    }
}

fn check_index(what: &str, index: u32, length: usize) -> Result<()> {
    if index == 0 || (index as usize) < length {
        return Ok(());
    }
    let message = format!("{what} {index} is out of range for a block of {length} bytes");
    Err(Error::corrupt(message).with_value(index.into()).in_stage(STAGE))
}

/// Fills `block`, from its start, with copies of its last `period` bytes.
fn repeat_ending(block: &mut [u8], period: usize) {
    block.copy_within(block.len() - period.., 0);
    let mut filled = period;
    while filled < block.len() {
        let count = filled.min(block.len() - filled);
        block.copy_within(..count, filled);
        filled += count;
    }
}

/// Walks every stretch backwards from its end, whose row is in `rows`.
fn walk_stretches(links: &Links, rows: &mut [u32], block: &mut [u8]) {
    let spacing = Starts::spacing(block.len());
    let mut unfilled: Vec<_> = block.chunks_mut(spacing).collect();
    let mut tiles = [[0; TILE + 64]; Starts::MOST_STRETCHES];
    while let Some(shortest) = unfilled.last() {
        let steps = shortest.len().min(TILE);
        for step in (0..steps).rev() {
            for (tile, row) in tiles.iter_mut().zip(&mut rows[..unfilled.len()]) {
                (tile[step], *row) = links.step_back(*row);
            }
        }
        for (stretch, tile) in unfilled.iter_mut().zip(&tiles) {
            let left = stretch.len() - steps;
            let (rest, end) = std::mem::take(stretch).split_at_mut(left);
            end.copy_from_slice(&tile[..steps]);
            *stretch = rest;
        }
        unfilled.retain(|stretch| !stretch.is_empty());
    }
}
