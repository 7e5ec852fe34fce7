//! The description of one triplet that [`trace`](crate::trace) reports.

use crate::Triplet;
use crate::context::Context;
use crate::index::Ranked;
use crate::neighbourhood::Neighbourhood;

/// One triplet, and the dictionary as it stood before it. Positions count from the block's start.
pub struct Step<'a> {
    /// The block before the triplet: the current context. Empty at the start of each block.
    pub past: &'a [u8],
    /// The bytes that the triplet stands for.
    pub covered: &'a [u8],
    /// The triplet.
    pub triplet: Triplet,
    pub(crate) neighbourhood: Neighbourhood<'a>,
    pub(crate) index: &'a dyn Ranked,
}

impl Step<'_> {
    /// Every position by rank. Entry `p` has the context `past[..p]` and the content `past[p..]`.
    pub fn dictionary(&self) -> Vec<usize> {
        let mut entries = Vec::new();
        self.index.select(0..self.past.len() + 1, &mut entries);
        entries.into_iter().map(|entry| entry as usize).filter(|&at| at < self.past.len()).collect()
    }

    /// The context's rank. The content's is this plus the triplet's distance.
    pub fn rank(&self) -> usize {
        let own = self.index.rank(Context::new(self.past, self.neighbourhood.options.depth)) - 1;
        own.min(self.past.len().saturating_sub(1))
    }

    /// The memory that the index holds.
    pub fn index_bytes(&self) -> usize {
        self.index.bytes()
    }
}
