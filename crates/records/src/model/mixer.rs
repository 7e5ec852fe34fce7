//! Estimates the probability of a binary decision.
//!
//! A decision has two counters of its own, a slow and a quick one, and one more for each predictor's
//! key. With at most one predictor, the probability is a weighted mean of theirs. With more, it comes
//! from logistic mixing (Mahoney, 2005), which takes twice as long: the log odds start from the slow
//! counter's, and each other counter pulls them towards its own by a weight that is learnt.

use std::hint::select_unpredictable as select;

use codec::range::RangeCoder;
use entropy::LOGISTIC;

use crate::plan::MAX_PREDICTORS;

/// The most counters in the table when there is one predictor. The limit grows with the square of
/// the number of predictors.
const MAX_TABLE: usize = 1 << 16;
const MAX_ODDS: i64 = 2040;
/// A weight of one.
const ONE: i32 = 1 << 16;
/// The number of classes of a counter's count, each with its own weight.
const CLASSES: usize = 8;

/// The inverse of `LOGISTIC`: the log odds of each probability out of 4,096.
static LOG_ODDS: [i16; 4096] = {
    let (mut table, mut probability, mut odds) = ([0; 4096], 0, 0);
    while probability < 4096 {
        while (LOGISTIC[odds] as usize) < probability * 16 + 8 {
            odds += 1;
        }
        table[probability] = odds as i16 - 2048;
        probability += 1;
    }
    table
};

/// The parameters that depend on how often a counter has been updated.
#[derive(Clone, Copy)]
#[repr(align(8))]
struct Step {
    /// The learning rate of the next update, out of 32,768.
    share: u16,
    /// The counter's weight in a mean, out of 32,768.
    trust: u16,
    class: u8,
    next_count: u8,
}

static STEPS: [Step; 256] = {
    let (mut steps, mut count) =
        ([Step { share: 0, trust: 0, class: 0, next_count: 0 }; 256], 0usize);
    while count < 256 {
        let class = if count < 4 { count } else { 2 + count.ilog2() as usize };
        steps[count] = Step {
            share: (65_536 / (2 * count + 3)) as u16,
            trust: (32_768 * count / (count + 2)) as u16,
            class: if class < CLASSES { class } else { CLASSES - 1 } as u8,
            next_count: (count as u8).saturating_add(1),
        };
        count += 1;
    }
    steps
};

/// The counters of a decision that do not depend on any predictor's key.
#[derive(Clone, Copy)]
pub(super) struct Base {
    slow: u16,
    quick: u16,
    count: u8,
}

impl Base {
    pub(super) const EVEN: Self = Self { slow: 1 << 15, quick: 1 << 15, count: 0 };

    #[inline(always)]
    fn learn(&mut self, target: i32) {
        let step = STEPS[usize::from(self.count)];
        self.slow = towards(self.slow, target, step.share);
        self.quick = towards(self.quick, target, 1 << 11);
        self.count = step.next_count;
    }
}

/// Moves a probability towards `target` by a `share` in 32,768. The result lies between the two.
#[inline(always)]
fn towards(probability: u16, target: i32, share: u16) -> u16 {
    let distance = target - i32::from(probability);
    (i32::from(probability) + ((distance * i32::from(share) + (1 << 14)) >> 15)) as u16
}

/// The probability that counters move towards after `bit`. It is never 0, which the range coder
/// cannot code.
#[inline(always)]
fn target(bit: bool) -> i32 {
    select(bit, 65_535, 1)
}

#[inline(always)]
fn log_odds(probability: u16) -> i32 {
    LOG_ODDS[usize::from(probability >> 4)].into()
}

/// A key's counter: a check of 8 bits, a count of 8 bits and a probability of 16 bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Keyed(u32);

impl Keyed {
    #[inline(always)]
    fn step(self) -> Step {
        STEPS[usize::from((self.0 >> 16) as u8)]
    }

    #[inline(always)]
    fn learnt(self, target: i32) -> Self {
        let probability = towards(self.0 as u16, target, self.step().share);
        Self(
            self.0 & 0xff00_0000 | u32::from(self.step().next_count) << 16 | u32::from(probability),
        )
    }
}

#[derive(Clone, Copy)]
struct Weights<const P: usize> {
    slow: i32,
    quick: i32,
    keyed: [[i32; CLASSES]; P],
}

pub(super) struct Mixer<'a, const P: usize> {
    /// A hash table.
    counters: &'a mut [Keyed],
    /// One set for the bins, and one for each guess.
    weights: [Weights<P>; 2 + MAX_PREDICTORS],
}

impl<'a, const P: usize> Mixer<'a, P> {
    /// A mixer for `count` values and a tree of so many `nodes`.
    pub(super) fn new(count: usize, nodes: usize, counters: &'a mut Vec<Keyed>) -> Self {
        let decisions = count.saturating_mul(2 + nodes.ilog2() as usize);
        counters.clear();
        counters
            .resize((decisions.clamp(256, MAX_TABLE * P.max(1)) * P).next_power_of_two(), Keyed(0));
        let keyed =
            [std::array::from_fn(|class| ONE * (class as i32 + 2) / (5 * (P as i32 + 1))); P];
        Self { counters, weights: [Weights { slow: ONE, quick: ONE / 8, keyed }; _] }
    }

    /// Codes `bit`, and learns from it. `set` picks the weights.
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        coder: &mut impl RangeCoder,
        bit: bool,
        base: &mut Base,
        contexts: [u32; P],
        set: usize,
    ) -> bool {
        let mask = self.counters.len() - 1;
        let mut keyed = [Keyed(0); P];
        for key in 0..P {
            // A key that has not been seen starts from the slow counter.
            let (found, check) =
                (self.counters[contexts[key] as usize & mask], contexts[key] | 1 << 31);
            let fresh = Keyed(check & 0xff00_0000 | u32::from(base.slow));
            keyed[key] = select(found.0 ^ check < 1 << 24, found, fresh);
        }
        let bit = if P > 1 {
            self.weights[set].code(coder, bit, *base, keyed)
        } else {
            let mean = ((3 * u32::from(base.slow) + u32::from(base.quick)) / 4) as u16;
            let pulled = |keyed: &Keyed| towards(mean, (keyed.0 as u16).into(), keyed.step().trust);
            coder.bit(bit, keyed.first().map_or(mean, pulled).into())
        };
        for key in 0..P {
            self.counters[contexts[key] as usize & mask] = keyed[key].learnt(target(bit));
        }
        base.learn(target(bit));
        bit
    }
}

impl<const P: usize> Weights<P> {
    #[inline(always)]
    fn code(
        &mut self,
        coder: &mut impl RangeCoder,
        bit: bool,
        base: Base,
        keyed: [Keyed; P],
    ) -> bool {
        let weigh = |input: i32, weight: i32| i64::from(input) * i64::from(weight);
        let slow = log_odds(base.slow);
        let quick = log_odds(base.quick) - slow;
        let mut sum = weigh(slow, self.slow) + weigh(quick, self.quick);
        let (mut pulls, mut classes) = ([0; P], [0; P]);
        for key in 0..P {
            pulls[key] = log_odds(keyed[key].0 as u16) - slow;
            classes[key] = usize::from(keyed[key].step().class) % CLASSES;
            sum += weigh(pulls[key], self.keyed[key][classes[key]]);
        }
        let probability = LOGISTIC[((sum >> 16).clamp(-MAX_ODDS, MAX_ODDS) + 2048) as usize];
        let bit = coder.bit(bit, probability.into());

        let error = (i32::from(bit) << 16) - i32::from(probability);
        let nudge = |weight: &mut i32, input: i32| {
            *weight = weight.wrapping_add((input * error + (1 << 12)) >> 13)
        };
        nudge(&mut self.slow, slow >> 2);
        nudge(&mut self.quick, quick);
        for key in 0..P {
            nudge(&mut self.keyed[key][classes[key]], pulls[key]);
        }
        bit
    }
}
