//! The symbols of the text and their codes. Every symbol of the table occurs,
//! so the distinct steps are the table.

pub use crate::step::{Kind, Step};
use crate::{Limit, Result, STAGE, decoder};

/// Decodes `input`, showing each step to `watch`.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(mut input: &[u8], limit: Limit, watch: impl FnMut(Step)) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    decoder::decode(&mut input, &mut text, limit, watch).map_err(|error| error.in_stage(STAGE))?;
    Ok(text)
}
