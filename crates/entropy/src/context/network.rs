//! A small neural network that gives each decision its probability, and learns as it goes.
//!
//! Each feature's value selects a row of 16 weights. These rows, and the row of the decision's
//! case, are summed and passed through a ReLU. An output neuron combines the result with the
//! decision's hint to give log odds. Learning is gradient descent on the code length. The feature
//! rows are summed and updated only once for all of a cell's decisions, which makes a hidden layer
//! affordable.
//!
//! Invariant: only additions, multiplications and comparisons of `f32`, in a fixed order, so every
//! processor computes the same probabilities.

use simd::{F32x8, Simd};

use super::split::{FEATURES, TRAINED, VALUES};
use crate::logistic::LOGISTIC;
use crate::range::RangeCoder;

pub(super) const OUTPUTS: usize = 29;
pub(super) const CASES: usize = 772;

/// The weights at the start of every block, as signed bytes; docs/spec/context-coder.md has their
/// order, and says how they were trained. They are a part of the format, and never change.
static PRIORS: &[u8] = include_bytes!("priors.bin");
/// The weight that a byte value of 1 in `PRIORS` stands for.
const PRIOR_UNIT: f32 = 1.0 / 32.0;

/// Learning rates, from a search by factors of two on files of many kinds.
const HIDDEN_RATE: f32 = 1.0 / 64.0;
const OUTPUT_RATE: f32 = 1.0 / 256.0;
/// Rows without priors must learn this much faster.
const UNTRAINED_BOOST: f32 = 8.0;
/// Hints are larger than activations, so their weights move this much more slowly.
const HINT_DAMPING: f32 = 0.25;

/// Where each feature's rows begin.
const FIRST_ROW: [usize; FEATURES + 1] = {
    let (mut first, mut feature) = ([0; FEATURES + 1], 0);
    while feature < FEATURES {
        first[feature + 1] = first[feature] + VALUES[feature];
        feature += 1;
    }
    first
};

/// The index in [`LOGISTIC`] for `odds`: the nearest step of 1/128, counted from -16. Adding 2^16
/// leaves that number in the float's low bits.
#[inline(always)]
fn step_of(odds: f32) -> usize {
    const ROUNDER: f32 = (1 << 16) as f32 + 16.0;
    let odds = if odds > -16.0 { odds } else { -16.0 };
    let odds = if odds < 15.99 { odds } else { 15.99 };
    (odds + ROUNDER).to_bits() as usize % 4096
}

/// Sixteen weights: one cache line.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Row([[f32; 8]; 2]);

impl Row {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S) -> [F32x8<S>; 2] {
        [simd.floats(self.0[0]), simd.floats(self.0[1])]
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, change: [F32x8<S>; 2]) {
        let [low, high] = self.load(simd);
        self.0 = [(low + change[0]).to_array(), (high + change[1]).to_array()];
    }
}

/// One binary decision about a cell.
#[derive(Clone, Copy)]
pub(super) struct Decision {
    /// The output neuron, which depends on the kind of decision.
    pub(super) output: usize,
    /// A finer context, which selects a bias and one more row of weights.
    pub(super) case: usize,
    /// A first guess at the log odds, in units of 2^-23.
    pub(super) hint: i32,
}

/// The state of the network while it codes one cell.
pub(super) struct Evaluation<S: Simd> {
    simd: S,
    sum: [F32x8<S>; 2],
    /// The update for the cell's feature rows, summed over its decisions.
    gradient: [F32x8<S>; 2],
}

pub(super) struct Network {
    rows: Box<[Row; FIRST_ROW[FEATURES]]>,
    cases: Box<[Row; CASES]>,
    outputs: [Row; OUTPUTS],
    biases: [f32; CASES],
    hint_weights: [f32; OUTPUTS],
}

impl Network {
    pub(super) fn new() -> Self {
        let mut network = Self {
            rows: crate::boxed(Row::default()),
            cases: crate::boxed(Row::default()),
            outputs: [Row::default(); OUTPUTS],
            biases: [0.0; CASES],
            hint_weights: [0.0; OUTPUTS],
        };
        let mut priors = PRIORS;
        network.visit_trained(|weights| {
            let own = priors.split_off(..weights.len()).unwrap_or_default();
            for (weight, &prior) in weights.iter_mut().zip(own) {
                *weight = f32::from(prior.cast_signed()) * PRIOR_UNIT;
            }
        });
        network
    }

    /// Visits the weights that have priors, in the order of `PRIORS`.
    #[inline(always)]
    fn visit_trained(&mut self, mut visit: impl FnMut(&mut [f32])) {
        for rows in [&mut self.rows[..FIRST_ROW[TRAINED]], &mut self.cases[..], &mut self.outputs] {
            rows.iter_mut().for_each(|row| visit(row.0.as_flattened_mut()));
        }
        visit(&mut self.biases);
        visit(&mut self.hint_weights);
    }

    #[inline(always)]
    pub(super) fn evaluate<S: Simd>(&self, simd: S, features: &[usize; FEATURES]) -> Evaluation<S> {
        // Two running sums halve the wait for the additions.
        let zeros = [simd.splat_float(0.0); 2];
        let mut sums = [zeros; 2];
        for feature in 0..FEATURES {
            let weights = self.rows[FIRST_ROW[feature] + features[feature]].load(simd);
            let sum = &mut sums[feature % 2];
            *sum = if feature < 2 { weights } else { [sum[0] + weights[0], sum[1] + weights[1]] };
        }
        let [even, odd] = sums;
        Evaluation { simd, sum: [even[0] + odd[0], even[1] + odd[1]], gradient: zeros }
    }

    /// Codes `bit`, which a decoder ignores, and returns it.
    #[inline(always)]
    pub(super) fn decide<S: Simd>(
        &mut self,
        evaluation: &mut Evaluation<S>,
        Decision { output, case, hint }: Decision,
        coder: &mut impl RangeCoder,
        bit: bool,
    ) -> bool {
        let Evaluation { simd, sum, .. } = *evaluation;
        let zero = simd.splat_float(0.0);
        let (own, weights) = (self.cases[case].load(simd), self.outputs[output].load(simd));
        let hidden = [(sum[0] + own[0]).max(zero), (sum[1] + own[1]).max(zero)];
        let hint = hint as f32 / (1 << 23) as f32;
        let direct = self.biases[case] + self.hint_weights[output] * hint;
        let odds = (hidden[0] * weights[0] + hidden[1] * weights[1]).total() + direct;
        let probability = LOGISTIC[step_of(odds)];

        let bit = coder.bit(bit, probability.into());
        let error = ((i32::from(bit) << 16) - i32::from(probability)) as f32;
        let hidden_step = error * (HIDDEN_RATE / 65536.0);
        let output_step = error * (OUTPUT_RATE / 65536.0);
        let mut gradient = [zero; 2];
        for half in 0..2 {
            let is_off = hidden[half].to_bits().equal(simd.splat(0));
            let change = (weights[half] * simd.splat_float(hidden_step)).to_bits();
            gradient[half] = F32x8::from_bits(change ^ (change & is_off));
            evaluation.gradient[half] = evaluation.gradient[half] + gradient[half];
        }
        self.cases[case].add(simd, gradient);
        let step = simd.splat_float(output_step);
        self.outputs[output].add(simd, [hidden[0] * step, hidden[1] * step]);
        self.biases[case] += hidden_step;
        self.hint_weights[output] += output_step * (hint * HINT_DAMPING);
        bit
    }

    #[inline(always)]
    pub(super) fn learn<S: Simd>(
        &mut self,
        evaluation: Evaluation<S>,
        features: &[usize; FEATURES],
    ) {
        let Evaluation { simd, gradient, .. } = evaluation;
        let boost = simd.splat_float(UNTRAINED_BOOST);
        let boosted = [gradient[0] * boost, gradient[1] * boost];
        for feature in 0..FEATURES {
            let change = if feature < TRAINED { gradient } else { boosted };
            self.rows[FIRST_ROW[feature] + features[feature]].add(simd, change);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn there_is_a_prior_for_each_trained_weight() {
        let mut count = 0;
        Network::new().visit_trained(|weights| count += weights.len());
        assert_eq!(count, PRIORS.len());
    }

    #[test]
    fn any_odds_have_a_step() {
        let odds = [f32::NAN, f32::NEG_INFINITY, -15.0, 0.0, 0.005, 15.5, f32::INFINITY];
        assert_eq!(odds.map(step_of), [0, 0, 128, 2048, 2049, 4032, 4095]);
    }
}
