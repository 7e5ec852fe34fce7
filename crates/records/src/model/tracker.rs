//! Remembers the last value under each key.
//!
//! Sorting a column stably by a key would put that value in the row above. A hash table gives the
//! same neighbour without moving anything, and for several keys at once.

use std::hint::select_unpredictable as select;

use crate::math::{bit_length, mix};
use crate::plan::{Anchor, History, Plan};

/// The number of values that [`Memory::history`] can have.
pub(super) const HISTORIES: usize = 64;
/// The most entries in the table, for each predictor.
const MAX_TABLE: usize = 1 << 15;

#[derive(Clone, Copy, Default)]
pub(super) struct Memory {
    pub(super) value: i64,
    key: u32,
    /// A leading 1 bit, followed by a bit for each of up to five recent values under this key,
    /// which says whether it repeated the one before. It is 0 if the key has not been seen.
    pub(super) history: u8,
}

/// The recent past of a series.
#[derive(Clone, Copy, Default)]
pub(crate) struct Past {
    pub(crate) above: i64,
    /// The least number above all the values so far, and at least 0.
    pub(crate) newest: i64,
    /// The last four values, hashed to 16 bits each.
    values: u64,
    difference: i64,
    earlier_difference: i64,
    /// Whether each of the last values repeated the one above it.
    pub(super) repeats: u8,
}

impl Past {
    #[inline(always)]
    pub(crate) fn learn(&mut self, value: i64, prediction: i64) {
        self.values = self.values << 16 | mix(0, value as u64) >> 48;
        self.earlier_difference = self.difference;
        self.repeats = self.repeats << 1 | u8::from(value == self.above);
        self.difference = value.wrapping_sub(prediction);
        (self.above, self.newest) = (value, self.newest.max(value.wrapping_add(1)));
    }

    /// The whole key, given the part that comes from other series.
    #[inline(always)]
    pub(crate) fn key(&self, history: History, outer: u32) -> u32 {
        let size = || bit_length(self.difference.unsigned_abs());
        let own = match history {
            History::None => return outer,
            History::Size => u64::from(2 * size() + u32::from(self.difference < 0)),
            History::Sizes => {
                u64::from(size() << 8 | bit_length(self.earlier_difference.unsigned_abs()))
            }
            History::Difference => self.difference as u64,
            History::Value => self.above as u64,
            History::TwoValues => self.values & 0xffff_ffff,
            History::FourValues => self.values,
        };
        (mix(outer.into(), own) >> 32) as u32
    }
}

/// What is known just before a value is coded.
pub(super) struct Outlook<const P: usize> {
    pub(super) keys: [u32; P],
    pub(super) lasts: [Memory; P],
    /// Which of the last values are to be tried as guesses.
    pub(super) offers: [bool; P],
    /// Whether the value above is to be tried after them.
    pub(super) offers_above: bool,
    pub(super) prediction: i64,
}

pub(super) struct Tracker<'a, const P: usize> {
    pub(super) past: Past,
    anchor: Anchor,
    histories: [History; P],
    guesses: [bool; P],
    guesses_above: bool,
    outer_keys: [&'a [u32]; P],
    /// One table for all the predictors. It is empty if nothing needs the last values.
    memories: &'a mut [Memory],
}

impl<'a, const P: usize> Tracker<'a, P> {
    pub(super) fn new(
        plan: &Plan,
        keys: &'a [Vec<u32>],
        count: usize,
        memories: &'a mut Vec<Memory>,
    ) -> Self {
        let guesses: [bool; P] = std::array::from_fn(|index| plan.predictors[index].guesses);
        memories.clear();
        if plan.anchor == Anchor::Keyed || guesses.contains(&true) {
            memories
                .resize((count.clamp(64, MAX_TABLE) * P).next_power_of_two(), Memory::default());
        }
        Self {
            past: Past::default(),
            anchor: plan.anchor,
            histories: std::array::from_fn(|index| plan.predictors[index].history),
            guesses,
            guesses_above: plan.guesses_above,
            outer_keys: std::array::from_fn(|index| &keys[index][..]),
            memories,
        }
    }

    #[inline(always)]
    pub(super) fn look(&self, index: usize, sum: i64) -> Outlook<P> {
        let mut outlook = Outlook {
            keys: [0; P],
            lasts: [Memory::default(); P],
            offers: [false; P],
            offers_above: self.guesses_above,
            prediction: 0,
        };
        for predictor in 0..P {
            let key = self.past.key(self.histories[predictor], self.outer_keys[predictor][index]);
            outlook.keys[predictor] =
                key.wrapping_add(0x9e37_79b9_u32.wrapping_mul(predictor as u32));
        }
        if P > 0 && !self.memories.is_empty() {
            for predictor in 0..P {
                let key = outlook.keys[predictor];
                let found = self.memories[key as usize & (self.memories.len() - 1)];
                let is_known = (found.key == key) & (found.history != 0);
                let value = select(is_known, found.value, self.past.above);
                let is_spent = |earlier: usize| {
                    outlook.offers[earlier] & (outlook.lasts[earlier].value == value)
                };
                let is_spent = (0..predictor).fold(false, |any, earlier| any | is_spent(earlier));
                outlook.offers[predictor] = self.guesses[predictor] & is_known & !is_spent;
                outlook.offers_above &= !(outlook.offers[predictor] & (value == self.past.above));
                outlook.lasts[predictor] =
                    Memory { value, key, history: select(is_known, found.history, 0) };
            }
        }
        outlook.prediction = sum.wrapping_add(match self.anchor {
            Anchor::Zero => 0,
            Anchor::Above => self.past.above,
            Anchor::Keyed => outlook.lasts.first().map_or(0, |last| last.value),
            Anchor::Newest => self.past.newest,
        });
        outlook
    }

    #[inline(always)]
    pub(super) fn learn(&mut self, outlook: &Outlook<P>, value: i64) {
        self.past.learn(value, outlook.prediction);
        if P == 0 || self.memories.is_empty() {
            return;
        }
        for last in outlook.lasts {
            let longer = 2 * last.history + u8::from(last.value == value);
            let history = select(last.history == 0, 1, longer.min(longer % 32 + 32));
            let place = last.key as usize & (self.memories.len() - 1);
            self.memories[place] = Memory { value, key: last.key, history };
        }
    }
}
