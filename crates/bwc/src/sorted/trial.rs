//! Chooses among filters by sorting and coding a sample of the block under each.
//!
//! A trial goes in rounds, so that little time is spent on filters that have no chance: a short piece
//! through a quick coder, the whole sample through that, and then through the block's own if it differs.

use std::sync::Mutex;

use blocks::Pool;
use bwt::Forward;
use entropy::Coder;
use prefilter::{Filter, Kind};

use super::plan::Plan;
use super::strings::Strings;
use crate::Result;

/// Samples come from this many places, in case the block is not the same throughout.
const PIECES: usize = 4;
/// Strings recur *far apart* if they do in different slices of this length.
const SLICE: usize = 32 << 10;
/// A filter goes on to the next round unless it is this many hundredths behind.
const HOPELESS: u64 = 20;
/// The thousandths by which the quick coder is surely behind the strongest, on a short text.
const QUICK_CODERS_LAG: u64 = 40;

/// A filter or none, and the size of the sample under it, raised by the filter's margin.
type Score = (Option<Filter>, u64);

pub(super) struct Trial<'a> {
    plan: Plan,
    /// One filter at a time borrows the block's own sorter, and any beside it make their own.
    forward: Mutex<&'a mut Forward>,
    pool: &'a Pool,
}

/// The thousandths by which a filter must win on a sample. A sample hides the distant repeats that
/// some filters break; and mixed matches takes twice as long as the sort and its coder.
fn margin(kind: Kind) -> u64 {
    match kind {
        Kind::Words => 0,
        Kind::WrappedLines => 5,
        Kind::MixedMatches => 20,
        Kind::Columns => 40,
        _ => 50,
    }
}

impl<'a> Trial<'a> {
    pub(super) fn new(plan: Plan, forward: &'a mut Forward, pool: &'a Pool) -> Self {
        Self { plan, forward: Mutex::new(forward), pool }
    }

    /// The filter that makes `block` smallest, if any beats no filter.
    pub(super) fn best(&self, block: &[u8], filters: &[Filter]) -> Result<Option<Filter>> {
        let Some(first) = filters.first() else { return Ok(None) };
        let effort = self.plan.effort(first.kind(), block.len());
        let filters = self.shortlist(block, effort.first, filters)?;
        let Some((winner, gain)) = self.best_on_sample(block, effort.first, &filters)? else {
            return Ok(None);
        };
        let is_in_doubt = match winner.kind() {
            _ if block.len() <= effort.first => false,
            Kind::Words | Kind::WrappedLines | Kind::MixedMatches => false,
            // It pays in full for every copy of a passage.
            Kind::Signal
                if Strings::sample::<32>(block, SLICE, self.pool).repeats_per_mille() > gain =>
            {
                let others = filters.iter().copied().filter(|&filter| filter != winner);
                return self.best(block, &Vec::from_iter(others));
            }
            Kind::Signal => false,
            // Differences look good on any short piece of a table whose values recur.
            _ => Strings::sample::<8>(block, SLICE, self.pool).repeats_per_mille() > gain.max(333),
        };
        if !is_in_doubt {
            return Ok(Some(winner));
        }
        Ok(self.best_on_sample(block, effort.second, &[winner])?.map(|(winner, _)| winner))
    }

    /// Whether `filter` wins on a sample. A quarter of it, through the quick coder, turns prose away.
    pub(super) fn has_chance(&self, block: &[u8], filter: Filter) -> Result<bool> {
        let wins = |size, coder, margin| {
            let scores = self.scores(&pieces(block, size), with_none(&[filter]), coder, |_| margin);
            scores.map(|scores| best(&scores).0.is_some())
        };
        let size = self.plan.effort(filter.kind(), block.len()).first;
        Ok(wins(size / 4, self.plan.quick_coder(), QUICK_CODERS_LAG)?
            && wins(size, self.plan.trial_coder(), 0)?)
    }

    /// Those of `filters` that have a chance, judging by one piece of a sample of `size` bytes.
    fn shortlist(&self, block: &[u8], size: usize, filters: &[Filter]) -> Result<Vec<Filter>> {
        if let [only] = filters {
            return Ok(vec![*only]);
        }
        let length = size.min(block.len()) / PIECES;
        let piece = &block[in_step((block.len() - length) / 2)..][..length];
        let scores = self.scores(&[piece], with_none(filters), self.plan.quick_coder(), |_| 0)?;
        // On a piece that is nearly blank, the records alone would decide.
        let bound = scores[0].1 * (100 + HOPELESS) / 100 + 32 + length as u64 / 128;
        Ok(scores
            .into_iter()
            .filter_map(|(filter, size)| filter.filter(|_| size <= bound))
            .collect())
    }

    /// The winner, and the thousandths that it gains beyond its margin.
    fn best_on_sample(
        &self,
        block: &[u8],
        size: usize,
        filters: &[Filter],
    ) -> Result<Option<(Filter, u64)>> {
        if filters.is_empty() {
            return Ok(None);
        }
        let (pieces, quick_coder) = (pieces(block, size), self.plan.quick_coder());
        let margin =
            |kind| if block.len() > size || kind == Kind::MixedMatches { margin(kind) } else { 0 };
        let mut scores = self.scores(&pieces, with_none(filters), quick_coder, margin)?;
        let (unfiltered, least) = (scores[0].1, best(&scores).1);
        scores.retain(|&(_, size)| size <= least * (100 + HOPELESS) / 100);
        if scores.len() > 1 && self.plan.trial_coder() != quick_coder {
            let finalists = scores.iter().map(|&(filter, _)| filter).collect();
            scores = self.scores(&pieces, finalists, self.plan.trial_coder(), margin)?;
        }
        let gain = 1000 - least * 1000 / unfiltered.max(1);
        Ok(best(&scores).0.map(|winner| (winner, gain)))
    }

    /// Leaves out the filters that decline the sample.
    fn scores(
        &self,
        pieces: &[&[u8]],
        choices: Vec<Option<Filter>>,
        coder: Coder,
        margin: impl Fn(Kind) -> u64 + Sync,
    ) -> Result<Vec<Score>> {
        let samples = self.pool.map(choices, |filter| Some((filter, filtered(pieces, filter)?)));
        let samples = Vec::from_iter(samples.into_iter().flatten());
        if let [(None, _)] = samples[..] {
            return Ok(vec![(None, 0)]);
        }
        let scores = self.pool.map(samples, |(filter, [mut coded, mut bytes])| {
            match self.forward.try_lock() {
                Ok(mut forward) => forward.transform_with_starts(&mut bytes)?,
                Err(_) => Forward::default().transform_with_starts(&mut bytes)?,
            };
            coder.encode(&Pool::serial(), &bytes, &mut coded)?;
            let margin = filter.map_or(0, |filter| margin(filter.kind()));
            Ok((filter, coded.len() as u64 * 1000 / (1000 - margin)))
        });
        scores.into_iter().collect()
    }
}

fn with_none(filters: &[Filter]) -> Vec<Option<Filter>> {
    [None].into_iter().chain(filters.iter().copied().map(Some)).collect()
}

/// The first of the smallest.
fn best(scores: &[Score]) -> Score {
    scores.iter().copied().min_by_key(|&(_, size)| size).unwrap_or((None, 0))
}

/// The records and the bytes that `filter` makes of `pieces`, unless it declines them.
fn filtered(pieces: &[&[u8]], filter: Option<Filter>) -> Option<[Vec<u8>; 2]> {
    let Some(filter) = filter else { return Some([Vec::new(), pieces.concat()]) };
    // These go by position, so each piece has to keep its own. The others learn as they go.
    let parts = match filter.kind() {
        Kind::Columns | Kind::Samples => pieces.iter().map(|piece| piece.to_vec()).collect(),
        _ => vec![pieces.concat()],
    };
    let (mut records, mut bytes) = (Vec::new(), Vec::new());
    for mut part in parts {
        filter.apply(&mut part, &prefilter::Pool::serial())?.write(&mut records);
        bytes.append(&mut part);
    }
    Some([records, bytes])
}

fn pieces(block: &[u8], size: usize) -> Vec<&[u8]> {
    if block.len() <= size {
        return vec![block];
    }
    let length = in_step(size / PIECES);
    let start = |piece: usize| in_step((block.len() - length) / (2 * PIECES) * (2 * piece + 1));
    (0..PIECES).map(|piece| &block[start(piece)..][..length]).collect()
}

/// Rounds down so that up to four channels, of samples of up to four bytes, stay in step.
fn in_step(bytes: usize) -> usize {
    bytes / 144 * 144
}
