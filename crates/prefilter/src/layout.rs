//! Guesses the layout of records and samples from how a block resembles itself at each lag.

use std::ops::RangeInclusive;

use crate::Kind;
use crate::samples::{Predictor, Sample, Samples};

const WINDOWS: usize = 24;
const WINDOW: usize = 64;
/// A row of 4,096 three-byte pixels.
const LONGEST_LAG: usize = 12_288;
/// Up to here a lag may be the distance between neighbouring samples of one channel.
const LONGEST_STRIDE: usize = 16;
/// Fewer records than this gain nothing.
const FEWEST_RECORDS: usize = 32;

/// Filters that may pay; none for data that resembles itself about equally at all lags.
pub(crate) fn candidates(block: &[u8]) -> Vec<Kind> {
    let longest = LONGEST_LAG.min(block.len() / FEWEST_RECORDS);
    if longest < 2 * LONGEST_STRIDE {
        return Vec::new();
    }
    let step = (block.len() - longest - WINDOW) / WINDOWS;
    let windows: Vec<_> = (0..WINDOWS).map(|index| longest + step / 2 + index * step).collect();
    let mut candidates = Vec::new();
    if windows.iter().filter(|&&start| is_text(&block[start..][..WINDOW])).count() > WINDOWS / 2 {
        return candidates;
    }

    let distances = Distances::measure(block, &windows, longest);
    let stride = distances.period(1..=LONGEST_STRIDE);
    let period = distances.period(2..=longest);
    let row = distances.best(LONGEST_STRIDE + 1..=longest);
    if distances.stands_out(period) {
        candidates.push(Kind::Columns { width: period as u16 });
        let previous = Samples {
            sample: Sample::Byte,
            predictor: Predictor::Previous,
            skip: 0,
            near: period as u16,
            far: 1,
        };
        candidates.push(Kind::Samples(previous));
    }
    if distances.stands_out(stride) {
        candidates.extend(best_samples(block, &windows, stride, row).map(Kind::Samples));
    }
    candidates.dedup();
    candidates
}

/// Fields in text seldom line up, and the sort finds them when they do.
fn is_text(window: &[u8]) -> bool {
    let is_utf8 = window.utf8_chunks().count() <= 4;
    is_utf8
        && window.iter().all(|&byte| byte >= b'\t')
        && window.iter().any(u8::is_ascii_whitespace)
}

/// For each lag, the sum of the differences between the windows' bytes and those that far before.
struct Distances(Vec<u32>);

impl Distances {
    fn measure(block: &[u8], windows: &[usize], longest: usize) -> Self {
        let mut sums = vec![0; longest + 1];
        for &start in windows {
            let window = &block[start..][..WINDOW];
            for (sum, earlier) in sums
                .iter_mut()
                .zip(block[start - longest..start + WINDOW].array_windows::<WINDOW>().rev())
            {
                *sum += distance(window, earlier);
            }
        }
        Self(sums)
    }

    fn best(&self, lags: RangeInclusive<usize>) -> usize {
        lags.min_by_key(|&lag| self.0[lag]).unwrap_or(1)
    }

    /// The best lag, or the smallest divisor of it that is nearly as good.
    fn period(&self, lags: RangeInclusive<usize>) -> usize {
        let best = self.best(lags.clone());
        let typical = self.typical();
        let enough = self.0[best] + typical.saturating_sub(self.0[best]) / 4;
        lags.into_iter()
            .find(|&lag| best.is_multiple_of(lag) && self.0[lag] <= enough)
            .unwrap_or(best)
    }

    fn typical(&self) -> u32 {
        let lags = &self.0[1..];
        (lags.iter().map(|&sum| u64::from(sum)).sum::<u64>() / lags.len() as u64) as u32
    }

    fn stands_out(&self, lag: usize) -> bool {
        self.0[lag] < self.typical() / 4 * 3
    }
}

/// Kept apart so that its length stays unknown, which makes the compiler use the processor's own
/// instruction for such sums.
#[inline(never)]
fn distance(a: &[u8], b: &[u8]) -> u32 {
    a.iter().zip(b).map(|(&a, &b)| (i32::from(a) - i32::from(b)).unsigned_abs()).sum()
}

/// Of the ways to read samples `stride` bytes apart in rows of `row` bytes, the one that leaves the
/// smallest errors.
fn best_samples(block: &[u8], windows: &[usize], stride: usize, row: usize) -> Option<Samples> {
    let mut readings = vec![(Sample::Byte, 0, stride)];
    // Noisy low bytes can hide the difference between one channel and two.
    for stride in [stride, 2 * stride].into_iter().filter(|stride| stride.is_multiple_of(2)) {
        for sample in [Sample::LittleEndian16, Sample::BigEndian16] {
            readings.extend([(sample, 0, stride), (sample, 1, stride)]);
        }
    }
    let choices = readings.into_iter().flat_map(|(sample, skip, stride)| {
        let [near, row] = [stride, row].map(|lag| (lag / sample.size()) as u16);
        [(Predictor::Previous, 1), (Predictor::Slope, near), (Predictor::Plane, row)]
            .map(|(predictor, far)| Samples { sample, predictor, skip, near, far })
    });
    choices.min_by_key(|&samples| {
        windows.iter().map(|&start| error_cost(block, start, samples)).sum::<u32>()
    })
}

/// Roughly what the errors in one window take to code, in half bits.
fn error_cost(block: &[u8], start: usize, samples: Samples) -> u32 {
    let size = samples.sample.size();
    let history = (usize::from(samples.near) + usize::from(samples.far) + 2) * size;
    let mut bytes = block[start.saturating_sub(history) & !1..(start + WINDOW) & !1].to_vec();
    samples.subtract_predictions(&mut bytes);
    let errors = &bytes[..bytes.len() - usize::from(samples.skip)];
    let value = |error: &[u8]| error.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
    let half_bits = |error| value(error).checked_ilog2().map_or(1, |bits| 2 * bits + 5);
    errors.rchunks_exact(size).take((WINDOW - 2) / size).map(half_bits).sum()
}
