//! Replaces samples of sound or of an image by their residuals from a fixed predictor.

mod prediction;

use blocks::Pool;
use codec::Result;

pub use prediction::Samples;
use prediction::{Predictor, Sample};

use crate::fields::{take, take_variant, take_width};
use crate::filter::Filter;
use crate::lags::WINDOW;
use crate::survey::Survey;

/// The longest distance, in bytes, that is considered between neighbouring samples of one channel.
const LONGEST_STRIDE: usize = 16;

impl Filter for Samples {
    type Record<'a> = Self;

    fn propose(survey: &Survey) -> Vec<Self> {
        let Some(lags) = survey.lags() else { return Vec::new() };
        let (sample, predictor) = (Sample::Byte, Predictor::Previous);
        let previous_record = |near| Self { sample, predictor, skip: 0, near, far: 1 };
        let mut proposals = Vec::from_iter(lags.record_width().map(previous_record));
        let stride = lags.period(1..=LONGEST_STRIDE);
        if lags.stands_out(stride) {
            let row = lags.best(LONGEST_STRIDE + 1..=lags.longest());
            proposals.extend(best_samples(survey.block, &lags.windows, stride, row));
        }
        proposals.dedup();
        proposals
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, _: &Pool) -> Option<()> {
        self.subtract_predictions(block);
        fields.extend([self.sample as u8, self.predictor as u8, self.skip]);
        fields.extend([self.near, self.far].iter().flat_map(|lag| lag.to_le_bytes()));
        Some(())
    }

    fn read(input: &mut &[u8], length: usize) -> Result<(Self, usize)> {
        let samples = Self {
            sample: take_variant(input, &Sample::ALL, "sample type")?,
            predictor: take_variant(input, &Predictor::ALL, "predictor")?,
            skip: u8::from_le_bytes(take(input)?),
            near: take_width(input)?,
            far: take_width(input)?,
        };
        Ok((samples, length))
    }

    fn undo(samples: Self, block: &mut Vec<u8>, _: usize, _: &Pool) -> Result<()> {
        samples.add_predictions(block);
        Ok(())
    }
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
