//! Code lengths for one table, by package-merge: optimal under a limit on length, and complete,
//! which some readers insist on.

/// bzip2 writes nothing longer, though it reads 20 bits.
pub(super) const LONGEST_WRITTEN: usize = 17;

/// The lengths that code symbols of these frequencies, and are themselves written, in few bits.
pub(super) fn choose(frequencies: &[u32]) -> Vec<u8> {
    // Every symbol needs a code. One that is rare by chance is better off with a length near its
    // neighbours', since a step between lengths costs two bits.
    let candidates = [0, 1, 3].map(|reach| optimal(&smoothed(frequencies, reach)));
    let best = candidates.into_iter().min_by_key(|lengths| total_bits(frequencies, lengths));
    best.expect("there are candidates")
}

/// The bits that a table and its symbols take.
pub(super) fn total_bits(frequencies: &[u32], lengths: &[u8]) -> u32 {
    let steps: u32 = lengths.windows(2).map(|pair| u32::from(pair[0].abs_diff(pair[1]))).sum();
    let coded = frequencies.iter().zip(lengths).map(|(&count, &bits)| count * u32::from(bits));
    5 + lengths.len() as u32 + 2 * steps + coded.sum::<u32>()
}

/// Weights in which each low frequency is the mean of those within `reach`.
fn smoothed(frequencies: &[u32], reach: usize) -> Vec<u32> {
    const LOW: u32 = 24;
    const SCALE: u32 = 16;
    let weight = |symbol: usize| {
        if frequencies[symbol] >= LOW {
            return frequencies[symbol] * SCALE;
        }
        let near =
            &frequencies[symbol.saturating_sub(reach)..frequencies.len().min(symbol + reach + 1)];
        let sum: u32 = near.iter().map(|&count| count.min(2 * LOW)).sum();
        (sum * SCALE / near.len() as u32).max(SCALE / 4)
    };
    (0..frequencies.len()).map(weight).collect()
}

/// The lengths, at most [`LONGEST_WRITTEN`], with the least weighted sum.
fn optimal(weights: &[u32]) -> Vec<u8> {
    let mut order: Vec<_> = (0..weights.len()).collect();
    order.sort_by_key(|&symbol| weights[symbol]);
    // An item is its weight, doubled, plus 1 if it is a package of two items of the level below.
    let leaves: Vec<_> = order.iter().map(|&symbol| 2 * u64::from(weights[symbol])).collect();
    let mut levels = vec![leaves.clone()];
    while levels.len() < LONGEST_WRITTEN.min(weights.len()) {
        let pairs = levels[levels.len() - 1].as_chunks().0;
        let packages: Vec<_> = pairs.iter().map(|[a, b]| ((a & !1) + (b & !1)) | 1).collect();
        levels.push(merge(&leaves, &packages));
    }
    let mut lengths = vec![0; weights.len()];
    let mut taken = 2 * weights.len() - 2;
    for items in levels.iter().rev() {
        let packages = items[..taken].iter().filter(|&item| item & 1 == 1).count();
        order[..taken - packages].iter().for_each(|&symbol| lengths[symbol] += 1);
        taken = 2 * packages;
    }
    lengths
}

fn merge(left: &[u64], right: &[u64]) -> Vec<u64> {
    let (mut from_left, mut from_right) = (0, 0);
    let next = |_| {
        let a = left.get(from_left).copied().unwrap_or(u64::MAX);
        let b = right.get(from_right).copied().unwrap_or(u64::MAX);
        from_left += usize::from(a <= b);
        from_right += usize::from(a > b);
        a.min(b)
    };
    (0..left.len() + right.len()).map(next).collect()
}
