//! Measures how similar a block is to itself when shifted by each lag, much like an
//! autocorrelation. This reveals the width of records and of image rows.

use std::ops::RangeInclusive;

const WINDOWS: usize = 24;
pub(crate) const WINDOW: usize = 64;
/// A row of 4,096 three-byte pixels.
const LONGEST_LAG: usize = 12_288;
/// Fewer records than this gain nothing.
const FEWEST_RECORDS: usize = 32;
/// A block is not measured if it is too short to test lags up to this length.
const SHORTEST_RANGE: usize = 32;

pub(crate) struct Lags {
    /// Where the windows that were compared start.
    pub(crate) windows: Vec<usize>,
    /// For each lag, the sum of the absolute differences between the bytes in the windows and the
    /// bytes that lie that far before them.
    distances: Vec<u32>,
}

impl Lags {
    pub(crate) fn measure(block: &[u8]) -> Option<Self> {
        let longest = LONGEST_LAG.min(block.len() / FEWEST_RECORDS);
        if longest < SHORTEST_RANGE {
            return None;
        }
        let step = (block.len() - longest - WINDOW) / WINDOWS;
        let windows: Vec<_> = (0..WINDOWS).map(|index| longest + step / 2 + index * step).collect();
        // The sums are computed from the longest lag down, which is the order of the earlier bytes
        // in memory.
        let mut distances = vec![0; longest + 1];
        for &start in &windows {
            let text = &block[start - longest..start + WINDOW];
            simd::dispatch!(|_simd| add_distances(text, &mut distances));
        }
        distances.reverse();
        Some(Self { windows, distances })
    }

    pub(crate) fn longest(&self) -> usize {
        self.distances.len() - 1
    }

    /// The width of the block's records, if it seems to have any.
    pub(crate) fn record_width(&self) -> Option<u16> {
        let period = self.period(2..=self.longest());
        self.stands_out(period).then_some(period as u16)
    }

    pub(crate) fn best(&self, lags: RangeInclusive<usize>) -> usize {
        lags.min_by_key(|&lag| self.distances[lag]).unwrap_or(1)
    }

    /// The best lag, or the smallest divisor of it that is nearly as good.
    pub(crate) fn period(&self, lags: RangeInclusive<usize>) -> usize {
        let best = self.best(lags.clone());
        let typical = self.typical();
        let enough = self.distances[best] + typical.saturating_sub(self.distances[best]) / 4;
        lags.into_iter()
            .find(|&lag| best.is_multiple_of(lag) && self.distances[lag] <= enough)
            .unwrap_or(best)
    }

    fn typical(&self) -> u32 {
        let lags = &self.distances[1..];
        (lags.iter().map(|&sum| u64::from(sum)).sum::<u64>() / lags.len() as u64) as u32
    }

    pub(crate) fn stands_out(&self, lag: usize) -> bool {
        self.distances[lag] < self.typical() / 4 * 3
    }
}

/// Compares the last window of `text` with the window at each position in `text`, and adds the
/// differences to `distances`. Neighbouring positions are summed together, so that the compiler
/// vectorises the loop.
#[inline(always)]
fn add_distances(text: &[u8], distances: &mut [u32]) {
    const PLACES: usize = 128;
    let (_, window) = text.split_at(text.len() - WINDOW);
    for (group, distances) in distances.chunks_mut(PLACES).enumerate() {
        let (rest, mut earlier) = (&text[group * PLACES..], [0; PLACES + WINDOW]);
        let length = rest.len().min(earlier.len());
        earlier[..length].copy_from_slice(&rest[..length]);
        let mut sums = [0u16; PLACES];
        for (&byte, others) in window.iter().zip(earlier.array_windows::<PLACES>()) {
            for (sum, &other) in sums.iter_mut().zip(others) {
                *sum += u16::from(byte.abs_diff(other));
            }
        }
        distances.iter_mut().zip(sums).for_each(|(distance, sum)| *distance += u32::from(sum));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_path_sums_what_a_plain_loop_does() {
        for length in [1024, 4096, 9001] {
            let block = testkit::random(length, 4);
            let measure = || Lags::measure(&block).map(|lags| (lags.windows, lags.distances));
            let (windows, distances) = simd::compare_paths(measure).unwrap();
            let places = || windows.iter().flat_map(|&start| start..start + WINDOW);
            let sum = |lag: usize| {
                places().map(|at| u32::from(block[at].abs_diff(block[at - lag]))).sum::<u32>()
            };
            assert_eq!(distances, Vec::from_iter((0..=length / FEWEST_RECORDS).map(sum)));
        }
    }
}
