//! Guesses the sample format, channel count and row length under which neighbouring samples differ
//! least.

use super::format::{Format, LinearPrediction, MOST_CHANNELS, Number, SHORTEST_ROW};
use crate::survey::pieces;

/// In a shorter block, storing the predictor's weights costs more than prediction saves.
const SHORTEST_BLOCK: usize = 4 << 10;
const LONGEST_ROW: usize = 12_288;
const FEWEST_ROWS: usize = 16;
/// Samples this far apart are taken to be unrelated. Every number of channels divides it.
const FAR: usize = 36;
const WINDOWS: usize = 16;
/// Costs are counted over this many bytes of a window, which every size of sample divides.
const WINDOW: usize = 72;

fn formats() -> impl Iterator<Item = Format> {
    use Number::{Float, Signed, Unsigned};
    let format = |number, size, is_big_endian| Format { number, size, is_big_endian };
    let wide = [(Signed, 2), (Unsigned, 2), (Signed, 3), (Signed, 4), (Float, 4)].into_iter();
    let wide =
        wide.flat_map(move |(number, size)| [false, true].map(|big| format(number, size, big)));
    [format(Unsigned, 1, false), format(Signed, 1, false)].into_iter().chain(wide)
}

/// About what a difference takes to code, in eighths of a bit.
fn cost(a: i32, b: i32) -> u32 {
    ((a.abs_diff(b) as f32 + 1.0).to_bits() >> 20) - (127 << 3) + 14 * u32::from(a != b)
}

pub(super) fn detect(block: &[u8]) -> Option<LinearPrediction> {
    if block.len() < SHORTEST_BLOCK {
        return None;
    }
    let (mut samples, mut best) = (Vec::new(), None);
    for (format, skip) in
        formats().flat_map(|format| (0..format.size).map(move |skip| (format, skip)))
    {
        // The cost of the differences for each number of channels. Index 0 holds the cost for
        // unrelated samples, as a baseline.
        let mut costs = [0; 1 + MOST_CHANNELS as usize];
        for window in pieces(block, WINDOWS, 4 + 4 * FAR + WINDOW) {
            let (history, skip) = (FAR * format.size(), usize::from(skip));
            format.load(
                &window[skip + 4 * FAR / 12 * 12 - history..][..history + WINDOW],
                &mut samples,
            );
            for (sum, lag) in costs.iter_mut().zip([FAR, 1, 2, 3, 4]) {
                let pairs = samples[FAR..].iter().zip(&samples[FAR - lag..]);
                *sum += pairs.map(|(&a, &b)| cost(a, b)).sum::<u32>();
            }
        }
        for channels in 1..=MOST_CHANNELS {
            let near = costs[usize::from(channels)];
            // Two 16-bit channels can also be read as one 32-bit channel, and floats as integers,
            // so the bias favours narrower samples and floats. It penalises one-byte samples most,
            // because that size scores almost as well even when it is wrong.
            let bias = match format.size {
                1 => 16,
                _ if format.number == Number::Float => 0,
                size => size,
            };
            let score = near * (128 + u32::from(bias + channels));
            if best.is_none_or(|(least, _, _)| score < least) {
                let gain =
                    costs[0].saturating_sub(near) as usize / (WINDOWS * WINDOW / format.size());
                best = Some((
                    score,
                    (near, gain),
                    LinearPrediction { format, skip, channels, row: 0 },
                ));
            }
        }
    }
    // The difference between neighbouring samples must cost at least half a bit less than that
    // between unrelated ones.
    let (_, (cost, _), layout) = best.filter(|&(_, (_, gain), _)| gain >= 4)?;
    let bits = cost as usize / (WINDOWS * WINDOW / layout.format.size()) / 8;
    if layout.format.size > 2 && has_few_values(block, layout, bits) {
        return None;
    }
    Some(LinearPrediction { row: row(block, layout), ..layout })
}

/// Whether the samples take so few distinct values that an index into them costs less than `bits`
/// bits, as when floats were rounded to a few decimals. The block sort would learn those values,
/// but a short trial does not show it.
fn has_few_values(
    block: &[u8],
    LinearPrediction { format, skip, .. }: LinearPrediction,
    bits: usize,
) -> bool {
    let pieces = pieces(block, (block.len() / 96).min(4096), 8);
    let samples = format.load_sorted(pieces.map(|piece| &piece[skip.into()..][..format.size()]));
    // Leave out the commonest value, which is the marker for missing data if there is one.
    let runs = samples.chunk_by(|a, b| a == b).map(<[i32]>::len);
    let count = samples.len() - runs.clone().max().unwrap_or(0);
    let repeats = count + 1 - runs.count();
    // Estimate the number of distinct values from the number of repeats, by the birthday bound.
    repeats >= 8
        && (count * count / (2 * repeats)).checked_ilog2().is_none_or(|log| log as usize + 2 < bits)
}

/// Detects the row length: the lag at which samples are again about as similar as near neighbours,
/// summed over all windows. Returns 0 if there is none.
fn row(block: &[u8], LinearPrediction { format, skip, channels, .. }: LinearPrediction) -> u16 {
    const WIDTH: usize = 24;
    let longest = LONGEST_ROW.min(block.len() / format.size() / FEWEST_ROWS);
    let (channels, mut samples) = (usize::from(channels), Vec::new());
    let mut costs = vec![0; longest + 1];
    for window in pieces(block, 12, (longest + WIDTH + 1) * format.size()) {
        format.load(&window[skip.into()..], &mut samples);
        for (back, &sample) in samples[longest..][..WIDTH].iter().enumerate() {
            for (sum, &earlier) in costs.iter_mut().zip(&samples[back..]) {
                *sum += cost(sample, earlier);
            }
        }
    }
    costs.reverse();
    let lags = (usize::from(SHORTEST_ROW).next_multiple_of(channels)..=longest).step_by(channels);
    let best = lags.min_by_key(|&lag| costs[lag]);
    best.filter(|&lag| costs[lag] < costs[4 * channels]).unwrap_or(0) as u16
}
