//! The stage, and its two functions on slices.

use std::io::{BufRead, Write};

use codec::{check_len, read_all};

use crate::{Limit, MAX_LEN, Result, Stage, decoder, encoder};

const STAGE: &str = "huff";

/// The `huff` stage. Encoding holds the whole input in memory; decoding streams.
#[derive(Clone, Copy, Debug, Default)]
pub struct Huffman;

impl Stage for Huffman {
    fn check_input_len(&self, length: u64) -> Result<()> {
        check_len(length, MAX_LEN).map_err(|error| error.in_stage(STAGE))
    }

    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        let input = read_all(input, MAX_LEN).map_err(|error| error.in_stage(STAGE))?;
        encoder::encode(&input, output)
    }

    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()> {
        decoder::decode(input, output, limit).map_err(|error| error.in_stage(STAGE))
    }
}

/// Compresses `input`, of at most [`MAX_LEN`] bytes. Empty gives empty.
///
/// # Errors
/// If `input` is longer.
pub fn encode(input: &[u8]) -> Result<Vec<u8>> {
    Huffman.encode(input)
}

/// Undoes [`encode`], giving no more bytes than `limit` allows.
///
/// # Errors
/// If the input is damaged or cut short, or would decode to more than `limit`.
pub fn decode(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    Huffman.decode(input, limit)
}
