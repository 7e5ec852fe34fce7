//! Which bytes each interval of the column holds, and how many of each.
//!
//! An interval is a range of rows of the sorted matrix. Invariant: the intervals partition the
//! rows, and each stores its tallies in the words that belong to its own rows. A tally never takes
//! more words than its count, so they always fit.

/// How often one byte occurs in an interval. Tallies sort by count, then by byte.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// `count << 8 | byte`.
    key: u64,
    /// The row to which the LF mapping takes the first occurrence. Unused if there is only one.
    pub(super) image: u32,
}

impl Tally {
    #[inline(always)]
    pub(super) fn new(byte: u8, count: u32, image: u32) -> Self {
        Self { key: u64::from(count) << 8 | u64::from(byte), image }
    }

    #[inline(always)]
    pub(super) fn byte(self) -> u8 {
        self.key as u8
    }

    #[inline(always)]
    pub(super) fn count(self) -> u32 {
        (self.key >> 8) as u32
    }
}

/// Puts the largest count first.
#[inline(always)]
pub(super) fn sort(tallies: &mut [Tally]) {
    match tallies {
        [first, second] => {
            let (swap, pair) = (first.key < second.key, (*first, *second));
            (*first, *second) = std::hint::select_unpredictable(swap, (pair.1, pair.0), pair);
        }
        _ => tallies.sort_unstable_by_key(|tally| !tally.key),
    }
}

/// Marks a count that does not fit beside its byte, and follows in a word of its own.
const LARGE: u32 = u32::MAX >> 8;

/// The tallies of all intervals: each a word `count << 8 | byte`, then its image unless the count
/// is 1.
pub(super) struct Intervals(Vec<u32>);

impl Intervals {
    pub(super) fn new(rows: usize) -> Self {
        // A spare word lets the last tally be read like any other.
        let mut words = vec![0; rows + 1];
        simd::machine::prefer_huge_pages(&mut words);
        Self(words)
    }

    #[inline(always)]
    pub(super) fn prefetch(&self, row: u32) {
        simd::machine::prefetch(&self.0, row as usize);
    }

    /// Reads the tally at `at`, and advances `at` past it.
    #[inline(always)]
    pub(super) fn read(&self, at: &mut usize) -> Tally {
        let (head, image) = (self.0[*at], self.0[*at + 1]);
        let mut count = head >> 8;
        *at += 1 + usize::from(count > 1);
        if count == LARGE {
            count = self.0[*at];
            *at += 1;
        }
        Tally::new(head as u8, count, image)
    }

    /// Stores `tally` at `at`, and advances `at` past it.
    #[inline(always)]
    pub(super) fn write(&mut self, at: &mut usize, tally: Tally) {
        let (count, head) = (tally.count(), *at);
        // With a count of 1, the head overwrites the image: that spares a branch.
        *at += usize::from(count > 1);
        self.0[*at] = tally.image;
        self.0[head] = count.min(LARGE) << 8 | u32::from(tally.byte());
        *at += 1;
        if count >= LARGE {
            self.0[*at] = count;
            *at += 1;
        }
    }

    /// Writes out the column, once every interval holds only one byte.
    pub(super) fn write_column(&self, column: &mut [u8]) {
        const SHORT: usize = 16;
        let mut row = 0;
        while row < column.len() {
            let tally = self.read(&mut { row });
            let count = tally.count() as usize;
            match column[row..].first_chunk_mut() {
                Some(room) if count <= SHORT => *room = [tally.byte(); SHORT],
                _ => column[row..][..count].fill(tally.byte()),
            }
            row += count;
        }
    }
}
