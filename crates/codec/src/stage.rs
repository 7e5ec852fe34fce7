//! The trait that lets methods chain.

use std::io::{BufRead, Write};

use crate::{Limit, Result};

/// A reversible method with its options set.
///
/// One-pass methods run their streams in constant memory; the others read all input first.
/// Neither method flushes `output`.
pub trait Stage: Send + Sync {
    /// Encodes all of `input`.
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()>;

    /// Decodes all of `input`, writing no more than `limit` allows.
    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()>;

    /// Encodes a slice.
    fn encode(&self, mut input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.encode_stream(&mut input, &mut output)?;
        Ok(output)
    }

    /// Decodes a slice into no more bytes than `limit` allows.
    fn decode(&self, mut input: &[u8], limit: Limit) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.decode_stream(&mut input, &mut output, limit)?;
        Ok(output)
    }
}
