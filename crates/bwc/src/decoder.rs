//! The `Read` adapter: reads records ahead, and hands out their blocks in order.

use std::fmt;
use std::io::{self, BufRead, Read};

use crate::records::Records;
use crate::unpacking::{Unpacking, read_buffered};
use crate::{DecodeOptions, Error, Limit, Result, echo};

/// Decompresses one or more joined `.bwc` files, in one pass.
///
/// It gives every block before a fault, and then the fault. A cut, or anything but another `.bwc`
/// file after the end, is a fault. `Error::from` recovers the [`Error`] inside an `io::Error`.
/// As a `BufRead` it lends out whole blocks, without a copy.
///
/// ```
/// use std::io::BufRead;
///
/// let options = bwc::Options::new();
/// let joined = [bwc::compress(b"one\n", &options)?, bwc::compress(b"two\n", &options)?].concat();
/// let lines: Vec<String> = bwc::Decoder::new(&joined[..]).lines().collect::<Result<_, _>>()?;
/// assert_eq!(lines, ["one", "two"]);
/// # Ok::<(), bwc::Error>(())
/// ```
pub struct Decoder<R: Read> {
    records: Records<R>,
    unpacking: Unpacking,
    limit: Limit,
    /// Original bytes in the blocks submitted so far.
    submitted: u64,
    /// Bytes at the end of the current block that are yet to be handed out.
    unread: usize,
    /// Bytes to pass over before the next one is handed out.
    skipping: u64,
    /// How the input ended. An error waits here until the blocks before it are out.
    outcome: Option<Result<()>>,
    failure: Option<Error>,
}

impl<R: Read> Decoder<R> {
    /// A decoder with the default options.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, &DecodeOptions::new())
    }

    /// A decoder with threads or limits.
    pub fn with_options(reader: R, options: &DecodeOptions) -> Self {
        Self {
            records: Records::new(reader),
            unpacking: Unpacking::new(options),
            limit: options.limit,
            submitted: 0,
            unread: 0,
            skipping: 0,
            outcome: None,
            failure: None,
        }
    }

    /// A decoder that starts at byte `start` of the content. It reads past the blocks before that
    /// without decoding them, which is the best that a pipe allows.
    pub fn starting_at(reader: R, start: u64, options: &DecodeOptions) -> Self {
        Self { skipping: start, ..Self::with_options(reader, options) }
    }

    /// Decodes and checks whatever has not been read, and returns the reader.
    pub fn finish(mut self) -> Result<R> {
        while self.next_block()? {}
        Ok(self.records.source.reader.into_inner())
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        self.records.source.reader.get_ref()
    }

    /// Moves to the next block. False at the end.
    fn next_block(&mut self) -> Result<bool> {
        if let Some(failure) = &self.failure {
            return Err(echo(failure));
        }
        self.unread = 0;
        self.advance().inspect_err(|error| self.failure = Some(echo(error)))
    }

    fn advance(&mut self) -> Result<bool> {
        while self.outcome.is_none() && !self.unpacking.is_full() {
            self.outcome = self.read_ahead().unwrap_or_else(|error| Some(Err(error)));
        }
        if !self.unpacking.advance()? {
            return self.outcome.replace(Ok(())).transpose().map(|_| false);
        }
        self.unread = self.unpacking.block().len() - std::mem::take(&mut self.skipping) as usize;
        Ok(true)
    }

    /// Submits or skips one block, or gives the outcome if none is left.
    fn read_ahead(&mut self) -> Result<Option<Result<()>>> {
        let Some((header, offset)) = self.records.next_block()? else { return Ok(Some(Ok(()))) };
        let source = &mut self.records.source;
        if self.submitted == 0 && self.skipping >= header.length {
            self.skipping -= header.length;
            source.bytes(header.payload_size, "block", &mut Vec::new())?;
        } else {
            self.submitted += header.length;
            self.limit.check(self.submitted)?;
            self.unpacking.submit(header, offset, source)?;
        }
        Ok(None)
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread == 0 {
            self.next_block()?;
        }
        let block = self.unpacking.block();
        Ok(&block[block.len() - self.unread..])
    }

    fn consume(&mut self, count: usize) {
        self.unread = self.unread.saturating_sub(count);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        read_buffered(self, buffer)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").field("limit", &self.limit).finish_non_exhaustive()
    }
}
