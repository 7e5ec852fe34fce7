//! The weights that predict a stretch of samples best, by least squares.
//!
//! Only the encoder does this. It uses only the four correctly rounded arithmetic operations on
//! doubles, in a fixed order, so every processor finds the same weights.

/// The number of samples that a prediction uses: the four just before, and three windows of eight.
pub(super) const TAPS: usize = 28;
/// A weight of 1, in fixed point.
pub(super) const UNIT: i32 = 1 << 10;
pub(super) const HEAVIEST: i32 = 32 * UNIT;

/// The products of this many samples are added together before the sums in memory are updated.
const BATCH: usize = 4;

pub(super) type Weights = [i32; TAPS];

/// Finds the weights that best predict the samples at `places` in `history` from those that lie
/// `lags` before them. The tap `base` gets whatever weight makes the sum 1, so that a constant
/// offset in the samples does not matter.
#[inline(always)]
pub(super) fn fit(
    history: &[f32],
    mut places: impl ExactSizeIterator<Item = usize>,
    lags: &[usize],
    base: usize,
) -> Weights {
    // Samples are taken relative to the base tap, whose own difference is therefore always 0. Its
    // row and column hold the sample to be predicted instead.
    let mut products = [[0.0; TAPS]; TAPS];
    for _ in 0..places.len().div_ceil(BATCH) {
        let mut batch = [[0.0; TAPS]; BATCH];
        for (differences, at) in batch.iter_mut().zip(&mut places) {
            let level = f64::from(history[at - lags[base]]);
            for (difference, lag) in differences.iter_mut().zip(lags) {
                *difference = f64::from(history[at - lag]) - level;
            }
            differences[base] = f64::from(history[at]) - level;
        }
        let [a, b, c, d] = &batch;
        for (tap, row) in products[..lags.len()].iter_mut().enumerate() {
            let sum =
                |at: usize| (a[tap] * a[at] + b[tap] * b[at]) + (c[tap] * c[at] + d[tap] * d[at]);
            for (quad, sums) in row.as_chunks_mut::<4>().0[..=tap / 4].iter_mut().enumerate() {
                *sums = std::array::from_fn(|lane| sums[lane] + sum(4 * quad + lane));
            }
        }
    }
    let mut weights = solve(&products, lags.len(), base)
        .map(|weight| ((weight * f64::from(UNIT)).round() as i32).clamp(-HEAVIEST, HEAVIEST));
    weights[base] = (UNIT - weights.iter().sum::<i32>()).clamp(-HEAVIEST, HEAVIEST);
    weights
}

/// Gaussian elimination on the normal equations, of which `products` holds the lower half. A tap
/// that adds nothing to those before it gets no weight.
fn solve(products: &[[f64; TAPS]; TAPS], taps: usize, base: usize) -> [f64; TAPS] {
    let mut rows: [[f64; TAPS]; TAPS] =
        std::array::from_fn(|a| std::array::from_fn(|b| products[a.max(b)][a.min(b)]));
    let mut pivots = Vec::new();
    for tap in (0..taps).filter(|&tap| tap != base) {
        let pivot_row = rows[tap];
        if pivot_row[tap] <= products[tap][tap] * 1e-9 {
            continue;
        }
        pivots.push(tap);
        for row in &mut rows[tap + 1..taps] {
            let factor = row[tap] / pivot_row[tap];
            row.iter_mut().zip(pivot_row).for_each(|(value, pivot)| *value -= factor * pivot);
        }
    }
    let mut weights = [0.0; TAPS];
    for &tap in pivots.iter().rev() {
        let known: f64 = rows[tap].iter().zip(weights).map(|(value, weight)| value * weight).sum();
        weights[tap] = (rows[tap][base] - known) / rows[tap][tap];
    }
    weights
}
