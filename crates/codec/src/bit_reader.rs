//! Unpacks bits, most significant first.

use std::io::{self, BufRead};

use crate::{Error, Result};

/// Reads bits from a slice or any buffered reader, up to eight bytes ahead.
///
/// [`read`](Self::read) checks everything. A hot loop instead calls [`refill`](Self::refill)
/// once, then [`peek`](Self::peek) and [`skip`](Self::skip) for several codes.
#[derive(Clone, Debug)]
pub struct BitReader<R> {
    source: R,
    /// The next bit is the highest. The bits after the first `available` are zeros or later input.
    register: u64,
    available: u32,
    bytes_taken: u64,
}

impl<R: BufRead> BitReader<R> {
    /// A reader at the start of `source`.
    pub fn new(source: R) -> Self {
        Self { source, register: 0, available: 0, bytes_taken: 0 }
    }

    /// Reads `count` bits, at most 56.
    ///
    /// # Errors
    /// If reading fails, or the input ends first. That error names `part`.
    #[inline]
    pub fn read(&mut self, count: u32, part: &str) -> Result<u64> {
        if self.available < count {
            self.refill()?;
            if self.available < count {
                return Err(Error::truncated(part).at(self.bytes_taken));
            }
        }
        let value = self.peek(count);
        self.skip(count);
        Ok(value)
    }

    /// Makes at least 56 bits available, or all that are left.
    ///
    /// # Errors
    /// If reading fails.
    #[inline]
    pub fn refill(&mut self) -> Result<()> {
        let word = match self.source.fill_buf() {
            Ok(bytes) => bytes.first_chunk().copied(),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => None,
            Err(error) => return Err(error.into()),
        };
        let Some(word) = word else { return self.refill_bytewise() };
        let whole_bytes = (63 - self.available) / 8;
        self.register |= u64::from_be_bytes(word) >> self.available;
        self.available |= 56;
        self.source.consume(whole_bytes as usize);
        self.bytes_taken += u64::from(whole_bytes);
        Ok(())
    }

    // Inlined so that a hot loop can keep the reader in registers.
    #[inline]
    fn refill_bytewise(&mut self) -> Result<()> {
        while self.available < 56 {
            let byte = match self.source.fill_buf() {
                Ok([]) => break,
                Ok([byte, ..]) => *byte,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
            };
            self.register |= u64::from(byte) << (56 - self.available);
            self.available += 8;
            self.source.consume(1);
            self.bytes_taken += 1;
        }
        Ok(())
    }

    /// The number of bits that can be skipped without a refill.
    #[inline]
    pub fn available(&self) -> u32 {
        self.available
    }

    /// The next `count` bits, at most 56. After a refill, bits past the input's end are zeros.
    #[inline]
    pub fn peek(&self, count: u32) -> u64 {
        self.register >> 1 >> (63 - count)
    }

    /// Drops `count` bits, at most [`available`](Self::available).
    #[inline]
    pub fn skip(&mut self, count: u32) {
        debug_assert!(count <= self.available);
        self.register <<= count;
        self.available -= count;
    }

    /// The number of bits read or skipped so far.
    #[inline]
    pub fn bit_position(&self) -> u64 {
        self.bytes_taken * 8 - u64::from(self.available)
    }

    /// Checks that no whole byte is left, so that a decoder never ignores data silently.
    ///
    /// # Errors
    /// If a whole byte is left, or reading fails.
    pub fn expect_end(mut self) -> Result<()> {
        self.refill()?;
        if self.available < 8 {
            return Ok(());
        }
        let offset = self.bit_position().div_ceil(8);
        Err(Error::corrupt("trailing bytes follow the end of the stream").at(offset))
    }
}
