//! The weights that predict a stretch of samples best, by least squares.
//!
//! Only the encoder does this. It uses the four exact operations on doubles, in a fixed order, so
//! every processor finds the same weights.

/// The four samples just before, and three windows of eight.
pub(super) const TAPS: usize = 28;
/// A weight of 1.
pub(super) const UNIT: i32 = 1 << 10;
pub(super) const HEAVIEST: i32 = 32 * UNIT;

/// The samples whose products are added up before they go to memory.
const BATCH: usize = 4;

pub(super) type Weights = [i32; TAPS];

/// Fits the samples at `places` in `history` to those `lags` before. The weights sum to 1, so that
/// the level of the signal does not matter: what the others leave goes to the tap `base`.
#[inline(always)]
pub(super) fn fit(
    history: &[f32],
    mut places: impl ExactSizeIterator<Item = usize>,
    lags: &[usize],
    base: usize,
) -> Weights {
    // The base's own difference is always 0, so its row and column hold the target instead.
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
