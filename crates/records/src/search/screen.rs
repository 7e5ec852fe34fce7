//! A quick estimate of what a predictor would save, so that only a few need a real trial.

use super::sample::Sample;
use crate::math::bit_length;
use crate::model::Past;
use crate::plan::{Anchor, History, Plan, Predictor};
use crate::series::Kind;
use codec::information::{entropy, log2};

/// The differences are sorted into this many classes of about equal frequency.
const CLASSES: usize = 14;
/// A key starts as if it had been seen this often, with the series' overall frequencies.
const PRIOR: f32 = 2.5;

/// The bits that a predictor would save on the whole series, in each of its three uses.
#[derive(Clone, Copy, Default)]
pub(super) struct Gains {
    pub(super) as_context: f64,
    pub(super) as_guess: f64,
    pub(super) as_anchor: f64,
}

impl Gains {
    pub(super) fn best(self) -> f64 {
        self.as_context.max(self.as_guess).max(self.as_anchor)
    }
}

#[derive(Clone)]
pub(super) struct Offer {
    pub(super) predictor: Predictor,
    pub(super) gains: Gains,
}

impl Offer {
    /// Puts the best first.
    pub(super) fn sort(offers: &mut [Self]) {
        offers.sort_by(|a, b| b.gains.best().total_cmp(&a.gains.best()));
    }
}

#[derive(Clone, Copy)]
struct Row {
    value: i64,
    prediction: i64,
    class: u8,
    /// About what the value costs with no predictor.
    bits: f32,
    /// The bit length of its difference.
    length: u8,
}

#[derive(Clone, Copy, Default)]
struct Seen {
    last: i64,
    /// The pass that wrote the entry. An entry from another pass counts as empty.
    pass: u16,
    key: u16,
    total: u8,
    was_right: bool,
    counts: [u8; CLASSES + 2],
}

pub(super) struct Screen<'a> {
    sample: Sample<'a>,
    rows: Vec<Row>,
    priors: [f32; CLASSES + 2],
    table: Vec<Seen>,
    pass: u16,
    /// The gains that are measured for a constant key. They are subtracted, since they are not due
    /// to the predictor.
    baseline: Gains,
    can_anchor: bool,
}

impl<'a> Screen<'a> {
    /// A screen for predictors that would be added to `plan`.
    pub(super) fn new(sample: Sample<'a>, plan: &Plan) -> Self {
        let (sums, mut past) = (plan.sums(sample.all, sample.selection()), Past::default());
        let (is_ids, guesses_above) = (sample.series.kind == Kind::Ids, plan.guesses_above);
        let mut rows = Vec::with_capacity(sums.len());
        let mut order = Vec::with_capacity(sums.len());
        for (&value, sum) in sample.values.iter().zip(sums) {
            let prediction = sum.wrapping_add(match plan.anchor {
                Anchor::Zero => 0,
                Anchor::Above | Anchor::Keyed => past.above,
                Anchor::Newest => past.newest,
            });
            let difference = value.wrapping_sub(prediction);
            let class = match value {
                _ if guesses_above && value == past.above => CLASSES,
                _ if is_ids && value == past.newest => CLASSES + 1,
                _ => {
                    order.push((difference, rows.len() as u32));
                    0
                }
            };
            let length = bit_length(difference.unsigned_abs()) as u8;
            rows.push(Row { value, prediction, class: class as u8, bits: 0.0, length });
            past.learn(value, prediction);
        }
        classify(&mut order, &mut rows);
        let mut priors = [0.0; CLASSES + 2];
        rows.iter().for_each(|row| priors[usize::from(row.class)] += 1.0 / rows.len() as f32);
        let bits = priors.map(|prior| -log2(prior.into()) as f32);
        rows.iter_mut().for_each(|row| row.bits += bits[usize::from(row.class)]);
        let table = vec![Seen::default(); rows.len().next_power_of_two().max(64)];
        let can_anchor = !is_ids && plan.terms.is_empty();
        let priors = priors.map(|prior| prior * PRIOR);
        let mut screen =
            Self { sample, rows, priors, table, pass: 0, baseline: Gains::default(), can_anchor };
        screen.baseline.as_context = screen.measure(&Predictor::default()).as_context;
        screen
    }

    /// The predictors that promise more than `least`, the best first.
    pub(super) fn shortlist(
        &mut self,
        predictors: impl Iterator<Item = Predictor>,
        least: f64,
    ) -> Vec<Offer> {
        let measured =
            predictors.map(|predictor| Offer { gains: self.measure(&predictor), predictor });
        let mut offers: Vec<Offer> = measured.filter(|offer| offer.gains.best() > least).collect();
        Offer::sort(&mut offers);
        offers
    }

    fn measure(&mut self, predictor: &Predictor) -> Gains {
        let mut keys = predictor.keys(self.sample.all, self.sample.selection());
        if predictor.history != History::None {
            let mut past = Past::default();
            for (key, row) in keys.iter_mut().zip(&self.rows) {
                *key = past.key(predictor.history, *key);
                past.learn(row.value, row.prediction);
            }
        }
        self.pass += 1;
        let (mask, mut context_bits, mut guess_bits, mut anchor_bits) =
            (self.table.len() - 1, 0.0, 0.0, 0);
        let mut outcomes = [[0; 2]; 3];
        for (keys, rows) in keys.chunks(32).zip(self.rows.chunks(32)) {
            let (mut favourable, mut possible) = (1.0, 1.0);
            for (&key, row) in keys.iter().zip(rows) {
                let (seen, class) =
                    (&mut self.table[key as usize & mask], usize::from(row.class) % (CLASSES + 2));
                if (seen.pass, seen.key) != (self.pass, (key >> 16) as u16) {
                    *seen = Seen { pass: self.pass, key: (key >> 16) as u16, ..Seen::default() };
                } else {
                    let is_right = seen.last == row.value;
                    outcomes[usize::from(seen.was_right) + usize::from(seen.total == 1) * 2]
                        [usize::from(is_right)] += 1;
                    guess_bits += row.bits * f32::from(is_right);
                    anchor_bits +=
                        i32::from(row.length) - bit_length(row.value.abs_diff(seen.last)) as i32;
                    seen.was_right = is_right;
                }
                favourable *= f64::from(f32::from(seen.counts[class]) + self.priors[class]);
                possible *= f64::from(f32::from(seen.total) + PRIOR);
                (seen.last, seen.total, seen.counts[class]) =
                    (row.value, seen.total + 1, seen.counts[class] + 1);
                if seen.total == u8::MAX {
                    seen.counts = seen.counts.map(|count| count / 2);
                    seen.total = seen.counts.iter().sum();
                }
            }
            context_bits += log2(favourable / possible);
        }
        let flags: f64 = outcomes.iter().map(|counts| entropy(counts)).sum();
        let weight = self.sample.weight();
        Gains {
            as_context: context_bits * weight - self.baseline.as_context,
            as_guess: (f64::from(guess_bits) - flags) * weight,
            as_anchor: if self.can_anchor {
                (f64::from(anchor_bits) - flags / 2.0) * weight
            } else {
                0.0
            },
        }
    }
}

/// Gives each row in `order` its class, and the bits needed to identify its difference within the
/// class.
fn classify(order: &mut [(i64, u32)], rows: &mut [Row]) {
    order.sort_unstable_by_key(|&(difference, _)| difference);
    let mut rest = &order[..];
    for class in 0..CLASSES {
        let Some(&(last, _)) = rest.get(rest.len().saturating_sub(1) / (CLASSES - class)) else {
            break;
        };
        // A common difference gets a class to itself.
        let start = rest.partition_point(|&(difference, _)| difference < last);
        let end = rest.partition_point(|&(difference, _)| difference <= last);
        let members;
        (members, rest) = rest.split_at(if start > 0 && end > 2 * start && class + 1 < CLASSES {
            start
        } else {
            end
        });
        let [low, high] = [members.len() / 8, members.len() * 7 / 8].map(|place| members[place].0);
        let spread = log2(high.abs_diff(low) as f64 * 1.3 + 1.0);
        for run in members.chunk_by(|a, b| a.0 == b.0) {
            let bits =
                if run.len() > 2 { log2(members.len() as f64 / run.len() as f64) } else { spread };
            for &(_, row) in run {
                (rows[row as usize].class, rows[row as usize].bits) = (class as u8, bits as f32);
            }
        }
    }
}
