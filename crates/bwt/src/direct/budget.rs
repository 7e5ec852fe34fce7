//! Keeps the comparison sort linear, and stops it early when starting over would be faster, as
//! introsort does (Musser, 1997).
//!
//! Work is counted in units of one B* in one shallow round. Ordinary data takes about half a unit
//! per byte of the block. Threads report at their own pace, so whether the sort gives up on a block
//! may differ between runs. Invariant: the resulting column does not.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

// In units per byte: the work that is always allowed, the approximate cost of starting over with
// another method, and the most that is ever allowed.
const MIN_UNITS: f64 = 0.75;
const RESTART_UNITS: f64 = 2.5;
const MAX_UNITS: f64 = 5.0;

/// Short blocks get the budget of this length.
const SHORTEST: usize = 8 << 10;

/// The units that a thread spends between reports.
const REPORTED: usize = 4 << 10;

/// A method gave up, because the block does not suit it.
#[derive(Debug)]
pub(crate) struct GaveUp;

/// The kinds of work that count against the budget.
#[derive(Clone, Copy)]
pub(super) enum Work {
    ShallowRound { items: usize },
    DeepRound { items: usize },
    Comparison { bytes: usize },
    Stem { bytes: usize },
}

impl Work {
    #[inline(always)]
    fn units(self) -> usize {
        match self {
            Self::ShallowRound { items } => 4 + items,
            Self::DeepRound { items } => 2 + 3 * items,
            Self::Comparison { bytes } => 2 + bytes / 256,
            Self::Stem { bytes } => bytes / 16,
        }
    }
}

/// What all threads have spent on a block, and how many B*s that has put in their places.
pub(super) struct Budget {
    block_len: usize,
    bstar_count: usize,
    spent: AtomicUsize,
    sorted: AtomicUsize,
    is_abandoned: AtomicBool,
}

impl Budget {
    pub(super) fn new(block_len: usize, bstar_count: usize) -> Self {
        let (spent, sorted, is_abandoned) = Default::default();
        Self { block_len: block_len.max(SHORTEST), bstar_count, spent, sorted, is_abandoned }
    }

    /// Stops every thread at its next report.
    pub(super) fn abandon(&self) {
        self.is_abandoned.store(true, Relaxed);
    }

    pub(super) fn check(&self) -> Result<(), GaveUp> {
        if self.is_abandoned.load(Relaxed) { Err(GaveUp) } else { Ok(()) }
    }
}

/// One thread's use of the budget since its last report.
pub(super) struct Account<'a> {
    budget: &'a Budget,
    spent: usize,
    reported_sorted: usize,
}

impl<'a> Account<'a> {
    pub(super) fn new(budget: &'a Budget) -> Self {
        Self { budget, spent: 0, reported_sorted: 0 }
    }

    /// Pays for `work`, at a time when this thread has put `sorted` B*s in their places.
    #[inline(always)]
    pub(super) fn spend(&mut self, work: Work, sorted: usize) -> Result<(), GaveUp> {
        self.spent += work.units();
        if self.spent < REPORTED { Ok(()) } else { self.report(sorted) }
    }

    /// Adds this thread's work to the totals. The sort goes on if the remaining B*s, at the rate so
    /// far, cost less than starting over.
    #[cold]
    fn report(&mut self, sorted: usize) -> Result<(), GaveUp> {
        let add = |total: &AtomicUsize, more| total.fetch_add(more, Relaxed) + more;
        let budget = self.budget;
        let spent = add(&budget.spent, std::mem::take(&mut self.spent));
        let sorted =
            add(&budget.sorted, sorted - std::mem::replace(&mut self.reported_sorted, sorted));
        let done_per_left = sorted as f64 / (budget.bstar_count - sorted) as f64;
        let per_byte = (RESTART_UNITS * done_per_left).clamp(MIN_UNITS, MAX_UNITS);
        if spent as f64 > per_byte * budget.block_len as f64 {
            budget.abandon();
        }
        budget.check()
    }
}
