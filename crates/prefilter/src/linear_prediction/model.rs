//! Predicts each sample from those before and above it, and tracks the size of the prediction
//! errors.
//!
//! Samples and errors are kept as IEEE 754 binary32 numbers, within bounds that rule out
//! infinities, so every processor computes the same bits.

use codec::range::RangeCoder;
use simd::Simd;

use super::fit::{HEAVIEST, TAPS, UNIT, Weights, fit};
use super::format::{LinearPrediction, Number, order};
use super::residuals::{LARGEST_SIZE, LEVELS, Plain, Residuals};
use crate::golomb::{fold, unfold};

/// The number of taps for data without rows, which leaves the last window of eight unused.
const TAPS_IN_LINE: usize = 20;
/// The length of a frame per channel. The samples of one channel in a frame share their weights.
/// Sound changes faster than an image does, so its frames are shorter.
const FRAME_IN_LINE: usize = 2048;
const FRAME_IN_ROWS: usize = 24_576;
/// Weights are fitted to one sample in so many.
const SPACING_IN_LINE: usize = 3;
const SPACING_IN_ROWS: usize = 13;
/// The weight of a sample's own error in the local mean error. It is larger with rows, where the
/// mean already averages more neighbours.
const ERROR_RATE_IN_LINE: f32 = 1.0 / 16.0;
const ERROR_RATE_IN_ROWS: f32 = 1.0 / 4.0;
/// The order of the exponential Golomb code for the change in a weight from one frame to the next.
const WEIGHT_ORDER: u32 = 5;

/// Floats with other exponents count as 0.
const EXPONENTS: std::ops::Range<i32> = 32..224;
/// Keeps the errors of a flat stretch from dwindling into subnormal numbers, which are slow.
const LEAST_ERROR: f32 = f32::from_bits(16 << 23);

pub(super) struct Model<C, P> {
    layout: LinearPrediction,
    /// A float that marks missing data. It takes no part in predictions.
    fill: Option<i32>,
    pub(super) residuals: Residuals<C, P>,
    /// The row length in use. It is that of the layout, except in the first frame, where it is 0.
    row: u16,
    /// The samples of the current frame, preceded by `reach` earlier ones.
    history: Vec<f32>,
    /// For each entry of `history`, the mean error around that sample. It is negated where the
    /// sample is the fill value.
    errors: Vec<f32>,
    reach: usize,
    weights: Vec<Weights>,
}

/// The lengths of a segment's frames, in samples. The first rows have too little above them, and so
/// make a frame that is predicted as if there were no rows.
pub(super) fn frames(
    LinearPrediction { channels, row, .. }: LinearPrediction,
) -> impl Iterator<Item = usize> {
    let channels = usize::from(channels);
    let top = (row > 0).then(|| (3 * usize::from(row)).next_multiple_of(channels));
    let frame = if row > 0 { FRAME_IN_ROWS } else { FRAME_IN_LINE };
    top.into_iter().chain(std::iter::repeat(frame * channels))
}

/// How far back each tap is. Each window runs from its furthest sample to its nearest.
fn lags(row: u16) -> [usize; TAPS] {
    std::array::from_fn(|tap| match (tap.checked_sub(4), usize::from(row)) {
        (None, _) => tap + 1,
        (Some(tap), 0) => 12 + tap / 8 * 8 - tap % 8,
        (Some(tap), row) => (tap / 8 + 1) * row + 4 - tap % 8,
    })
}

impl<C: RangeCoder, P: Plain> Model<C, P> {
    pub(super) fn new(layout: LinearPrediction, fill: i32, coder: C, plain: P) -> Self {
        let reach = lags(layout.row)[TAPS - 8];
        Self {
            layout,
            fill: (layout.format.number == Number::Float).then_some(fill),
            residuals: Residuals::new(coder, plain),
            row: 0,
            history: vec![0.0; reach],
            errors: vec![0.0; reach],
            reach,
            weights: vec![[0; TAPS]; layout.channels.into()],
        }
    }

    /// Codes one frame of `samples`, or decodes into it.
    pub(super) fn code(&mut self, samples: &mut [i32]) {
        self.history.resize(self.reach + samples.len(), 0.0);
        self.errors.resize(self.reach + samples.len(), 0.0);
        simd::dispatch!(|simd| {
            self.code_weights(samples);
            match self.fill {
                Some(_) => self.code_samples::<true>(simd, samples),
                None => self.code_samples::<false>(simd, samples),
            }
        });
        self.history.drain(..samples.len());
        self.errors.drain(..samples.len());
        self.row = self.layout.row;
    }

    #[inline(always)]
    fn code_weights(&mut self, samples: &[i32]) {
        let channels = self.weights.len();
        let (taps, spacing) =
            if self.row > 0 { (TAPS, SPACING_IN_ROWS) } else { (TAPS_IN_LINE, SPACING_IN_LINE) };
        if !C::DECODES {
            for (at, &sample) in (self.reach..).zip(samples) {
                self.history[at] = match self.fill {
                    Some(fill) if sample == fill => self.history[at - channels],
                    Some(_) => float(sample),
                    None => sample as f32,
                };
            }
        }
        // A short frame has few samples, so fit to a larger share of them.
        let spacing = spacing.min((samples.len() / channels / 512) | 1);
        for (channel, weights) in self.weights.iter_mut().enumerate() {
            let places = (self.reach + channel..self.history.len()).step_by(spacing * channels);
            let fitted = if C::DECODES {
                *weights
            } else {
                fit(&self.history, places, &lags(self.row)[..taps], channels - 1)
            };
            for (weight, fitted) in weights[..taps].iter_mut().zip(fitted) {
                let change =
                    unfold(self.residuals.plain.number(fold(fitted - *weight), WEIGHT_ORDER));
                *weight = weight.saturating_add(change).clamp(-HEAVIEST, HEAVIEST);
            }
        }
    }

    #[inline(always)]
    fn code_samples<const FLOATS: bool>(&mut self, simd: impl Simd, samples: &mut [i32]) {
        let Self { layout: LinearPrediction { format, .. }, row, reach, fill, .. } = *self;
        let lags = lags(row);
        let (history, errors) = (&mut self.history[..], &mut self.errors[..]);
        let scale = |weights: &Weights| weights.map(|weight| weight as f32 / UNIT as f32);
        let weights: Vec<_> = self.weights.iter().map(scale).collect();
        let left = weights.len();
        let (above, above_right, rate) = match usize::from(row) {
            0 => (left, left, ERROR_RATE_IN_LINE),
            row => (row, row - left, ERROR_RATE_IN_ROWS),
        };
        // The last four samples are kept in registers, since the next prediction depends on them.
        let mut recent = [1, 2, 3, 4].map(|lag| history[reach - lag]);
        for ((at, sample), weights) in (reach..).zip(samples).zip(weights.iter().cycle()) {
            let mut sums = simd.splat_float(0.0);
            for (window, weights) in weights[4..].as_chunks().0.iter().enumerate() {
                let earlier =
                    history[at - lags[4 + 8 * window]..].first_chunk().expect("it is behind");
                sums = sums + simd.floats(*earlier) * simd.floats(*weights);
            }
            let guess = (0..4).rfold(sums.total(), |sum, tap| sum + recent[tap] * weights[tap]);

            let around = [left, above, above_right].map(|lag| errors[at - lag]);
            let magnitude = |error: f32| if FLOATS { error.abs() } else { error };
            let expected =
                (magnitude(around[1]) + magnitude(around[2])) * 0.25 + magnitude(around[0]) * 0.5;
            let (predicted, unit, level) = if FLOATS {
                let bits = guess.to_bits() as i32;
                let fills =
                    around.iter().fold(0, |fills, error| 2 * fills + (error.to_bits() >> 31));
                (order(bits), (bits >> 23 & 0xff).max(48) - 23, fills as usize)
            } else {
                let exponent = (history[at - above.max(12)].to_bits() >> 23 & 0xff) as usize;
                (nearest(guess), 127, (exponent.saturating_sub(125) / 2).min(LEVELS - 1))
            };
            let size = ((expected.to_bits() >> 21) as i32 - 4 * (unit - 4)).clamp(0, LARGEST_SIZE);

            let residual = fold(format.signed(sample.wrapping_sub(predicted)));
            let residual = (!FLOATS || Some(*sample) != fill).then_some(residual);
            let coded = self.residuals.code(simd, residual, size as u32, level);
            let restored = format.wrap(predicted.wrapping_add(unfold(coded.unwrap_or(0))));
            let (value, error) = match coded {
                None if FLOATS => (history[at - left], None),
                _ if FLOATS => (float(restored), Some((float(restored) - guess).abs())),
                _ => (restored as f32, Some(coded.unwrap_or(0) as f32 * 0.5)),
            };
            *sample = if error.is_none() { fill.unwrap_or(0) } else { restored };
            history[at] = value;
            errors[at] = error
                .map_or(-expected, |error| (expected * (1.0 - rate) + LEAST_ERROR) + error * rate);
            recent = [value, recent[0], recent[1], recent[2]];
        }
    }
}

#[inline(always)]
fn float(sample: i32) -> f32 {
    let bits = order(sample);
    if EXPONENTS.contains(&(bits >> 23 & 0xff)) { f32::from_bits(bits as u32) } else { 0.0 }
}

/// Rounds to the nearest integer, ties to even, modulo 2^32. Adding the large constant leaves no
/// bits for a fraction, so the addition does the rounding.
#[inline(always)]
fn nearest(number: f32) -> i32 {
    (f64::from(number) + (3u64 << 51) as f64).to_bits() as i32
}
