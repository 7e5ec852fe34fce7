//! The runs of a stream.

pub use crate::step::{Run, Step};
use crate::{Limit, Result, RunLength, Stage};

/// Decodes `input`, showing each step to `watch`.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(
    stage: &RunLength,
    input: &[u8],
    limit: Limit,
    watch: impl FnMut(Step),
) -> Result<Vec<u8>> {
    let decoded = stage.decode(input, limit)?;
    stage.list_runs(input, watch).map(|()| decoded)
}
