//! Keeps the sort of the seeds linear, and stops it early when starting over would be faster.
//!
//! Work is counted in units of one seed in one near round. Ordinary data takes about half a unit
//! per byte of the block.

use super::GaveUp;

// Units per byte: never worth giving up, about what libsais costs, and the most ever spent.
const GRACE: f64 = 0.75;
const STARTING_OVER: f64 = 2.5;
const MOST: f64 = 5.0;

/// Short blocks get the budget of this length.
const SHORTEST: usize = 8 << 10;

/// What is paid for.
#[derive(Clone, Copy)]
pub(super) enum Work {
    NearRound { seeds: usize },
    FarRound { seeds: usize, bytes: usize },
    Pair { bytes: usize },
    Stem { bytes: usize },
}

impl Work {
    #[inline(always)]
    fn units(self) -> usize {
        match self {
            Self::NearRound { seeds } => 4 + seeds,
            Self::FarRound { seeds, bytes } => 4 + 3 * seeds + bytes / 256,
            Self::Pair { bytes } => 2 + bytes / 256,
            Self::Stem { bytes } => bytes / 16,
        }
    }
}

pub(super) struct Budget {
    block_len: usize,
    seed_count: usize,
    spent: usize,
    allowed: usize,
}

impl Budget {
    pub(super) fn new(block_len: usize, seed_count: usize) -> Self {
        Self { block_len: block_len.max(SHORTEST), seed_count, spent: 0, allowed: 0 }
    }

    /// Pays for `work`, at a time when `sorted` seeds are in their places.
    #[inline(always)]
    pub(super) fn spend(&mut self, work: Work, sorted: usize) -> Result<(), GaveUp> {
        self.spent += work.units();
        if self.spent <= self.allowed { Ok(()) } else { self.review(sorted) }
    }

    /// Goes on if the other seeds, at the rate so far, cost less than starting over.
    #[cold]
    fn review(&mut self, sorted: usize) -> Result<(), GaveUp> {
        let done_per_left = sorted as f64 / (self.seed_count - sorted) as f64;
        let per_byte = (STARTING_OVER * done_per_left).clamp(GRACE, MOST);
        self.allowed = (per_byte * self.block_len as f64) as usize;
        if self.spent <= self.allowed { Ok(()) } else { Err(GaveUp) }
    }
}
