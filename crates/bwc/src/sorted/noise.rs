//! Tells data that is compressed or encrypted already, so that it is not sorted for nothing.

const WINDOW: usize = 16 << 10;

/// How many of a random window's pairs of bytes repeat an earlier one, and a tenth more: five
/// standard deviations, and less structure than pays for the coders' overhead.
const MOST_REPEATED_PAIRS: usize = 2077;

/// Whether `block` is as good as random, both close up and over long distances.
pub(super) fn is_noise(block: &[u8]) -> bool {
    let windows = block.as_chunks::<WINDOW>().0;
    let last = block.last_chunk();
    last.is_some()
        && windows.iter().chain(last).all(has_random_pairs)
        && !has_distant_repeats(block)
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

/// Whether one in 64 short strings recurs, as in a list of hashes. It looks at those that begin with
/// a zero, which are the same in every copy.
fn has_distant_repeats(block: &[u8]) -> bool {
    let strings = block.array_windows::<8>().filter(|string| string[0] == 0);
    let mut sample: Vec<_> = strings.map(|&string| u64::from_le_bytes(string)).collect();
    sample.sort_unstable();
    sample.array_windows().filter(|[a, b]| a == b).count() > sample.len() / 64
}
