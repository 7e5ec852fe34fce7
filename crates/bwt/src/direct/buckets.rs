//! Deals the seeds into buckets by their first two bytes.

use std::ops::Range;

use super::seeds::Seeds;

const PAIRS: usize = 1 << 16;

/// Where the seeds that begin with each pair of bytes lie in the list of seeds.
pub(super) struct Buckets<'a> {
    /// Each bucket's start, and then the last one's end.
    bounds: &'a mut [u32],
    largest: usize,
}

impl<'a> Buckets<'a> {
    pub(super) const WORDS: usize = PAIRS + 1;

    /// Lays the buckets out, in the first [`WORDS`](Self::WORDS) of `space`.
    #[inline(never)]
    pub(super) fn count(text: &[u8], seeds: &Seeds, space: &'a mut [u32]) -> Self {
        let bounds = &mut space[..Self::WORDS];
        bounds.fill(0);
        seeds.positions().for_each(|seed| bounds[pair(text, seed)] += 1);
        let (mut total, mut largest) = (0, 0);
        for bound in bounds.iter_mut() {
            largest = largest.max(*bound);
            total += std::mem::replace(bound, total);
        }
        Self { bounds, largest: largest as usize }
    }

    /// Lists the positions of the seeds, bucket by bucket.
    #[inline(never)]
    pub(super) fn deal(&mut self, text: &[u8], seeds: &Seeds, list: &mut [u32]) {
        let cursors = &mut self.bounds[..PAIRS];
        seeds.positions().for_each(|seed| {
            let cursor = &mut cursors[pair(text, seed)];
            let place = *cursor as usize;
            *cursor += 1;
            // There are more buckets than streams that the processor can follow.
            codec::machine::prefetch(list, place + 16);
            list[place] = seed as u32;
        });
        // Each start has moved on to the next.
        self.bounds.copy_within(..PAIRS, 1);
        self.bounds[0] = 0;
    }

    /// The number of seeds in the largest bucket.
    pub(super) fn largest(&self) -> usize {
        self.largest
    }

    /// The seeds that begin with `first`.
    pub(super) fn of_byte(&self, first: usize) -> Range<usize> {
        self.bounds[first << 8] as usize..self.bounds[(first + 1) << 8] as usize
    }

    /// The seeds that begin with `first` and `second`.
    #[inline]
    pub(super) fn of_pair(&self, first: usize, second: usize) -> Range<usize> {
        let pair = first << 8 | second;
        self.bounds[pair] as usize..self.bounds[pair + 1] as usize
    }

    /// The buckets that hold a seed. Its second byte is always greater than its first.
    pub(super) fn occupied(&self) -> impl Iterator<Item = Range<usize>> {
        (0..256)
            .filter(|&first| !self.of_byte(first).is_empty())
            .flat_map(move |first| (first + 1..256).map(move |second| self.of_pair(first, second)))
            .filter(|bucket| !bucket.is_empty())
    }
}

#[inline(always)]
fn pair(text: &[u8], seed: usize) -> usize {
    let bytes = &text[seed..seed + 2];
    u16::from_be_bytes([bytes[0], bytes[1]]).into()
}
