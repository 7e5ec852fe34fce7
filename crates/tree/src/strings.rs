//! Samples a block's strings to estimate how much of the block recurs, and where. This also shows
//! whether a block is incompressible noise that need not be sorted.
//!
//! Strings are chosen by their hashes, so every copy of one is chosen or none is (Manber, "Finding
//! similar files in a large file system", 1994).

use blocks::Pool;

const EXPECTED_PER_SLICE: u64 = 128;

/// The test for noise examines windows of this length.
const WINDOW: usize = 16 << 10;
/// The expected number of byte pairs in a random window that repeat an earlier pair, plus a tenth.
/// That margin is five standard deviations, yet a window within it has too little structure to pay
/// for the coders' overhead.
const MOST_REPEATED_PAIRS: usize = 2077;

/// If a smaller fraction of the strings in random data are repeats, the sort gains less than its
/// coder loses.
pub(crate) const FEW_REPEATS: f64 = 0.016;

/// The sampled strings, in sorted order. Each is held as its hash and the number of its slice.
pub(crate) struct Strings(Vec<(u32, u32)>);

impl Strings {
    /// Samples the strings of `LENGTH` bytes, at least 8. Copies within one slice count once.
    pub(crate) fn sample<const LENGTH: usize>(block: &[u8], slice_len: usize, pool: &Pool) -> Self {
        let bound = u64::MAX / slice_len as u64 * EXPECTED_PER_SLICE;
        // The flipped bit keeps runs of 00 and ff from being chosen.
        let mix = |hash: u64, word: &[u8; 8]| {
            (hash ^ u64::from_le_bytes(*word) ^ 1).wrapping_mul(0x9e37_79b9_7f4a_7c15)
        };
        let by_slice = pool.map(block.chunks(slice_len), |slice| {
            let mut chosen = Vec::new();
            for string in slice.array_windows::<LENGTH>() {
                let words = string.as_chunks().0;
                if mix(0, &words[0]) < bound {
                    chosen.push(
                        (words.iter().fold(0, |hash: u64, word| mix(hash.rotate_left(32), word))
                            >> 16) as u32,
                    );
                }
            }
            chosen.sort_unstable();
            chosen.dedup();
            chosen
        });
        let numbered =
            |(index, hashes): (u32, Vec<u32>)| hashes.into_iter().map(move |hash| (hash, index));
        let mut strings = Vec::from_iter((0..).zip(by_slice).flat_map(numbered));
        strings.sort_unstable();
        Self(strings)
    }

    /// For each distinct string, the slices that hold it.
    pub(crate) fn distinct(&self) -> impl Iterator<Item = impl Iterator<Item = usize> + Clone> {
        self.0.chunk_by(|a, b| a.0 == b.0).map(|copies| copies.iter().map(|copy| copy.1 as usize))
    }

    /// The share of the strings that were already in an earlier slice.
    fn repeats(&self) -> f64 {
        (self.0.len() - self.distinct().count()) as f64 / self.0.len().max(1) as f64
    }
}

/// The share of the strings of `LENGTH` bytes that recur too far apart for a short sample to show it.
pub fn distant_repeats<const LENGTH: usize>(block: &[u8], pool: &Pool) -> f64 {
    Strings::sample::<LENGTH>(block, 32 << 10, pool).repeats()
}

/// Whether `block` looks random, as compressed or encrypted data does. It must look random within
/// each window and also have few distant repeats, which a list of hashes, for example, may have.
pub(crate) fn is_noise(block: &[u8], pool: &Pool) -> bool {
    let windows = block.as_chunks::<WINDOW>().0;
    let last = block.last_chunk();
    last.is_some()
        && windows.iter().chain(last).all(has_random_pairs)
        && Strings::sample::<8>(block, WINDOW, pool).repeats() < FEW_REPEATS
}

fn has_random_pairs(window: &[u8; WINDOW]) -> bool {
    let mut seen = [0u64; 1024];
    for &pair in window.array_windows() {
        let pair = usize::from(u16::from_le_bytes(pair));
        seen[pair / 64] |= 1 << (pair % 64);
    }
    let distinct: u32 = seen.iter().map(|word| word.count_ones()).sum();
    WINDOW - distinct as usize <= MOST_REPEATED_PAIRS
}
