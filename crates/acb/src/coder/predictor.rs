//! Predicts bits by online logistic regression.
//!
//! Each feature of a bit is hashed to a weight. The weights add up to the log-odds of a 1, and are
//! then all adjusted to shrink the error. A feature that has never been seen weighs 0, so a rare
//! one costs little. All arithmetic is on integers, so every machine predicts alike.

use super::range::{BitCoder, PROBABILITY_BITS};

const ONE: i32 = 1 << PROBABILITY_BITS;

/// Log-odds are looked up in steps of 1/256, in a range that extends this far on either side of
/// zero.
const MAX_LOGIT: i32 = 2047;

/// A weight counts in steps of 1/2048.
const WEIGHT_SHIFT: u32 = 3;

/// The logistic function.
static PROBABILITIES: [u16; 2 * MAX_LOGIT as usize + 1] = {
    /// e^(-1/256), in units of 2^-32.
    const DECAY: u64 = 4_278_222_805;
    let mut table = [0; _];
    let (mut logit, mut odds_against) = (0, 1u64 << 32);
    while logit <= MAX_LOGIT {
        let probability = (((ONE as u64) << 32) / ((1 << 32) + odds_against)) as i32;
        table[(MAX_LOGIT + logit) as usize] = probability as u16;
        table[(MAX_LOGIT - logit) as usize] = (ONE - probability) as u16;
        odds_against = (odds_against * DECAY) >> 32;
        logit += 1;
    }
    table
};

/// The learning rate is a constant rate plus an early boost. The boost has halved after this many
/// triplets, and keeps fading.
const SETTLED_RATE: i32 = 70;
const EARLY_RATE: i32 = 320;
const EARLY_TRIPLETS: i32 = 16_384;

/// The base-2 logarithm of the largest table of weights.
const MAX_TABLE_BITS: u32 = 19;

/// Where the weights of a set of features lie. Up to 16 related bits share the same rows, each in
/// its own column, so their weights are mostly in the same cache line.
pub(super) struct Rows<const N: usize>([usize; N]);

pub(super) struct Predictor<C> {
    pub(super) coder: C,
    weights: Vec<i16>,
    hash_shift: u32,
    rate: i32,
    triplets: i32,
}

impl<C: BitCoder> Predictor<C> {
    /// A predictor with a table to suit a block of `length` bytes.
    pub(super) fn new(coder: C, length: usize) -> Self {
        let bits = (length.ilog2() + 4).clamp(12, MAX_TABLE_BITS);
        Self {
            coder,
            weights: vec![0; 1 << bits],
            hash_shift: u32::BITS - bits,
            rate: 0,
            triplets: 0,
        }
    }

    /// Updates the learning rate, which starts high and falls.
    pub(super) fn begin_triplet(&mut self) {
        self.rate = SETTLED_RATE + EARLY_RATE * EARLY_TRIPLETS / (EARLY_TRIPLETS + self.triplets);
        self.triplets += 1;
    }

    /// Finds the rows for `features`, which are numbered from `first` on.
    #[inline(always)]
    pub(super) fn rows<const N: usize>(&self, first: u8, features: [[u8; 3]; N]) -> Rows<N> {
        Rows(std::array::from_fn(|at| {
            let [a, b, c] = features[at];
            let key = u32::from_le_bytes([a, b, c, first + at as u8]);
            (key.wrapping_mul(0x9e37_79b1) >> self.hash_shift) as usize
        }))
    }

    /// Codes a bit with the weights in one `column` of `rows`, and learns from it.
    #[inline(always)]
    pub(super) fn bit<const N: usize>(&mut self, rows: &Rows<N>, column: usize, bit: bool) -> bool {
        let weights = &mut self.weights[..];
        let places = rows.0.map(|row| row ^ column);
        let values = places.map(|place| weights[place]);
        let sum: i32 = values.into_iter().map(i32::from).sum();
        let logit = (sum >> WEIGHT_SHIFT).clamp(-MAX_LOGIT, MAX_LOGIT);
        let probability = PROBABILITIES[(logit + MAX_LOGIT) as usize];
        let bit = self.coder.bit(probability.into(), bit);
        let error = i32::from(bit) * ONE - i32::from(probability);
        let change = ((error * self.rate + ONE / 2) >> PROBABILITY_BITS) as i16;
        for (place, value) in places.into_iter().zip(values) {
            weights[place] = value.saturating_add(change);
        }
        bit
    }

    /// Codes the low `count` bits of `value`, at most four. The column of each bit is a 1 followed
    /// by the bits before it, read as a binary number.
    #[inline(always)]
    pub(super) fn tree<const N: usize>(&mut self, rows: &Rows<N>, count: u32, value: u32) -> u32 {
        let mut column = 1;
        for place in (0..count).rev() {
            column =
                column << 1 | u32::from(self.bit(rows, column as usize, value >> place & 1 == 1));
        }
        column - (1 << count)
    }

    /// Codes the low `count` bits of `value`, each with the probability 1/2.
    pub(super) fn plain(&mut self, count: u32, value: u32) -> u32 {
        (0..count).rev().fold(0, |bits, place| {
            bits << 1 | u32::from(self.coder.bit(ONE as u32 / 2, value >> place & 1 == 1))
        })
    }
}
