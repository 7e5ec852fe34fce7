//! Row numbers, and the sets of rows that a format can store so that its inverse knows where to
//! start several walks.

/// An index into the sorted rotations, counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row(pub u32);

/// Where the walks of [`Inverse::invert_from`](crate::Inverse::invert_from) begin.
///
/// The block's least rotation is cut into stretches of equal length. That length is the smallest
/// power of two, and at least 16 KiB, that makes at most 64 of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Starts {
    /// Where the least rotation begins in the original block. Its row is 0.
    pub origin: u32,
    /// The rows of the rotations that begin at the cuts, in the order of the cuts.
    pub rows: Vec<Row>,
}

impl Starts {
    pub(crate) const MAX_STRETCHES: usize = 64;

    /// The number of [`rows`](Self::rows) for a block of `length` bytes.
    pub fn row_count(length: usize) -> usize {
        length.saturating_sub(1) / Self::spacing(length)
    }

    pub(crate) fn spacing(length: usize) -> usize {
        length.div_ceil(Self::MAX_STRETCHES).next_power_of_two().max(16 << 10)
    }
}

/// The rows of evenly spaced positions. The first part of the block is measured from its start and
/// the rest from its end. Where the two parts meet, the gap is less than twice the spacing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Samples {
    /// The rows of the positions that lie 0, 1, 2, … spacings after the start.
    pub from_start: Vec<Row>,
    /// The rows of the positions that lie 1, 2, 3, … spacings before the end.
    pub from_end: Vec<Row>,
}
