//! Adapters that implement `Read` by pulling input from an inner reader through a core.

use std::fmt;
use std::io::{self, BufRead, Read};

use codec::{Core, Flush, Result, Status, Sticky, Streams};

use crate::transient::keep_if_lasting;

/// Large enough to need few system calls, and small enough to stay in the processor's cache.
const READ_AHEAD: usize = 128 << 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    Reading,
    InputEnded,
    StreamEnded,
}

/// Reads the output of a core whose input is a `BufRead`. It consumes only the bytes that the core
/// takes.
///
/// When the inner reader fails, even temporarily, the blocks that other threads hold are returned
/// before the error. A reader that may stall should therefore have a timeout, or be non-blocking.
pub struct BufReader<C, R> {
    core: C,
    reader: R,
    phase: Phase,
    failure: Sticky,
}

impl<C: Core, R: BufRead> BufReader<C, R> {
    /// An adapter for one stream. After it, `reader` is at the first byte that follows.
    pub fn new(reader: R, options: &C::Options) -> Self {
        Self::with_core(C::open(options, Streams::One), reader)
    }

    /// An adapter around an existing core.
    pub fn with_core(core: C, reader: R) -> Self {
        Self { core, reader, phase: Phase::Reading, failure: Sticky::default() }
    }

    /// Processes the rest of the stream, and discards the output.
    ///
    /// # Errors
    /// Fails if the core or the reader does. After `WouldBlock` or `TimedOut`, call it again.
    pub fn try_finish(&mut self) -> Result<()> {
        while let count @ 1.. = self.fill()?.len() {
            self.core.consume(count);
        }
        Ok(())
    }

    /// Calls [`try_finish`](Self::try_finish), and returns the reader.
    ///
    /// # Errors
    /// The same as for `try_finish`.
    pub fn finish(mut self) -> Result<R> {
        self.try_finish().map(|()| self.reader)
    }

    fn fill(&mut self) -> Result<&[u8]> {
        while self.core.output().is_empty() && self.phase != Phase::StreamEnded {
            // Try the core first, because the reader may block and the stream may need no more
            // input.
            let flush = if self.phase == Phase::Reading { Flush::None } else { Flush::Finish };
            let mut status = self.core.feed(&mut &[][..], flush)?;
            if status == Status::NeedsInput && self.phase == Phase::Reading {
                status = self.feed_from_reader()?;
            } else if status == Status::NeedsInput {
                return Err(codec::Error::truncated("the stream"));
            }
            if status == Status::StreamEnd {
                self.phase = Phase::StreamEnded;
            }
        }
        Ok(self.core.output())
    }

    fn feed_from_reader(&mut self) -> Result<Status> {
        let available = self.failure.check().and_then(|()| match self.reader.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => Ok(None),
            outcome => keep_if_lasting(&mut self.failure, outcome).map(Some),
        });
        match available {
            Ok(None) => Ok(Status::NeedsInput),
            Ok(Some([])) => {
                self.phase = Phase::InputEnded;
                Ok(Status::NeedsInput)
            }
            Ok(Some(mut input)) => {
                let offered = input.len();
                let status = self.core.feed(&mut input, Flush::None);
                let taken = offered - input.len();
                self.reader.consume(taken);
                status
            }
            Err(error) => match self.core.feed(&mut &[][..], Flush::InFlight)? {
                Status::NeedsInput => Err(error),
                status => Ok(status),
            },
        }
    }
}

impl<C, R> BufReader<C, R> {
    /// The core.
    pub fn core(&self) -> &C {
        &self.core
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        &self.reader
    }

    /// The reader. Reading from it in the middle of the stream would corrupt that.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.reader
    }

    /// The core and the reader, as they are.
    pub fn into_parts(self) -> (C, R) {
        (self.core, self.reader)
    }
}

impl<C: Core, R: BufRead> BufRead for BufReader<C, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.fill()?)
    }

    fn consume(&mut self, count: usize) {
        self.core.consume(count.min(self.core.output().len()));
    }
}

impl<C: Core, R: BufRead> Read for BufReader<C, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let count = self.fill()?.read(buffer)?;
        self.core.consume(count);
        Ok(count)
    }
}

impl<C, R> fmt::Debug for BufReader<C, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BufReader").field("failure", &self.failure).finish_non_exhaustive()
    }
}

/// Reads the output of a core whose input is all of a `Read`. It is a [`BufReader`] with a buffer
/// of its own.
pub struct Reader<C, R>(BufReader<C, io::BufReader<R>>);

impl<C: Core, R: Read> Reader<C, R> {
    /// An adapter for all of `reader`. A decoder reads joined streams as one.
    pub fn new(reader: R, options: &C::Options) -> Self {
        Self::with_core(C::open(options, Streams::Joined), reader)
    }

    /// An adapter around an existing core.
    pub fn with_core(core: C, reader: R) -> Self {
        Self(BufReader::with_core(core, io::BufReader::with_capacity(READ_AHEAD, reader)))
    }

    /// Processes the rest of the stream, and discards the output.
    ///
    /// # Errors
    /// Fails if the core or the reader does. After `WouldBlock` or `TimedOut`, call it again.
    pub fn try_finish(&mut self) -> Result<()> {
        self.0.try_finish()
    }

    /// Calls [`try_finish`](Self::try_finish), and returns the reader.
    ///
    /// # Errors
    /// The same as for `try_finish`.
    pub fn finish(self) -> Result<R> {
        self.0.finish().map(io::BufReader::into_inner)
    }
}

impl<C, R> Reader<C, R> {
    /// The core.
    pub fn core(&self) -> &C {
        self.0.core()
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        self.0.get_ref().get_ref()
    }

    /// The reader. Reading from it would corrupt the stream.
    pub fn get_mut(&mut self) -> &mut R {
        self.0.get_mut().get_mut()
    }

    /// The core and the reader, as they are. Bytes that were read ahead are lost.
    pub fn into_parts(self) -> (C, R) {
        let (core, reader) = self.0.into_parts();
        (core, reader.into_inner())
    }
}

impl<C: Core, R: Read> BufRead for Reader<C, R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

impl<C: Core, R: Read> Read for Reader<C, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<C, R> fmt::Debug for Reader<C, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Reader").field(&self.0).finish()
    }
}
