//! The code and the tree at each symbol.

use codec::Sink;

pub use crate::step::{Leaf, Step, Symbol};
use crate::{AdaptiveHuffman, Limit, Result};

/// Decodes `input`, showing each step to `watch`.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(
    stage: &AdaptiveHuffman,
    input: &[u8],
    limit: Limit,
    watch: impl FnMut(Step),
) -> Result<Vec<u8>> {
    let mut decoded = Vec::new();
    stage.decode_watched(&mut { input }, Sink::new(&mut decoded, limit), Some(watch))?;
    Ok(decoded)
}
