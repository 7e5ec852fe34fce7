//! Code lengths for one table. Every symbol gets a code and no code is left over, which some
//! readers insist on.

/// bzip2 writes nothing longer, though it reads 20 bits.
pub(super) const LONGEST_WRITTEN: usize = 17;

/// Weights are frequencies times this, so that an absent symbol can have a small weight.
const SCALE: u32 = 16;

/// Lengths that code symbols of these frequencies in few bits.
pub(super) fn quick(frequencies: &[u32]) -> Vec<u8> {
    limited_huffman(frequencies.iter().map(|&count| (count * SCALE).max(SCALE / 4)).collect())
}

/// Lengths that are also cheap to write. Each step between neighbouring lengths costs two bits, so
/// a symbol that just happens to be rare may be better off with a length near its neighbours'.
pub(super) fn thorough(frequencies: &[u32]) -> Vec<u8> {
    let smooth = [1, 4].map(|reach| limited_huffman(smoothed(frequencies, reach)));
    let total = |lengths: &Vec<u8>| total_bits(frequencies, lengths);
    smooth.into_iter().fold(quick(frequencies), |a, b| std::cmp::min_by_key(a, b, total))
}

/// The bits of a table's steps and of its coded symbols.
fn total_bits(frequencies: &[u32], lengths: &[u8]) -> u32 {
    let steps: u32 = lengths.windows(2).map(|pair| u32::from(pair[0].abs_diff(pair[1]))).sum();
    let coded = frequencies.iter().zip(lengths).map(|(&count, &bits)| count * u32::from(bits));
    2 * steps + coded.sum::<u32>()
}

/// Weights in which each low frequency is the mean of those within `reach`.
fn smoothed(frequencies: &[u32], reach: usize) -> Vec<u32> {
    const LOW: u32 = 24;
    let weight = |(symbol, &count): (usize, &u32)| {
        if count >= LOW {
            return count * SCALE;
        }
        let end = frequencies.len().min(symbol + reach + 1);
        let near = &frequencies[symbol.saturating_sub(reach)..end];
        let sum: u32 = near.iter().map(|&count| count.min(2 * LOW)).sum();
        (sum * SCALE / near.len() as u32).max(SCALE / 4)
    };
    frequencies.iter().enumerate().map(weight).collect()
}

fn limited_huffman(weights: Vec<u32>) -> Vec<u8> {
    codec::huffman::limited_lengths(&weights, LONGEST_WRITTEN as u8)
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn lengths_follow_the_frequencies() {
        assert_eq!(thorough(&[100, 800, 100, 400, 200]), [4, 1, 4, 2, 3]);
    }

    proptest! {
        #![proptest_config(testkit::cases(200))]

        #[test]
        fn codes_are_complete_and_short_enough(shifts in vec(0..40u32, 3..=258), steep: bool) {
            let mut frequencies: Vec<_> = shifts.iter().map(|&shift| 3000u32.unbounded_shr(shift)).collect();
            if steep {
                frequencies.iter_mut().zip(0..).for_each(|(count, at)| *count = 450_000u32.unbounded_shr(at));
            }
            for lengths in [quick(&frequencies), thorough(&frequencies)] {
                prop_assert!(lengths.iter().all(|&length| (1..=LONGEST_WRITTEN).contains(&length.into())));
                let room: u32 = lengths.iter().map(|&length| 1 << LONGEST_WRITTEN >> length).sum();
                prop_assert_eq!(room, 1 << LONGEST_WRITTEN);
            }
        }
    }
}
