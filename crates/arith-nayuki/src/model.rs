//! What the coder needs to know about an alphabet.

use std::ops::Range;

use codec::{Bound, ErrorKind};

use crate::{Error, Result};

/// The largest sum of counts: 2^30 + 2, the narrowest that the coder's interval gets.
pub const MAX_TOTAL: u32 = (1 << 30) + 2;

/// Shares the counts `0..total` among symbols, a contiguous span each.
pub trait Model {
    /// The sum of all counts, from 1 to [`MAX_TOTAL`].
    fn total(&self) -> u32;

    /// The counts that belong to `symbol`: none if it cannot occur.
    fn span(&self, symbol: usize) -> Range<u32>;

    /// The symbol whose span holds `count`, which is below the total, and that span.
    fn find(&self, count: u32) -> (usize, Range<u32>);
}

#[inline]
pub(crate) fn check_total(total: u64) -> Result<u32> {
    if total <= u64::from(MAX_TOTAL) { Ok(total as u32) } else { Err(too_many(total)) }
}

#[cold]
fn too_many(total: u64) -> Error {
    let message = format!("the symbol counts add up to more than the coder's limit of {MAX_TOTAL}");
    Error::new(ErrorKind::LimitExceeded(Bound::Format), message).with_value(total)
}
