//! The trait that lets methods chain.

use std::io::{BufRead, Write};

use crate::{Limit, Result};

/// A reversible method with its options set.
///
/// One-pass methods run their streams in constant memory; the others read all input first.
/// Neither method flushes `output`.
pub trait Stage: Send + Sync {
    /// Encodes all of `input`.
    ///
    /// # Errors
    /// If reading or writing fails, or the format cannot hold the input.
    fn encode_stream(&self, input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()>;

    /// Decodes all of `input`, writing no more than `limit` allows.
    ///
    /// # Errors
    /// If reading or writing fails, the input is damaged or cut, or the output passes `limit`.
    fn decode_stream(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
    ) -> Result<()>;

    /// Checks the length of an input that is known before it is read, as a regular file's is.
    ///
    /// # Errors
    /// If the format cannot hold that many bytes.
    fn check_input_len(&self, _length: u64) -> Result<()> {
        Ok(())
    }

    /// The same for an input that is to be decoded.
    ///
    /// # Errors
    /// If no encoding has that many bytes.
    fn check_encoded_len(&self, _length: u64) -> Result<()> {
        Ok(())
    }

    /// Encodes a slice.
    ///
    /// # Errors
    /// If the format cannot hold it.
    fn encode(&self, mut input: &[u8]) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.encode_stream(&mut input, &mut output)?;
        Ok(output)
    }

    /// Decodes a slice into no more bytes than `limit` allows.
    ///
    /// # Errors
    /// If it is damaged or cut, or the output passes `limit`.
    fn decode(&self, mut input: &[u8], limit: Limit) -> Result<Vec<u8>> {
        let mut output = Vec::new();
        self.decode_stream(&mut input, &mut output, limit)?;
        Ok(output)
    }
}
