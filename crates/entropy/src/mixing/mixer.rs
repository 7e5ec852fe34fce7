//! Logistic mixing: evidence from many sources becomes one probability, and the outcome adjusts how far
//! each source is trusted.

use simd::machine::prefetch;
use simd::{F32x8, Simd};

use crate::logistic::CHANCES;
use crate::range::RangeCoder;

/// Counters per table. Contexts beyond this share counters, which costs less than a cache miss.
const COUNTERS: usize = 1 << 15;
/// Tables lie a little further apart than needed, so that their busy ends do not share cache sets.
const TABLE: usize = COUNTERS + 36;

/// What is added to a counter's counts before they are compared. Empirical, and near the half
/// of the Krichevsky-Trofimov estimator.
const PRIOR: f32 = 0.4;

/// The learning rate is `FINAL_RATE + EARLY_RATE / (runs + EARLY_RUNS)`: it falls as 1/n while the
/// weights are found, to a floor that lets them follow the data. Empirical: it starts at four times
/// the floor.
const FINAL_RATE: f32 = 0.0014;
const EARLY_RATE: f32 = 8.0;
const EARLY_RUNS: f32 = 2000.0;

/// A probability of 1, as the range coder counts.
const CERTAIN: f32 = 65_536.0;
/// The steps of [`CHANCES`] in one bit of log odds, and its place for even odds.
const STEPS_PER_BIT: f32 = 128.0;
const EVEN_ODDS: f32 = 2048.0;
/// What the bits of a binary32 number gain when it doubles.
const DOUBLING: f32 = (1 << 23) as f32;

/// Added to fading counts, to keep them from the slow subnormal numbers.
pub(super) const TRACE: f32 = 1.0 / (1 << 30) as f32;

/// For the eight direct inputs, then for the two inputs from each of four counters.
pub(super) type Weights = [[f32; 8]; 2];

/// Roughly the base-2 logarithm of `ones / zeros`, both positive.
#[inline(always)]
pub(super) fn log_odds<S: Simd>(simd: S, zeros: F32x8<S>, ones: F32x8<S>) -> F32x8<S> {
    (F32x8::from_signed(ones.to_bits()) - F32x8::from_signed(zeros.to_bits()))
        * simd.splat_float(1.0 / DOUBLING)
}

pub(super) struct Settings {
    /// What a counter keeps of its counts at each visit: for each, a short memory, then a long one.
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
    /// Fading counts of the zeros, then of the ones, seen in each context.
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
        (FINAL_RATE + EARLY_RATE / (runs as f32 + EARLY_RUNS)) / CERTAIN
    }

    /// Starts loading counters that the next decision may need, from the first tables.
    #[inline(always)]
    pub(super) fn expect<const N: usize>(&self, counters: [usize; N]) {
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
        let chance = CHANCES[((mixed * STEPS_PER_BIT + EVEN_ODDS) as i32).clamp(0, 4095) as usize];
        let bit = coder.bit(bit, chance.into());

        let error =
            simd.splat_float(((i32::from(bit) << 16) - i32::from(chance)) as f32 * annealing);
        for (set, rate) in sets.into_iter().zip(self.settings.rates) {
            let step = error * simd.splat_float(rate);
            for (weights, input) in self.weights[set].0.iter_mut().zip(inputs) {
                *weights = (simd.floats(*weights) + input * step).to_array();
            }
        }
        const GAINS: [f32; 3] = [1.0, TRACE, 1.0];
        let decay = simd.floats(self.settings.decay);
        let zeros = zeros * decay + simd.splat_float(GAINS[usize::from(bit)]);
        let ones = ones * decay + simd.splat_float(GAINS[usize::from(bit) + 1]);
        [self.counters[a], self.counters[b], self.counters[c], self.counters[d]] = zeros.zip(ones);
        bit
    }
}
