//! Finds the seeds, 64 positions at a time.

use super::ones;

/// One bit per position, set for a seed.
pub(super) struct Seeds<'a> {
    bits: &'a [[u8; 8]],
    count: usize,
}

impl<'a> Seeds<'a> {
    /// The size of the `space` for a text of `length` bytes.
    pub(super) fn words(length: usize) -> usize {
        2 * length.div_ceil(64)
    }

    /// `text` is smaller than its other rotations, so its last byte is greater than its first.
    #[inline(never)]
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
        let count = bits.iter().map(|&word| u64::from_le_bytes(word).count_ones() as usize).sum();
        Self { bits, count }
    }

    /// At least one, and at most half the length, as no two seeds are neighbours.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    #[inline(always)]
    pub(super) fn positions(&self) -> impl Iterator<Item = usize> {
        let words = self.bits.iter().map(|&word| u64::from_le_bytes(word)).enumerate();
        words.flat_map(|(index, word)| ones(word).map(move |bit| 64 * index + bit))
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
