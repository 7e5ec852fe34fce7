//! Chooses among candidates by compressing samples of a stream with each of them, and with none.
//!
//! An entrant's score is its size in bytes plus the price of its time, which is estimated from a
//! table of costs. A race goes in rounds, on ever larger samples, until one entrant is safely ahead
//! or another round would cost more than it could gain. The last possible round packs the whole
//! stream, and its result is kept.

use blocks::Pool;
use codec::Result;

use crate::method::{Candidate, Hides, Row, Trial};
use crate::price::{Cost, Price, Share};
use crate::strings::{FEW_REPEATS, distant_repeats};
use crate::survey::Survey;
use crate::table::usual_cost;

/// The sample of the first main round is at least the stream's length divided by this.
const SAMPLED_PART: usize = 64;
/// Each later sample is this many times as long as the one before.
const GROWTH: usize = 8;
/// A sample comes from this many places, in case the stream is not the same throughout.
const PIECES: usize = 4;
/// Pieces start at multiples of this, so that samples of sound and images stay whole.
const ALIGNMENT: usize = 144;
/// About this fraction of short strings recur far apart even in data where no whole value recurs.
const COMMON_REPEATS: Share = 1.0 / 3.0;
/// The assumed probability that another round gains as much as it could. The round is run if that
/// expected gain is worth its time.
const ODDS: f64 = 0.125;

/// A candidate and its method. In a race, `None` stands for using no method of this phase.
pub(crate) type Entrant<'a> = Option<&'a (&'static Row, Candidate)>;

/// A finished node.
pub(crate) struct Packed {
    pub(crate) node: Vec<u8>,
    /// The time of its whole tree in nanoseconds, estimated from the methods' costs.
    pub(crate) time: f64,
}

/// How an entrant's streams are packed.
#[derive(Clone, Copy)]
pub(crate) enum Effort {
    /// Use only the methods that need no trial, and the best coder at this price.
    Trial(Price),
    /// Pack them as for the final output.
    Full,
}

pub(crate) enum Verdict<'a> {
    Winner(Entrant<'a>),
    /// The last round packed the whole stream, and this is the best result.
    Finished(Packed),
}

/// Packs some bytes with an entrant, unless that declines them.
pub(crate) type Pack<'a> = dyn Fn(Entrant, Vec<u8>, Effort) -> Result<Option<Packed>> + Sync + 'a;

pub(crate) struct Race<'a> {
    pub(crate) survey: &'a Survey<'a>,
    /// The price that picks the coder for samples.
    pub(crate) trial_price: Price,
    pub(crate) pack: &'a Pack<'a>,
}

struct Standing<'a> {
    entrant: Entrant<'a>,
    score: f64,
    packed: Packed,
}

impl Race<'_> {
    /// Keeps the candidates whose expected gain is worth the time of a trial with a fast coder. The
    /// race then uses that coder, unless every remaining candidate justifies a stronger one. This
    /// way, a lower price admits every candidate that a higher one does.
    pub(crate) fn admit(&mut self, field: &mut Vec<(&'static Row, Candidate)>) {
        let affords = |(_, candidate): &(_, Candidate), trial_price| {
            let sampled = self.first_sample_len(candidate) as f64 / self.survey.bytes.len() as f64;
            let cost = sampled * (2.0 * usual_cost(trial_price) + candidate.cost);
            candidate.gain > 2.0 * self.survey.price.of(cost)
        };
        field.retain(|choice| affords(choice, Price::USUAL));
        if !field.iter().all(|choice| affords(choice, self.trial_price)) {
            self.trial_price = Price::USUAL;
        }
    }

    pub(crate) fn run<'a>(&self, field: &'a [(&'static Row, Candidate)]) -> Result<Verdict<'a>> {
        let length = self.survey.bytes.len();
        let sample_lens = field.iter().map(|(_, candidate)| self.first_sample_len(candidate));
        let Some(mut sample_len) = sample_lens.max() else { return Ok(Verdict::Winner(None)) };
        let mut entrants = Vec::from_iter([None].into_iter().chain(field.iter().map(Some)));
        if field.len() > 1 || field.iter().any(|(_, candidate)| trial_of(candidate).slack < 0.0) {
            entrants = self.heat(&entrants, sample_len / PIECES)?;
        }
        let mut is_first = true;
        while entrants.len() > 1 {
            let is_whole = sample_len == length;
            if is_whole && (!is_first || self.trial_price == self.survey.price) {
                return self.finals(&entrants);
            }
            let sample = self.sample(sample_len);
            let standings = self.round(&entrants, &sample, self.trial_price)?;
            let [leader, second, ..] = &standings[..] else { return Ok(Verdict::Winner(None)) };
            let trial = |standing: &Standing| match standing.entrant {
                Some((_, candidate)) if !is_whole => trial_of(candidate),
                _ => Trial::fair(0),
            };
            let Trial { risk, hides, .. } = trial(leader);
            let risk = risk.max(trial(second).upside);
            let hidden_loss = self.hidden_loss(hides, &sample);
            // A measured loss is treated as certain, whereas a risk from the table is only
            // possible.
            let (risk, odds) = if hidden_loss > risk { (hidden_loss, 1.0) } else { (risk, ODDS) };
            let lag = |other: &Standing| other.score / leader.score - 1.0;
            let close = standings.iter().filter(|other| lag(other) <= risk);
            entrants = close.map(|standing| standing.entrant).collect();
            (sample_len, is_first) = (self.rounded(sample_len.saturating_mul(GROWTH)), false);
            let cost = self.cost_of_round(entrants.len(), sample_len);
            if odds * (risk - lag(second)) <= self.survey.price.of(cost) {
                // There will be no further round, so assume that the leader loses half of its risk.
                // If using no method is within that margin, prefer it.
                let mut others = standings[1..].iter().filter(|other| lag(other) < risk / 2.0);
                let safer = others.find(|other| other.entrant.is_none());
                return Ok(Verdict::Winner(safer.unwrap_or(leader).entrant));
            }
        }
        Ok(Verdict::Winner(entrants[0]))
    }

    /// Runs the preliminary round, which drops the entrants that do badly on a short sample with a
    /// fast coder.
    fn heat<'a>(&self, entrants: &[Entrant<'a>], sample_len: usize) -> Result<Vec<Entrant<'a>>> {
        let standings = self.round(entrants, &self.sample(sample_len), Price::USUAL)?;
        let plain = standings.iter().find(|standing| standing.entrant.is_none());
        // The allowance keeps the size of the parameters from deciding on a sample that compresses
        // to almost nothing.
        let allowance = (32 + sample_len / 128) as f64;
        let plain = plain.map_or(0.0, |plain| plain.score);
        let is_hopeless = |entrant: Entrant| {
            let Some((_, candidate)) = entrant else { return false };
            let bound = (plain + allowance) * (1.0 + trial_of(candidate).slack);
            let is_it = |other: &&Standing| {
                other.entrant.map(std::ptr::from_ref) == entrant.map(std::ptr::from_ref)
            };
            // An entrant that declines this short sample stays in, since it may accept a longer
            // one.
            standings.iter().find(is_it).is_some_and(|standing| standing.score > bound)
        };
        Ok(entrants.iter().copied().filter(|&entrant| !is_hopeless(entrant)).collect())
    }

    /// Packs `sample` with each entrant, and returns those that accepted it, the best first.
    fn round<'a>(
        &self,
        entrants: &[Entrant<'a>],
        sample: &[u8],
        price: Price,
    ) -> Result<Vec<Standing<'a>>> {
        let pack = self.pack;
        let results = self
            .survey
            .pool
            .map(entrants, |&entrant| pack(entrant, sample.to_vec(), Effort::Trial(price)));
        self.ranked(entrants, results, sample.len())
    }

    /// Packs the whole stream with one entrant after another, since memory allows for only one.
    fn finals<'a>(&self, entrants: &[Entrant<'a>]) -> Result<Verdict<'a>> {
        let bytes = self.survey.bytes;
        let results =
            entrants.iter().map(|&entrant| (self.pack)(entrant, bytes.to_vec(), Effort::Full));
        let best = self.ranked(entrants, results.collect(), bytes.len())?.into_iter().next();
        Ok(best.map_or(Verdict::Winner(None), |best| Verdict::Finished(best.packed)))
    }

    fn ranked<'a>(
        &self,
        entrants: &[Entrant<'a>],
        results: Vec<Result<Option<Packed>>>,
        length: usize,
    ) -> Result<Vec<Standing<'a>>> {
        let mut standings = Vec::new();
        for (&entrant, result) in entrants.iter().zip(results) {
            let Some(packed) = result? else { continue };
            let surcharge = self.survey.price.of(packed.time / length.max(1) as f64);
            standings.push(Standing {
                entrant,
                score: packed.node.len() as f64 * (1.0 + surcharge),
                packed,
            });
        }
        standings.sort_by(|a, b| a.score.total_cmp(&b.score));
        Ok(standings)
    }

    /// Estimates the fraction that a method loses on the whole stream by hiding distant repeats
    /// that `sample` does not contain.
    fn hidden_loss(&self, hides: Hides, sample: &[u8]) -> Share {
        // The fraction of strings that are new in the sample, divided by that fraction in the whole
        // stream.
        let factor = |repeats: fn(&[u8], &Pool) -> Share, fewest| {
            let whole = repeats(self.survey.bytes, self.survey.pool);
            let in_sample = || repeats(sample, self.survey.pool);
            if whole <= fewest { 1.0 } else { (1.0 - in_sample()) / (1.0 - whole) }
        };
        match hides {
            Hides::Nothing => 0.0,
            Hides::Passages => factor(distant_repeats::<32>, 0.0) - 1.0,
            Hides::Strings => factor(distant_repeats::<8>, FEW_REPEATS) - 1.0,
            // Most strings span two values, and so recur far less often than a single value does.
            // Squaring the factor allows for that.
            Hides::Values => {
                let factor = factor(distant_repeats::<8>, COMMON_REPEATS);
                factor * factor - 1.0
            }
        }
    }

    /// The time that a round adds per byte of the stream. In a round on the whole stream the
    /// winner's time is not counted, because its result is kept.
    fn cost_of_round(&self, entrants: usize, sample_len: usize) -> Cost {
        let length = self.survey.bytes.len();
        let runs = entrants - usize::from(sample_len == length);
        runs as f64 * usual_cost(self.trial_price) * sample_len as f64 / length as f64
    }

    fn first_sample_len(&self, candidate: &Candidate) -> usize {
        let shortest = trial_of(candidate).shortest_sample;
        self.rounded(shortest.max(self.survey.bytes.len() / SAMPLED_PART))
    }

    /// A sample of most of the stream may as well be all of it.
    fn rounded(&self, sample_len: usize) -> usize {
        let length = self.survey.bytes.len();
        if sample_len >= length / 3 * 2 { length } else { sample_len }
    }

    fn sample(&self, sample_len: usize) -> Vec<u8> {
        let bytes = self.survey.bytes;
        if sample_len == bytes.len() {
            return bytes.to_vec();
        }
        let (stretch, piece_len) = (bytes.len() / PIECES, aligned(sample_len / PIECES));
        let start = |piece| aligned(piece * stretch + (stretch - piece_len) / 2);
        Vec::from_iter((0..PIECES).map(|piece| &bytes[start(piece)..][..piece_len])).concat()
    }
}

fn trial_of(candidate: &Candidate) -> Trial {
    candidate.trial.unwrap_or(Trial::fair(0))
}

fn aligned(offset: usize) -> usize {
    offset / ALIGNMENT * ALIGNMENT
}
