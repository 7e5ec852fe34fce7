//! The arithmetic encoder, which turns symbols into bits.

use std::io::Write;
use std::ops::Range;

use codec::BitWriter;

use crate::interval::Interval;
use crate::{Error, MAX_TOTAL, Model, Result};

/// Codes symbols into a buffer, each by the model that comes with it.
#[derive(Clone, Debug)]
pub struct Encoder {
    interval: Interval,
    bits: BitWriter,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder {
    /// An encoder with an empty buffer.
    pub fn new() -> Self {
        Self { interval: Interval::WHOLE, bits: BitWriter::new() }
    }

    /// Codes `symbol`.
    ///
    /// # Errors
    /// If `model` gives it no counts.
    #[inline]
    pub fn encode(&mut self, model: &impl Model, symbol: usize) -> Result<()> {
        let (counts, total) = (model.span(symbol), model.total());
        if counts.is_empty() || counts.end > total || total > MAX_TOTAL {
            return Err(uncodable(symbol, counts, total));
        }
        self.encode_counts(&counts, total);
        Ok(())
    }

    #[inline]
    pub(crate) fn encode_counts(&mut self, counts: &Range<u32>, total: u32) {
        self.interval.narrow(&self.interval.share(counts, total)).write_to(&mut self.bits);
    }

    /// Moves the whole bytes so far to `output`, so that a long stream needs no long buffer.
    ///
    /// # Errors
    /// If writing fails.
    pub fn drain(&mut self, output: &mut dyn Write) -> Result<()> {
        self.bits.drain(output)
    }

    /// Ends the stream and returns the bytes not yet drained.
    ///
    /// The stream records neither its length nor its number of symbols. Without its last few bytes
    /// it may be a valid encoding of other symbols, so a format that must detect every truncation
    /// has to store the length.
    pub fn finish(mut self) -> Vec<u8> {
        self.bits.write(1, 1);
        (self.interval.unwritten()..self.interval.pending).for_each(|_| self.bits.write(0, 1));
        self.bits.finish()
    }
}

#[cold]
fn uncodable(symbol: usize, counts: Range<u32>, total: u32) -> Error {
    let message = format!("symbol {symbol} cannot be coded with the counts {counts:?} of {total}");
    Error::invalid_option(message).with_value(symbol as u64)
}
