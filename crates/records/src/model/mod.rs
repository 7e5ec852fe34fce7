//! Codes one series.
//!
//! Each value is first compared with the guesses of its predictors. If none is right, its
//! difference from a prediction is located in a binary search tree of [bins], and its offset within
//! the bin is coded as uniformly distributed. Every binary decision on the way is coded with a
//! probability that the [mixer] estimates from what followed the same keys before.

mod bins;
pub(crate) mod identifiers;
mod meter;
mod mixer;
mod tracker;

use std::ops::Range;
use std::sync::Mutex;

use codec::range::{Decoder, Encoder, RangeCoder};
use codec::{Error, Result};

use crate::plan::{MAX_PREDICTORS, Plan};
use crate::series::{Kind, Selection, Series};
use bins::Bins;
pub(crate) use bins::Detail;
use meter::Meter;
use mixer::{Base, Keyed, Mixer};
pub(crate) use tracker::Past;
use tracker::{HISTORIES, Memory, Tracker};

/// Stands in place of the difference for an id that is new.
const NEW: i64 = -1 << 32;

/// Evaluates `$body` with the number of predictors as a constant, so that loops over them unroll.
macro_rules! with_predictors {
    ($count:expr, $name:ident => $body:expr) => {
        with_predictors!($count, $name => $body, 0 1 2 3 4 5)
    };
    ($count:expr, $name:ident => $body:expr, $($each:literal)*) => {
        match $count {
            $($each => {
                const $name: usize = $each;
                $body
            })*
            _ => {
                const $name: usize = MAX_PREDICTORS;
                $body
            }
        }
    };
}

/// The hash tables of one series' model.
#[derive(Default)]
struct Tables {
    memories: Vec<Memory>,
    counters: Vec<Keyed>,
}

/// Tables that are not in use. Clearing one is much quicker than getting fresh pages.
#[derive(Default)]
pub(crate) struct Spares(Mutex<Vec<Tables>>);

impl Spares {
    fn lend<T>(&self, work: impl FnOnce(&mut Tables) -> T) -> T {
        let lock = || self.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        let mut tables = lock().pop().unwrap_or_default();
        let result = work(&mut tables);
        lock().push(tables);
        result
    }
}

/// What each value is known to be a multiple of.
pub(crate) enum Units {
    Same(u64),
    Each(Vec<u64>),
}

impl Units {
    pub(crate) fn select(&self, pieces: &[Range<usize>]) -> Self {
        match self {
            Self::Same(unit) => Self::Same(*unit),
            Self::Each(units) => {
                Self::Each(pieces.iter().flat_map(|piece| &units[piece.clone()]).copied().collect())
            }
        }
    }

    #[inline(always)]
    fn get(&self, index: usize) -> u64 {
        match self {
            Self::Same(unit) => *unit,
            Self::Each(units) => units[index],
        }
    }
}

/// The size of a coded series, and the number of decisions that coding it takes.
pub(crate) struct Estimate {
    pub(crate) bits: f64,
    pub(crate) decisions: f64,
}

/// All that the decoder knows about a series before it decodes it.
pub(crate) struct Model<'a> {
    plan: &'a Plan,
    kind: Kind,
    units: &'a Units,
    sums: Vec<i64>,
    /// For each predictor, the part of each value's key that comes from other series.
    keys: Vec<Vec<u32>>,
}

impl<'a> Model<'a> {
    pub(crate) fn new(
        plan: &'a Plan,
        kind: Kind,
        units: &'a Units,
        all: &[Series],
        selection: Selection,
    ) -> Self {
        let keys = plan.predictors.iter().map(|predictor| predictor.keys(all, selection)).collect();
        Self { plan, kind, units, sums: plan.sums(all, selection), keys }
    }

    pub(crate) fn encode(
        &self,
        values: &mut [i64],
        detail: Detail,
        spares: &Spares,
    ) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        spares.lend(|tables| {
            let mut coder = Encoder::new(&mut output);
            let mut bins = self.choose_bins(values, detail, tables);
            bins.code(&mut coder, values.len())?;
            self.code(&mut coder, &mut bins, values, tables, |_| {});
            coder.finish();
            Ok::<_, Error>(())
        })?;
        Ok(output)
    }

    pub(crate) fn decode(&self, input: &[u8], spares: &Spares) -> Result<Vec<i64>> {
        let (mut coder, mut bins) = (Decoder::new(input), Bins::default());
        let mut values = vec![0; self.sums.len()];
        bins.code(&mut coder, values.len())?;
        spares.lend(|tables| self.code(&mut coder, &mut bins, &mut values, tables, |_| {}));
        coder.finish().map(|()| values)
    }

    /// Estimates the cost of a series of `count` values from this sample of them. The model is
    /// still learning during the first half of the sample, so only the second half is extrapolated.
    pub(crate) fn estimate(
        &self,
        values: &mut [i64],
        count: usize,
        detail: Detail,
        spares: &Spares,
    ) -> Estimate {
        spares.lend(|tables| {
            let (mut meter, mut halfway) = (Meter::default(), 0.0);
            let mut bins = self.choose_bins(values, detail, tables);
            let for_bins =
                bins.code(&mut meter, values.len()).map_or(f64::INFINITY, |()| meter.bits());
            meter.decisions = 0;
            self.code(&mut meter, &mut bins, values, tables, |meter| halfway = meter.bits());
            // A longer series has more bins, but not in proportion.
            let (weight, second_half) =
                (count as f64 / values.len() as f64, meter.bits() - halfway);
            let bits = meter.bits() + (weight - 1.0) * (for_bins / 2.0 + 2.0 * second_half);
            Estimate { bits, decisions: f64::from(meter.decisions) * weight }
        })
    }

    fn choose_bins(&self, values: &[i64], detail: Detail, tables: &mut Tables) -> Bins {
        let mut differences =
            with_predictors!(self.keys.len(), P => self.differences::<P>(values, tables));
        let units = crate::math::spread(values.len(), 16).map(|index| self.units.get(index));
        Bins::choose(&mut differences, units.min().unwrap_or(1), detail)
    }

    /// The differences that remain to be coded where every guess is wrong.
    fn differences<const P: usize>(&self, values: &[i64], tables: &mut Tables) -> Vec<i64> {
        let mut tracker =
            Tracker::<P>::new(self.plan, &self.keys, values.len(), &mut tables.memories);
        let (mut differences, mut count) = (vec![0; values.len()], 0);
        for (index, &value) in values.iter().enumerate() {
            let outlook = tracker.look(index, self.sums[index]);
            let is_new = self.kind == Kind::Ids && value == tracker.past.newest;
            differences[count] = if is_new { NEW } else { value.wrapping_sub(outlook.prediction) };
            let is_right =
                |guess: usize| outlook.offers[guess] & (outlook.lasts[guess].value == value);
            let repeats = outlook.offers_above & (value == tracker.past.above);
            count += usize::from(!(0..P).fold(repeats, |any, guess| any | is_right(guess)));
            tracker.learn(&outlook, value);
        }
        differences.truncate(count);
        differences
    }

    /// Encodes `values`, or decodes into them. `before_half` is called with the coder before each
    /// half of them.
    fn code<C: RangeCoder>(
        &self,
        coder: &mut C,
        bins: &mut Bins,
        values: &mut [i64],
        tables: &mut Tables,
        mut before_half: impl FnMut(&C),
    ) {
        let (count, nodes) = (values.len(), bins.len());
        with_predictors!(self.keys.len(), P => {
            let mut state = State::<P> {
                tracker: Tracker::new(self.plan, &self.keys, count, &mut tables.memories),
                mixer: Mixer::new(count, nodes, &mut tables.counters),
                guesses: [[Base::EVEN; HISTORIES]; P],
                repeats: [Base::EVEN; HISTORIES],
                bins,
            };
            for range in [0..count / 2, count / 2..count] {
                before_half(coder);
                self.code_range(coder, &mut state, values, range);
            }
        });
    }

    #[inline(never)]
    fn code_range<const P: usize>(
        &self,
        coder: &mut impl RangeCoder,
        State { tracker, mixer, guesses, repeats, bins }: &mut State<P>,
        values: &mut [i64],
        range: Range<usize>,
    ) {
        let is_id = self.kind == Kind::Ids;
        for index in range {
            let (wanted, outlook) = (values[index], tracker.look(index, self.sums[index]));
            // Each key's context also says whether its own last value agrees with the guess.
            let contexts = |guess: usize, value: i64| {
                let offset = |key: usize| {
                    1 + 2 * guess as u32 + u32::from(outlook.lasts[key].value == value)
                };
                std::array::from_fn(|key| outlook.keys[key].wrapping_sub(offset(key)))
            };
            let value = 'found: {
                for (guess, last) in outlook.lasts.iter().enumerate() {
                    let base = &mut guesses[guess][usize::from(last.history) % HISTORIES];
                    if outlook.offers[guess]
                        && mixer.code(
                            coder,
                            wanted == last.value,
                            base,
                            contexts(guess, last.value),
                            1 + guess,
                        )
                    {
                        break 'found last.value;
                    }
                }
                let (Past { above, newest, .. }, prediction) = (tracker.past, outlook.prediction);
                let base = &mut repeats[usize::from(tracker.past.repeats) % HISTORIES];
                if outlook.offers_above
                    && mixer.code(coder, wanted == above, base, contexts(P, above), 1 + P)
                {
                    break 'found above;
                }
                let difference =
                    if is_id && wanted == newest { NEW } else { wanted.wrapping_sub(prediction) };
                let mut node = 0;
                while let Some((threshold, base)) = bins.branch(node) {
                    let contexts = outlook.keys.map(|key| key.wrapping_add(node));
                    let goes_right = mixer.code(coder, difference >= threshold, base, contexts, 0);
                    node = bins.child(node, goes_right);
                }
                match bins.leaf(node).code_place(
                    coder,
                    difference,
                    prediction,
                    self.units.get(index),
                ) {
                    NEW if is_id => newest,
                    difference => prediction.wrapping_add(difference),
                }
            };
            values[index] = value;
            tracker.learn(&outlook, value);
        }
    }
}

/// What a model has learnt, with `P` predictors.
struct State<'a, const P: usize> {
    tracker: Tracker<'a, P>,
    mixer: Mixer<'a, P>,
    /// The counters for whether each predictor's guess is right, selected by the recent hits and
    /// misses under its key.
    guesses: [[Base; HISTORIES]; P],
    /// The same for the guess that the previous value repeats.
    repeats: [Base; HISTORIES],
    bins: &'a mut Bins,
}
