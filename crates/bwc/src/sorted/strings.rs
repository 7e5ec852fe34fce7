//! A sample of a block's strings of eight bytes, which shows how much of it recurs, and where.
//!
//! Strings are chosen by their hashes, so every copy of one is chosen or none is.

const EXPECTED_PER_SLICE: u64 = 128;

/// Each as its hash and the number of its slice, sorted.
pub(super) struct Strings(Vec<(u32, u32)>);

impl Strings {
    pub(super) fn sample(block: &[u8], slice_len: usize) -> Self {
        let bound = u64::MAX / slice_len as u64 * EXPECTED_PER_SLICE;
        let (mut strings, mut chosen) = (Vec::new(), Vec::new());
        for (index, slice) in (0..).zip(block.chunks(slice_len)) {
            for &string in slice.array_windows() {
                // The flipped bit keeps runs of 00 and ff from being chosen.
                let hash = (u64::from_le_bytes(string) ^ 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                if hash < bound {
                    chosen.push((hash >> 16) as u32);
                }
            }
            chosen.sort_unstable();
            chosen.dedup();
            strings.extend(chosen.drain(..).map(|hash| (hash, index)));
        }
        strings.sort_unstable();
        Self(strings)
    }

    /// For each distinct string, the slices that hold it.
    pub(super) fn distinct(&self) -> impl Iterator<Item = impl Iterator<Item = usize> + Clone> {
        self.0.chunk_by(|a, b| a.0 == b.0).map(|copies| copies.iter().map(|copy| copy.1 as usize))
    }
}
