//! The `lzw` stage.

use std::io::{BufRead, Write};

use crate::options::Layout;
use crate::{Alphabet, Limit, Result, Stage, Width, decoder, encoder};

pub(crate) const STAGE: &str = "lzw";

/// The `lzw` stage. The stream does not record the options, so decoding needs the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Lzw {
    /// The number of bits in a code.
    pub width: Width,
    /// The strings that the table starts with.
    pub alphabet: Alphabet,
}

impl Lzw {
    /// The stage with these options.
    pub const fn new(width: Width, alphabet: Alphabet) -> Self {
        Self { width, alphabet }
    }
}

impl From<&Lzw> for Layout {
    fn from(stage: &Lzw) -> Self {
        let (width, codes) = (stage.width.bits(), 1 << stage.width.bits());
        match stage.alphabet {
            Alphabet::Bytes => Self { width, letters: 256, strings: 257..codes, end: 256 },
            Alphabet::Ascii => {
                Self { width, letters: 128, strings: 128..codes - 1, end: codes - 1 }
            }
        }
    }
}

impl Stage for Lzw {
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        encoder::encode(self.into(), input, output, |_| {}).map_err(|error| error.in_stage(STAGE))
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        decoder::decode(self.into(), input, output, limit, |_| {})
            .map_err(|error| error.in_stage(STAGE))
    }
}

/// Codes `input` as algs4 does, with twelve-bit codes.
///
/// # Errors
/// Never. It returns a `Result` only so that all stages have the same signature.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    Lzw::default().encode(input)
}

/// Undoes [`encode`], giving no more bytes than `limit` allows.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    Lzw::default().decode(input, limit)
}
