//! Finds the seeds, 64 positions at a time, and deals them into buckets by their first two bytes.

use std::ops::Range;

/// One bit per position, set for a seed.
pub(super) struct Seeds<'a> {
    bits: &'a [[u8; 8]],
}

impl<'a> Seeds<'a> {
    pub(super) fn words(length: usize) -> usize {
        2 * length.div_ceil(64)
    }

    /// `text` is smaller than its other rotations, so its last byte is greater than its first.
    pub(super) fn find(text: &[u8], space: &'a mut [u32]) -> Self {
        let bits: &mut [[u8; 8]] = bytemuck::cast_slice_mut(space);
        let mut next_rises = 0;
        for (index, word) in bits.iter_mut().enumerate().rev() {
            let rest = &text[64 * index..];
            let rising = match rest.first_chunk() {
                Some(bytes) => rising(bytes, next_rises),
                None => rising(&std::array::from_fn(|at| *rest.get(at).unwrap_or(&0)), 0),
            };
            *word = (rising & !(rising >> 1 | next_rises << 63)).to_le_bytes();
            next_rises = rising & 1;
        }
        Self { bits }
    }

    /// The length of the seed's *stem*: the bytes from the seed before it, if there is one.
    #[inline]
    pub(super) fn stem_len(&self, seed: usize) -> Option<usize> {
        let mut index = seed / 64;
        let mut earlier = u64::from_le_bytes(self.bits[index]) & ((1 << (seed % 64)) - 1);
        while earlier == 0 {
            index = index.checked_sub(1)?;
            earlier = u64::from_le_bytes(self.bits[index]);
        }
        Some(seed - 64 * index - earlier.ilog2() as usize)
    }

    #[inline(always)]
    fn for_each(&self, mut visit: impl FnMut(usize)) {
        for (index, word) in self.bits.iter().enumerate() {
            let mut word = u64::from_le_bytes(*word);
            while word != 0 {
                visit(64 * index + word.trailing_zeros() as usize);
                word &= word - 1;
            }
        }
    }
}

/// Which of the first 64 positions rise, given whether the 65th does.
#[inline(always)]
fn rising(bytes: &[u8; 65], last_rises: u64) -> u64 {
    let mut level = pack(std::array::from_fn(|at| u8::from(bytes[at] == bytes[at + 1])));
    let mut rising = pack(std::array::from_fn(|at| u8::from(bytes[at] < bytes[at + 1])));
    rising |= level & last_rises << 63;
    // A run of equal bytes goes the way of its last one.
    for reach in [1, 2, 4, 8, 16, 32] {
        rising |= level & rising >> reach;
        level &= level >> reach;
    }
    rising
}

/// Gathers zeros and ones into bits, eight with each multiplication.
#[inline(always)]
fn pack(flags: [u8; 64]) -> u64 {
    let gather = |&eight| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rev().fold(0, |bits, eight| bits << 8 | gather(eight))
}

const PAIRS: usize = 1 << 16;

/// Where the seeds that begin with each pair of bytes lie in the list of seeds.
pub(super) struct Buckets<'a> {
    /// Each bucket's start, and then the last one's end.
    bounds: &'a [u32],
}

impl<'a> Buckets<'a> {
    pub(super) const WORDS: usize = PAIRS + 1;

    /// Lists the positions of the seeds at the front of `list`, bucket by bucket.
    pub(super) fn deal(
        text: &[u8],
        seeds: &Seeds,
        bounds: &'a mut [u32],
        list: &mut [u32],
    ) -> Self {
        let pair = |seed: usize| usize::from(text[seed + 1]) | usize::from(text[seed]) << 8;
        bounds.fill(0);
        let cursors = &mut bounds[1..][..PAIRS];
        seeds.for_each(|seed| cursors[pair(seed)] += 1);
        let mut total = 0;
        for cursor in cursors.iter_mut() {
            total += std::mem::replace(cursor, total);
        }
        seeds.for_each(|seed| {
            let cursor = &mut cursors[pair(seed)];
            list[*cursor as usize] = seed as u32;
            *cursor += 1;
        });
        Self { bounds }
    }

    pub(super) fn seed_count(&self) -> usize {
        self.bounds[PAIRS] as usize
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
