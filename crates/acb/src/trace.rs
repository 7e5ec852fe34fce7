//! Watches the coder work, a triplet at a time. For `bwlab` and the benchmark; not a stable
//! interface.

use crate::context::Context;
use crate::format::Reader;
use crate::index::Ranked;
use crate::window::Window;
use crate::{Acb, Limit, Result, STAGE, Triplet, block};

/// One triplet, and the dictionary as it stood before it. Positions count from the block's start.
pub struct Step<'a> {
    /// The block before the triplet: the current context. Empty at the start of each block.
    pub past: &'a [u8],
    /// The bytes that the triplet stands for.
    pub covered: &'a [u8],
    /// The triplet.
    pub triplet: Triplet,
    pub(crate) window: Window<'a>,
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
        let own = self.index.rank(Context::new(self.past, self.window.options.depth)) - 1;
        own.min(self.past.len().saturating_sub(1))
    }

    /// The memory that the index holds.
    pub fn index_bytes(&self) -> usize {
        self.index.bytes()
    }
}

/// Shows each step of encoding `input`.
pub fn encode(options: &Acb, input: &[u8], mut watch: impl FnMut(&Step)) -> Result<()> {
    options.validate()?;
    input.chunks(options.block_size as usize).try_for_each(|block| {
        block::parse(options, block, |step| {
            watch(step);
            Ok(())
        })
    })
}

/// Decodes `encoded`, showing each step. A block that was stored as it is has none.
pub fn decode(mut encoded: &[u8], limit: Limit, mut watch: impl FnMut(&Step)) -> Result<Vec<u8>> {
    let mut reader = Reader::new(&mut encoded, Acb::default().index, limit);
    let mut output = Vec::new();
    let mut decode_all = || {
        while let Some(block) = reader.next_block()? {
            output.extend(block.decode(&mut watch)?);
        }
        Ok(())
    };
    decode_all().map_err(|error: crate::Error| error.in_stage(STAGE))?;
    Ok(output)
}
