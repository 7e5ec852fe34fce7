//! The order in which a block meets the filters, and which of them need a trial.

use blocks::Pool;
use bwt::Forward;
use prefilter::{Aim, Applied, Filter, Kind};

use super::layout::write_header;
use super::plan::Plan;
use super::trial::Trial;
use crate::Result;

/// Machine code is told surely enough by how its targets recur.
const CODE: &[Kind] = &[Kind::X86, Kind::Branches];
/// Each of these takes the block to be one kind of thing, so at most one of a group is used.
const BINARY: &[Kind] = &[Kind::Columns, Kind::Samples, Kind::Signal, Kind::MixedMatches];
const TEXT: &[Kind] = &[Kind::Numbers, Kind::WrappedLines];

/// A shorter block is done before another thread would have started.
const SHORTEST_SHARED: usize = 128 << 10;
/// A shorter text gains too little from mixed matches to be worth setting up its tables.
const SHORTEST_WITH_RIVAL: usize = 64 << 10;

#[derive(Default)]
pub(super) struct Filtered {
    /// The records, in the order of their making.
    pub(super) applied: Vec<Applied>,
    /// A whole payload that codes the block without sorting, and may turn out smaller.
    pub(super) rival: Option<Vec<u8>>,
}

struct Filtering<'a> {
    block: &'a mut Vec<u8>,
    plan: Plan,
    pool: &'a Pool,
    trial: Trial<'a>,
    applied: Vec<Applied>,
}

pub(super) fn filter(
    block: &mut Vec<u8>,
    plan: Plan,
    forward: &mut Forward,
    pool: &Pool,
) -> Result<Filtered> {
    let pool = if block.len() < SHORTEST_SHARED { &Pool::serial() } else { pool };
    let trial = Trial::new(plan, forward, pool);
    let mut filtering = Filtering { block, plan, pool, trial, applied: Vec::new() };
    let mut rival = None;
    if filtering.without_trial(CODE, plan.aim()) {
        filtering.on_trial(&[Kind::MixedMatches])?;
    } else if filtering.without_trial(&[Kind::Reads], plan.aim()) {
        filtering.on_trial(&[Kind::Numbers])?;
    } else if !filtering.is_text() {
        filtering.on_trial(BINARY)?;
    } else {
        filtering.on_trial(TEXT)?;
        rival = filtering.rival()?;
        let is_sure = plan.is_sure_of_words(filtering.block.len());
        if !(is_sure && filtering.without_trial(&[Kind::Words], Aim::Speed)) {
            filtering.on_trial(&[Kind::Words])?;
        }
    }
    // This goes last, since cutting repeats out moves addresses and breaks records.
    filtering.without_trial(&[Kind::LongMatches], plan.aim_of_coder());
    Ok(Filtered { applied: filtering.applied, rival })
}

impl Filtering<'_> {
    fn is_text(&self) -> bool {
        !Filter::proposals(self.block, &[Kind::Words], Aim::Size).is_empty()
    }

    /// The payload that mixed matches makes of a text, if a sample gives it a chance. On the whole
    /// block it may then gain 30 % or lose 10 %, so the block is sorted as well.
    fn rival(&self) -> Result<Option<Vec<u8>>> {
        let is_long = |_| self.block.len() >= SHORTEST_WITH_RIVAL;
        let Some(filter) = self.proposals(&[Kind::MixedMatches], Aim::Size, is_long).pop() else {
            return Ok(None);
        };
        if !self.trial.has_chance(self.block, filter)? {
            return Ok(None);
        }
        Ok(filter.apply(&mut self.block.clone(), &prefilter::Pool::serial()).map(|last| {
            let mut payload = Vec::new();
            write_header(&[&self.applied[..], &[last]].concat(), None, 0, &mut payload);
            payload
        }))
    }

    /// Applies the first of `kinds` that suits the block, and says whether one did.
    fn without_trial(&mut self, kinds: &[Kind], aim: Aim) -> bool {
        let proposals = self.proposals(kinds, aim, |_| true);
        self.apply(proposals.first().copied())
    }

    /// Applies the one of `kinds` that wins a trial, if any does.
    fn on_trial(&mut self, kinds: &[Kind]) -> Result<()> {
        let is_affordable = |kind| self.plan.affords_trial(kind, self.block.len());
        let proposals = self.proposals(kinds, Aim::Size, is_affordable);
        self.apply(self.trial.best(self.block, &proposals)?);
        Ok(())
    }

    fn proposals(&self, kinds: &[Kind], aim: Aim, is_wanted: impl Fn(Kind) -> bool) -> Vec<Filter> {
        let is_allowed = |&kind: &Kind| self.plan.allows(kind, self.block.len()) && is_wanted(kind);
        match &Vec::from_iter(kinds.iter().copied().filter(is_allowed))[..] {
            [] => Vec::new(),
            allowed => Filter::proposals(self.block, allowed, aim),
        }
    }

    fn apply(&mut self, filter: Option<Filter>) -> bool {
        let applied = filter.and_then(|filter| filter.apply(self.block, self.pool));
        applied.map(|applied| self.applied.push(applied)).is_some()
    }
}
