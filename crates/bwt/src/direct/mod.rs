//! The fast way to the column: sort a third of the rotations, and those only as far as it matters.
//!
//! A rotation *rises* if it is smaller than the one that starts a byte later, and otherwise
//! *falls*. A *seed* is the last rising rotation before a falling one (the type B* of Ko and Aluru
//! as refined by Mori). The order of the seeds gives the order of all rotations.
//!
//! 1. [`seeds`] finds them and deals them into buckets by their first two bytes.
//! 2. [`groups`] sorts each bucket by comparing text, and leaves seeds tied where either order
//!    gives the same column. That spares it nearly all of the work on long repeats.
//! 3. [`induce`] derives the other rotations in two scans.
//!
//! Comparing text can take more than linear time, so step 2 has a budget. A block that exceeds it
//! is left as it was, for the caller to sort in another way.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod far;
mod groups;
mod induce;
mod item;
mod kernel;
mod near;
mod seeds;
#[cfg(test)]
mod tests;

use self::groups::Sorter;
use self::kernel::Kernel;
use self::seeds::{Buckets, Seeds};
use crate::Row;

/// A position shares a word with a byte.
const POSITION_BITS: u32 = 24;
const POSITION_MASK: u32 = (1 << POSITION_BITS) - 1;

/// The longest block that [`transform`] takes.
pub(crate) const MAX_LEN: usize = 1 << POSITION_BITS;

/// The block does not suit this method.
#[derive(Debug, PartialEq)]
pub(crate) struct GaveUp;

/// The positions whose rows are wanted: `first`, and every `spacing`th after it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Marks {
    pub(crate) first: usize,
    /// A power of two, greater than `first` and at most [`MAX_LEN`].
    pub(crate) spacing: usize,
}

impl Marks {
    /// How far `position` lies after a mark.
    #[inline(always)]
    fn distance(self, position: u32) -> u32 {
        position.wrapping_sub(self.first as u32) & (self.spacing as u32 - 1)
    }
}

/// The words of scratch that [`transform`] needs for `length` bytes.
pub(crate) fn scratch_len(length: usize) -> usize {
    // A bucket is sorted in the rows that the seeds leave free. Few are large enough to touch this.
    let overflow = (length + 8 * item::PADDING).min(1 << 20);
    Buckets::WORDS + Seeds::words(length) + length + overflow
}

/// Replaces `block`, which must be smaller than all its other rotations, with its last column.
/// Returns the rows of the marks.
pub(crate) fn transform(
    block: &mut [u8],
    marks: Marks,
    scratch: &mut [u32],
) -> Result<Vec<Row>, GaveUp> {
    transform_with(Kernel::fastest(), block, marks, scratch)
}

fn transform_with(
    kernel: Kernel,
    block: &mut [u8],
    marks: Marks,
    scratch: &mut [u32],
) -> Result<Vec<Row>, GaveUp> {
    let (table, scratch) = scratch.split_at_mut(Buckets::WORDS);
    let (bitmap, rows) = scratch.split_at_mut(Seeds::words(block.len()));
    let seeds = Seeds::find(block, bitmap);
    let buckets = Buckets::deal(block, &seeds, table, rows);
    let (positions, free) = rows.split_at_mut(buckets.seed_count());
    Sorter::new(kernel, block, &seeds, marks).sort_buckets(&buckets, positions, free)?;
    let rows = &mut rows[..block.len()];
    induce::fill_rows(block, &buckets, rows);
    Ok(induce::write_column(rows, marks, block))
}
