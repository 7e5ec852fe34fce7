//! What a filter has to provide.

use std::fmt::{Debug, Display};

use blocks::Pool;
use codec::{Error, Result};

use crate::survey::Survey;

/// The longest block that a filter takes on: 2^31 - 1 bytes.
const MAX_LEN: usize = i32::MAX as usize;

/// A filter with its settings. Callers use [`encode`](Self::encode) and [`decode`](Self::decode).
pub trait Filter: Copy + Debug + Sync + 'static {
    /// What the decoder needs besides the filtered block. It displays as a line of a listing.
    type Record<'a>: Display;

    /// Proposes the settings that may help on the surveyed block. Only compressing a sample shows
    /// whether they do.
    fn propose(survey: &Survey) -> Vec<Self>;

    /// Filters any `block` without making it longer, and appends the record to `fields`. `None` means
    /// that the block is as it was. The result does not depend on `pool`.
    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, pool: &Pool) -> Option<()>;

    /// Takes a record from `input`, for a block of `length` bytes before the filter. Also returns
    /// the length after the filter, which is no greater.
    ///
    /// # Errors
    /// If the record is cut short or malformed.
    fn read<'a>(input: &mut &'a [u8], length: usize) -> Result<(Self::Record<'a>, usize)>;

    /// Brings `block`, which must have the length after the filter, back to its `length` bytes.
    ///
    /// # Errors
    /// If the record and the block do not fit together.
    fn undo(
        record: Self::Record<'_>,
        block: &mut Vec<u8>,
        length: usize,
        pool: &Pool,
    ) -> Result<()>;

    /// Filters `block` and returns the record, or leaves the block alone and returns `None`.
    fn encode(self, block: &mut Vec<u8>, pool: &Pool) -> Option<Vec<u8>> {
        let mut record = Vec::new();
        if block.len() > MAX_LEN {
            return None;
        }
        self.apply(block, &mut record, pool).map(|()| record)
    }

    /// Restores the `length` bytes that `block` had before it was filtered.
    ///
    /// # Errors
    /// If the record is malformed, or does not fit the block. Not all damage is noticed.
    fn decode(mut record: &[u8], block: &mut Vec<u8>, length: usize, pool: &Pool) -> Result<()> {
        let (record, filtered_len) = Self::read(&mut record, length)?;
        if block.len() != filtered_len {
            return Err(Error::corrupt("a filter's record belongs to a block of another length"));
        }
        Self::undo(record, block, length, pool)?;
        match block.len() == length {
            true => Ok(()),
            false => Err(Error::corrupt("a filter does not fill its block")),
        }
    }
}
