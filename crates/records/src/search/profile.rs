//! Assesses how useful one series may be as a key for predicting the others.

use super::sample::Sample;
use crate::math::{bit_length, mix, spread};
use crate::plan::View;
use crate::series::Kind;

pub(super) struct Profile {
    /// The ways of looking at it that are worth screening.
    pub(super) views: Vec<View>,
    /// Whether its values recur, but too far apart for a short sample to show it.
    pub(super) is_sparse: bool,
}

impl Profile {
    pub(super) fn new(short: &Sample, long: &Sample) -> Self {
        let values = &short.values;
        let mut some: Vec<i64> = spread(values.len(), 64).map(|index| values[index]).collect();
        some.sort_unstable();
        let range =
            some.get(some.len() * 15 / 16).map_or(0, |high| high.abs_diff(some[some.len() / 16]));
        let shift = bit_length(range).saturating_sub(5) as u8;
        some.dedup();
        let repeats = values.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let is_numbers = short.series.kind == Kind::Numbers;
        let (in_short, in_long) = (recurring(values), recurring(&long.values));
        let views = [
            (View::Value(0), some.len() > 1 && in_long > 0.1),
            (
                View::Change,
                is_numbers && some.len() > 8 || repeats * 4 > values.len() && some.len() > 2,
            ),
            (View::Value(shift), is_numbers && shift > 0 && some.len() > 24),
        ];
        let views =
            views.into_iter().filter_map(|(view, is_useful)| is_useful.then_some(view)).collect();
        Self { views, is_sparse: in_long > in_short + 0.25 }
    }
}

/// About the share of `values` that equal an earlier one.
fn recurring(values: &[i64]) -> f64 {
    let mut seen = vec![0u16; (2 * values.len()).next_power_of_two()];
    let mask = seen.len() - 1;
    let is_seen = |&&value: &&i64| {
        let hash = mix(0, value as u64);
        let check = (hash >> 48) as u16 | 1;
        std::mem::replace(&mut seen[(hash >> 30) as usize & mask], check) == check
    };
    values.iter().filter(is_seen).count() as f64 / values.len().max(1) as f64
}
