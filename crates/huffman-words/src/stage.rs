//! The `words` stage.

use std::io::{BufRead, Write};

use codec::{check_len, read_all};

use crate::{Limit, MAX_LEN, Result, STAGE, Stage, Top, decoder, encoder};

/// The `words` stage. The encoder holds its whole input; the decoder holds only the table.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct WordHuffman {
    /// Only the encoder needs it.
    pub top: Top,
}

impl WordHuffman {
    /// The stage with `top` words.
    pub const fn new(top: Top) -> Self {
        Self { top }
    }
}

impl Stage for WordHuffman {
    fn check_input_len(&self, length: u64) -> Result<()> {
        check_len(length, MAX_LEN).map_err(|error| error.in_stage(STAGE))
    }

    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        let text = read_all(input, MAX_LEN).map_err(|error| error.in_stage(STAGE))?;
        encoder::encode(&text, self.top, output)
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        decoder::decode(input, output, limit, |_| {}).map_err(|error| error.in_stage(STAGE))
    }
}

/// Codes `input`, of at most [`MAX_LEN`] bytes, with the number of words that suits it best.
///
/// # Errors
/// If `input` is longer.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    WordHuffman::default().encode(input)
}

/// Undoes [`encode`] or any [`WordHuffman`], giving no more bytes than `limit` allows.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    WordHuffman::default().decode(input, limit)
}
