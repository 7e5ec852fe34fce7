//! Logistic mixing: a weighted sum of many predictions gives one probability, and each coded bit
//! adjusts the weights.

use simd::machine::prefetch;
use simd::{F32x8, Simd};

use crate::logistic::LOGISTIC;
use crate::range::RangeCoder;

/// Counters per table. Contexts beyond this share counters, which costs less than a cache miss.
const COUNTERS: usize = 1 << 15;
/// Tables lie a little further apart than needed, so that their most used entries do not share
/// cache sets.
const TABLE: usize = COUNTERS + 36;

/// What is added to a counter's counts before they are compared. Empirical, and near the half
/// of the Krichevsky-Trofimov estimator.
const PRIOR: f32 = 0.4;

/// The learning rate is `FINAL_RATE + EARLY_RATE / (runs + EARLY_RUNS)`. It falls as 1/n while the
/// weights converge, to a floor that still lets them follow the data. The values are empirical, and
/// start it at four times the floor.
const FINAL_RATE: f32 = 0.0014;
const EARLY_RATE: f32 = 8.0;
const EARLY_RUNS: f32 = 2000.0;

/// A probability of 1, in the range coder's units.
const PROBABILITY_ONE: f32 = 65_536.0;
/// The entries of [`LOGISTIC`] per bit of log odds, and the index of even odds.
const STEPS_PER_BIT: f32 = 128.0;
const EVEN_ODDS: f32 = 2048.0;
/// Doubling a binary32 number adds this to its bit pattern.
const EXPONENT_UNIT: f32 = (1 << 23) as f32;

/// Added to decaying counts, so that they never become subnormal numbers, which are slow.
pub(super) const EPSILON: f32 = 1.0 / (1 << 30) as f32;

/// The weights of the eight direct inputs, then those of the two inputs from each of four counters.
pub(super) type Weights = [[f32; 8]; 2];

/// Roughly the base-2 logarithm of `ones / zeros`, both positive.
#[inline(always)]
pub(super) fn log_odds<S: Simd>(simd: S, zeros: F32x8<S>, ones: F32x8<S>) -> F32x8<S> {
    (F32x8::from_signed(ones.to_bits()) - F32x8::from_signed(zeros.to_bits()))
        * simd.splat_float(1.0 / EXPONENT_UNIT)
}

pub(super) struct Settings {
    /// The factor by which a counter's counts decay at each visit. Each counter has two: for a
    /// short memory, then for a long one.
    pub(super) decay: [f32; 8],
    pub(super) first_weights: Weights,
    /// The learning rates of the shared weights and of the three chosen sets.
    pub(super) rates: [f32; 4],
}

/// What is known about one decision.
pub(super) struct Evidence<F> {
    /// Log odds that the model worked out itself.
    pub(super) direct: F,
    /// The counter to consult in each table.
    pub(super) counters: [usize; 4],
    /// Three sets of weights to add to the shared ones.
    pub(super) sets: [usize; 3],
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct WeightSet(Weights);

pub(super) struct Mixer {
    /// For each context, two decaying counts of its zeros, then two of its ones.
    counters: Box<[[f32; 4]; 4 * TABLE]>,
    /// The shared weights, then three tables of 256 sets.
    weights: Box<[WeightSet; 1 + 3 * 256]>,
    settings: Settings,
}

impl Mixer {
    pub(super) fn new(settings: Settings) -> Self {
        let mut weights: Box<[_; _]> = crate::boxed(WeightSet([[0.0; 8]; 2]));
        weights[0] = WeightSet(settings.first_weights);
        Self { counters: crate::boxed([0.0; 4]), weights, settings }
    }

    /// What scales the learning rates after `runs` runs. It is higher at first.
    #[inline(always)]
    pub(super) fn annealing(runs: u32) -> f32 {
        (FINAL_RATE + EARLY_RATE / (runs as f32 + EARLY_RUNS)) / PROBABILITY_ONE
    }

    /// Starts loading counters that the next decision may need, from the first tables.
    #[inline(always)]
    pub(super) fn prefetch_counters<const N: usize>(&self, counters: [usize; N]) {
        for (table, counter) in counters.into_iter().enumerate() {
            prefetch(&self.counters[..], table * TABLE + counter % COUNTERS);
        }
    }

    /// Codes `bit` and learns from it.
    #[inline(always)]
    pub(super) fn code<S: Simd>(
        &mut self,
        simd: S,
        coder: &mut impl RangeCoder,
        Evidence { direct, mut counters, sets }: Evidence<F32x8<S>>,
        annealing: f32,
        bit: bool,
    ) -> bool {
        for (table, counter) in counters.iter_mut().enumerate() {
            *counter = table * TABLE + *counter % COUNTERS;
        }
        let sets = [0, 1 + sets[0] % 256, 257 + sets[1] % 256, 513 + sets[2] % 256];
        let [a, b, c, d] = counters;
        let [zeros, ones] =
            simd.unzip([self.counters[a], self.counters[b], self.counters[c], self.counters[d]]);
        let priors = simd.splat_float(PRIOR);
        let inputs = [direct, log_odds(simd, zeros + priors, ones + priors)];

        let mut products = inputs;
        let [w, x, y, z] = sets;
        for (row, product) in products.iter_mut().enumerate() {
            let first = simd.floats(self.weights[w].0[row]) + simd.floats(self.weights[x].0[row]);
            let second = simd.floats(self.weights[y].0[row]) + simd.floats(self.weights[z].0[row]);
            *product = *product * (first + second);
        }
        let mixed = (products[0] + products[1]).total();
        let probability =
            LOGISTIC[((mixed * STEPS_PER_BIT + EVEN_ODDS) as i32).clamp(0, 4095) as usize];
        let bit = coder.bit(bit, probability.into());

        let error =
            simd.splat_float(((i32::from(bit) << 16) - i32::from(probability)) as f32 * annealing);
        for (set, rate) in sets.into_iter().zip(self.settings.rates) {
            let step = error * simd.splat_float(rate);
            for (weights, input) in self.weights[set].0.iter_mut().zip(inputs) {
                *weights = (simd.floats(*weights) + input * step).to_array();
            }
        }
        const GAINS: [f32; 3] = [1.0, EPSILON, 1.0];
        let decay = simd.floats(self.settings.decay);
        let zeros = zeros * decay + simd.splat_float(GAINS[usize::from(bit)]);
        let ones = ones * decay + simd.splat_float(GAINS[usize::from(bit) + 1]);
        [self.counters[a], self.counters[b], self.counters[c], self.counters[d]] = zeros.zip(ones);
        bit
    }
}
