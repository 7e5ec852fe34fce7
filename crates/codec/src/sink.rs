//! Buffered output that honours a [`Limit`].

use std::io::Write;

use crate::{Limit, Result};

const BUFFER: usize = 64 << 10;

/// The output buffer of a streaming decoder. It holds at most 64 KiB, however long a run it is
/// given, and never writes a byte beyond the limit.
pub struct Sink<'a> {
    output: &'a mut dyn Write,
    buffer: Vec<u8>,
    passed_on: u64,
    limit: Limit,
}

impl<'a> Sink<'a> {
    /// A sink in front of `output`. Call [`finish`](Self::finish) to pass on the last bytes.
    pub fn new(output: &'a mut dyn Write, limit: Limit) -> Self {
        Self { output, buffer: Vec::new(), passed_on: 0, limit }
    }

    /// Appends one byte.
    ///
    /// # Errors
    /// If writing fails, or the output passes its limit.
    #[inline]
    pub fn push(&mut self, byte: u8) -> Result<()> {
        if self.buffer.len() == BUFFER {
            self.drain()?;
        }
        self.buffer.push(byte);
        Ok(())
    }

    /// Appends `bytes`.
    ///
    /// # Errors
    /// If writing fails, or the output passes its limit.
    #[inline]
    pub fn extend(&mut self, bytes: &[u8]) -> Result<()> {
        if bytes.len() > BUFFER - self.buffer.len() {
            self.drain()?;
            if bytes.len() >= BUFFER {
                self.count(bytes.len())?;
                return Ok(self.output.write_all(bytes)?);
            }
        }
        self.buffer.extend_from_slice(bytes);
        Ok(())
    }

    /// Appends `byte`, `count` times.
    ///
    /// # Errors
    /// If writing fails, or the output passes its limit.
    #[inline]
    pub fn repeat(&mut self, byte: u8, mut count: u64) -> Result<()> {
        while count > (BUFFER - self.buffer.len()) as u64 {
            self.limit.check(self.position().saturating_add(count))?;
            count -= (BUFFER - self.buffer.len()) as u64;
            self.buffer.resize(BUFFER, byte);
            self.drain()?;
        }
        self.buffer.resize(self.buffer.len() + count as usize, byte);
        Ok(())
    }

    /// The number of bytes appended so far.
    #[inline]
    pub fn position(&self) -> u64 {
        self.passed_on + self.buffer.len() as u64
    }

    /// Passes on what is buffered.
    ///
    /// # Errors
    /// If writing fails, or the output passes its limit.
    pub fn finish(mut self) -> Result<()> {
        self.drain()
    }

    fn drain(&mut self) -> Result<()> {
        self.count(self.buffer.len())?;
        self.output.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }

    fn count(&mut self, length: usize) -> Result<()> {
        self.passed_on += length as u64;
        self.limit.check(self.passed_on)
    }
}
