//! The symbols of the text and their codes, for `bwlab explain`. Every symbol of the table occurs,
//! so the distinct steps are the table.

use crate::{Limit, Result, STAGE, Stage, WordHuffman, decoder};

/// What a code stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// One byte.
    Byte,
    /// A word of the table.
    Word {
        /// Whether it follows another, so that a space before it is implied.
        spaced: bool,
    },
}

/// One code of the text. Encoding and decoding take the same steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<'a> {
    /// A byte or a word.
    pub kind: Kind,
    /// Its bytes, without any implied space.
    pub bytes: &'a [u8],
    /// Its code, in the low bits.
    pub code: u64,
    /// The number of those bits: 0 if the table has one symbol.
    pub code_length: u32,
}

/// Encodes `input`, showing each step to `watch`.
pub fn encode(stage: &WordHuffman, input: &[u8], watch: impl FnMut(Step)) -> Result<Vec<u8>> {
    let encoded = stage.encode(input)?;
    decode(stage, &encoded, Limit::NONE, watch).map(|_| encoded)
}

/// Decodes `input`, showing each step to `watch`.
pub fn decode(
    _stage: &WordHuffman,
    mut input: &[u8],
    limit: Limit,
    watch: impl FnMut(Step),
) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    decoder::decode(&mut input, &mut text, limit, watch).map_err(|error| error.in_stage(STAGE))?;
    Ok(text)
}
