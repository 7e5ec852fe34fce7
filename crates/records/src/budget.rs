//! The format's limit on the memory that a block's columns take.
//!
//! A few bytes can describe very many values, so the decoder charges each list against the limit.
//! The encoder makes the same charges, and leaves a block alone if they do not fit.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use codec::{Error, Result};

/// The working memory for each record while one series is coded.
pub(crate) const PER_RECORD: usize = 32;
/// The memory for one index in a list of rows.
pub(crate) const PER_INDEX: usize = 4;
/// The memory for one step of a template.
pub(crate) const PER_SLOT: usize = 32;
/// The memory for one form, which describes how a number is written.
pub(crate) const PER_FORM: usize = 96;

/// About the most memory that [`join`](crate::join) takes for a block of `length` bytes, besides its
/// streams and its result.
pub fn working_memory(length: usize) -> u64 {
    // The fields are printed once before they are put in place.
    Budget::new(length).limit + length as u64
}

pub(crate) struct Budget {
    limit: u64,
    spent: AtomicU64,
}

impl Budget {
    /// The allowance for a block of `length` bytes.
    pub(crate) fn new(length: usize) -> Self {
        Self {
            limit: 4 * length as u64 + (128 * length as u64).min(24 << 20),
            spent: AtomicU64::new(0),
        }
    }

    /// Charges for `count` items of `size` bytes each.
    pub(crate) fn charge(&self, count: usize, size: usize) -> Result<()> {
        let bytes = count as u64 * size as u64;
        if self.spent.fetch_add(bytes, Relaxed) + bytes > self.limit {
            return Err(Error::corrupt("a table needs more memory than its length allows"));
        }
        Ok(())
    }
}
