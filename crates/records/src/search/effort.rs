//! How much time the search and the coder may take.

use crate::model::Detail;
use crate::plan::{MAX_PREDICTORS, Plan};
use crate::series::Kind;

/// How hard to try. Every effort is read by the same decoder.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// A brief search, in which a predictor must save enough to be worth its coding time. Most
    /// columns get one predictor.
    Usual,
    /// A search that is ten times as long, and mixes up to six predictors for a column.
    Best,
}

/// What a sample is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Screen,
    Trial,
    /// Screening or a trial, for keys that have too many values to recur in a short sample.
    SparseKeys,
}

impl Effort {
    fn pick<T>(self, usual: T, best: T) -> T {
        if self == Self::Usual { usual } else { best }
    }

    pub(super) fn predictors(self) -> usize {
        self.pick(2, MAX_PREDICTORS)
    }

    /// The time of one binary decision with this many predictors, priced in bits.
    fn price_of_decision(self, predictors: usize) -> f64 {
        let time =
            if predictors < 2 { 1.0 + 0.7 * predictors as f64 } else { 2.0 + predictors as f64 };
        time * self.pick(0.035, 0.0005)
    }

    /// The time to code `count` values by `plan`, priced in bits. Computing a key takes about as
    /// long as a decision does.
    pub(super) fn price(self, plan: &Plan, decisions: f64, count: usize) -> f64 {
        let predictors = plan.predictors.len();
        decisions * self.price_of_decision(predictors)
            + (predictors * count) as f64 * self.price_of_decision(0)
    }

    /// The fewest bits that a predictor has to promise for a series of `count` values.
    pub(super) fn least_gain(self, count: usize) -> f64 {
        24.0 + count as f64 * self.price_of_decision(0)
    }

    /// How many other series are considered for each.
    pub(super) fn neighbours(self) -> usize {
        self.pick(24, 64)
    }

    /// How many of the most promising predictors are tried with the real coder.
    pub(super) fn trials(self) -> usize {
        self.pick(4, 16)
    }

    /// The length of a sample from a series of `count` values.
    pub(super) fn sample_length(self, purpose: Purpose, count: usize) -> usize {
        let (part, least, most) = match purpose {
            Purpose::Screen => self.pick((48, 192, 4096), (8, 2048, 16_384)),
            Purpose::Trial => self.pick((24, 320, 8192), (4, 4096, 32_768)),
            Purpose::SparseKeys => self.pick((9, 512, 16_384), (2, 8192, 65_536)),
        };
        (count / part).clamp(least, most)
    }

    pub(crate) fn detail(self, plan: &Plan, kind: Kind) -> Detail {
        // Even with no predictor, splitting near the root helps, because its counters adapt as the
        // distribution drifts.
        let gains = match kind {
            _ if plan.predictors.is_empty() => [0.04, 0.0],
            Kind::Ids => [0.5, self.pick(0.1, 0.4)],
            Kind::Numbers => [0.12, self.pick(0.0, 0.05)],
        };
        Detail { gains: gains.map(|gain| gain - self.price_of_decision(plan.predictors.len())) }
    }
}
