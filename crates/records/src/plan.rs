//! How a series is predicted from itself and from the series that are decoded before it.

use codec::range::RangeCoder;
use codec::{Error, Result};

use crate::header::{Header, Item};
use crate::math::{bit_length, mix};
use crate::series::{Kind, Selection, Series, Values};

pub(crate) const MAX_PREDICTORS: usize = 6;
const MAX_FEATURES: usize = 4;
const MAX_TERMS: usize = 4;

/// How a series is coded. The prediction of a value is the anchor plus the terms. The value's
/// difference from that is coded with the predictors' keys as contexts.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Plan {
    pub(crate) anchor: Anchor,
    pub(crate) terms: Vec<Term>,
    pub(crate) predictors: Vec<Predictor>,
    /// Whether the value above is tried as a guess, after those of the predictors.
    pub(crate) guesses_above: bool,
}

/// The base of a prediction, which is taken from the series' own past.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Anchor {
    #[default]
    Zero,
    /// The value before.
    Above,
    /// The last value that had the same key under the first predictor.
    Keyed,
    /// The lowest id that has not been used yet.
    Newest,
}

/// A multiple of another series' value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Term {
    pub(crate) series: usize,
    /// 0 takes the latest value, -1 the one before it, and 1 the one after it.
    pub(crate) shift: i8,
    pub(crate) factor: i64,
}

/// A context, called a key, which is a hash of other series' values and of the series' own past.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Predictor {
    pub(crate) features: Vec<Feature>,
    pub(crate) history: History,
    /// Whether the last value that had the same key is tried as a guess. That is the value that
    /// would come just before if the series were sorted stably by its keys.
    pub(crate) guesses: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Feature {
    pub(crate) series: usize,
    pub(crate) view: View,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum View {
    /// The latest value, without this many low bits.
    Value(u8),
    /// Roughly how far the latest value lies from the one before it.
    Change,
}

/// The part of a key that comes from the series itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum History {
    #[default]
    None,
    /// The sign and the bit length of the last difference that was coded.
    Size,
    /// The bit lengths of the last two differences.
    Sizes,
    /// The last difference.
    Difference,
    /// The last value.
    Value,
    TwoValues,
    FourValues,
}

impl History {
    pub(crate) const ALL: [Self; 7] = [
        Self::None,
        Self::Size,
        Self::Sizes,
        Self::Difference,
        Self::Value,
        Self::TwoValues,
        Self::FourValues,
    ];
}

impl Default for Feature {
    fn default() -> Self {
        Self { series: 0, view: View::Value(0) }
    }
}

impl Feature {
    /// Folds the feature into the key of each selected value.
    pub(crate) fn add_to(self, keys: &mut [u32], all: &[Series], selection: Selection) {
        let source = &all[self.series];
        // The closures are compiled for each width of value, so that the loops have no branches.
        match &source.values {
            Values::Narrow(values) => self.add_from(values, keys, source, selection),
            Values::Wide(values) => self.add_from(values, keys, source, selection),
        }
    }

    fn add_from(
        self,
        values: &[impl Into<i64> + Copy],
        keys: &mut [u32],
        source: &Series,
        selection: Selection,
    ) {
        let get = |index: usize| values.get(index).map_or(0, |&value| value.into());
        let change = |index: usize| get(index).wrapping_sub(get(index.wrapping_sub(1)));
        let fold = |key: &mut u32, value: u64| *key = (mix((*key).into(), value) >> 32) as u32;
        match (self.view, source.kind) {
            (View::Value(shift), _) => {
                source.align(selection, keys, |key, index| fold(key, (get(index) >> shift) as u64))
            }
            (View::Change, Kind::Ids) => {
                source.align(selection, keys, |key, index| fold(key, (change(index) != 0).into()))
            }
            (View::Change, Kind::Numbers) => source.align(selection, keys, |key, index| {
                fold(key, bit_length(change(index).unsigned_abs()).into());
            }),
        }
    }
}

impl Term {
    /// Adds the term to the sum of each selected value.
    pub(crate) fn add_to(self, sums: &mut [i64], all: &[Series], selection: Selection) {
        let source = &all[self.series];
        source.align(selection, sums, |sum, index| {
            let value = source.values.get(index.wrapping_add_signed(self.shift.into()));
            *sum = sum.wrapping_add(value.wrapping_mul(self.factor));
        });
    }
}

impl Predictor {
    /// The predictor whose key is made of both keys, if that is a new one.
    pub(crate) fn with(&self, other: &Self) -> Option<Self> {
        let mut features = [&self.features[..], &other.features].concat();
        features.sort_by_key(|feature| feature.series);
        let history = match (self.history, other.history) {
            (history, History::None) | (History::None, history) => history,
            _ => return None,
        };
        let repeats = features.windows(2).any(|pair| pair[0].series == pair[1].series);
        (!repeats).then_some(Self { features, history, guesses: false })
    }

    /// The part of each selected value's key that comes from other series.
    pub(crate) fn keys(&self, all: &[Series], selection: Selection) -> Vec<u32> {
        let mut keys = vec![0; selection.len()];
        self.features.iter().for_each(|feature| feature.add_to(&mut keys, all, selection));
        keys
    }
}

impl Plan {
    /// The sum of the terms for each selected value.
    pub(crate) fn sums(&self, all: &[Series], selection: Selection) -> Vec<i64> {
        let mut sums = vec![0; selection.len()];
        self.terms.iter().for_each(|term| term.add_to(&mut sums, all, selection));
        sums
    }

    /// The series that have to be decoded first.
    pub(crate) fn sources(&self) -> impl Iterator<Item = usize> {
        let features = self.predictors.iter().flat_map(|predictor| &predictor.features);
        self.terms.iter().map(|term| term.series).chain(features.map(|feature| feature.series))
    }

    /// Codes the plan of the series `index`, out of `count`.
    pub(crate) fn code(
        &mut self,
        header: &mut Header<impl RangeCoder>,
        index: usize,
        count: usize,
    ) -> Result<()> {
        let anchors = [Anchor::Zero, Anchor::Above, Anchor::Keyed, Anchor::Newest];
        self.anchor = header.one_of(Item::Anchor, self.anchor, &anchors)?;
        self.guesses_above = header.flag(Item::GuessesAbove, self.guesses_above)?;
        header.list(Item::Terms, &mut self.terms, MAX_TERMS, |header, term| {
            term.series = header.near(Item::Operand, term.series, index, count)?;
            term.shift = header.one_of(Item::Shift, term.shift, &[0, -1, 1])?;
            term.factor = header.signed(Item::Factor, term.factor);
            Ok(())
        })?;
        header.list(
            Item::Predictors,
            &mut self.predictors,
            MAX_PREDICTORS,
            |header, predictor| {
                predictor.guesses = header.flag(Item::Guesses, predictor.guesses)?;
                predictor.history =
                    header.one_of(Item::History, predictor.history, &History::ALL)?;
                header.list(
                    Item::Features,
                    &mut predictor.features,
                    MAX_FEATURES,
                    |header, feature| {
                        feature.series =
                            header.near(Item::Operand, feature.series, index, count)?;
                        let view = match feature.view {
                            View::Change => 0,
                            View::Value(shift) => usize::from(shift) + 1,
                        };
                        let shift = header.at_most(Item::View, view, 64)?.checked_sub(1);
                        feature.view = shift.map_or(View::Change, |shift| View::Value(shift as u8));
                        Ok(())
                    },
                )
            },
        )?;
        if self.anchor == Anchor::Keyed && self.predictors.is_empty() {
            return Err(Error::corrupt("a series is anchored to a key that it does not have"));
        }
        Ok(())
    }
}
