//! The narrowing interval, symbol by symbol.

use codec::Sink;

pub use crate::step::Step;
use crate::{Arithmetic, Limit, Result};

/// Decodes `input`, showing each step to `watch`.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(
    stage: &Arithmetic,
    mut input: &[u8],
    limit: Limit,
    watch: impl FnMut(Step),
) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    stage.decode_watched(&mut input, Sink::new(&mut output, limit), watch).map(|()| output)
}
