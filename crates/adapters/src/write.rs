//! An adapter that implements `Write` by pushing the output of a core into an inner writer.

use std::fmt;
use std::io::{self, Write};

use codec::{Core, Error, Flush, Result, Status, Sticky, Streams};

use crate::transient::{keep_if_lasting, uninterrupted};

/// Passes what is written to it through a core, and writes the result.
///
/// Call [`finish`](Self::finish) at the end. Dropping it writes nothing more, and never blocks.
pub struct Writer<C, W> {
    core: C,
    writer: W,
    failure: Sticky,
}

impl<C: Core, W: Write> Writer<C, W> {
    /// An adapter in front of `writer`. A decoder takes joined streams as one.
    pub fn new(writer: W, options: &C::Options) -> Self {
        Self::with_core(C::open(options, Streams::Joined), writer)
    }

    /// An adapter around an existing core.
    pub fn with_core(core: C, writer: W) -> Self {
        Self { core, writer, failure: Sticky::default() }
    }

    /// Writes all that `flush` asks of the core, and flushes the writer. [`Write::flush`] is this
    /// with [`Flush::Sync`].
    ///
    /// # Errors
    /// Fails if the core or the writer does. After `WouldBlock` or `TimedOut`, call it again.
    pub fn flush_with(&mut self, flush: Flush) -> Result<()> {
        self.drain(&mut &[][..], flush)?;
        keep_if_lasting(&mut self.failure, uninterrupted(|| self.writer.flush()))
    }

    /// Ends the stream, and flushes the writer.
    ///
    /// # Errors
    /// Fails if the core or the writer does. After `WouldBlock` or `TimedOut`, call it again.
    pub fn try_finish(&mut self) -> Result<()> {
        self.flush_with(Flush::Finish)
    }

    /// Calls [`try_finish`](Self::try_finish), and returns the writer.
    ///
    /// # Errors
    /// The same as for `try_finish`.
    pub fn finish(mut self) -> Result<W> {
        self.try_finish().map(|()| self.writer)
    }

    /// Feeds the core and writes its output, until it has no more.
    fn drain(&mut self, input: &mut &[u8], flush: Flush) -> Result<()> {
        self.failure.check()?;
        loop {
            while let waiting @ [_, ..] = self.core.output() {
                let written = uninterrupted(|| match self.writer.write(waiting)? {
                    0 => Err(io::ErrorKind::WriteZero.into()),
                    count => Ok(count),
                });
                self.core.consume(keep_if_lasting(&mut self.failure, written)?);
            }
            if self.core.feed(input, flush)? != Status::HasOutput {
                return Ok(());
            }
        }
    }
}

impl<C, W> Writer<C, W> {
    /// The core.
    pub fn core(&self) -> &C {
        &self.core
    }

    /// The core, to change its settings. Feeding it would corrupt the stream.
    pub fn core_mut(&mut self) -> &mut C {
        &mut self.core
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    /// The writer. Writing to it in the middle of the stream would corrupt that.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.writer
    }

    /// The core and the writer, as they are.
    pub fn into_parts(self) -> (C, W) {
        (self.core, self.writer)
    }
}

impl<C: Core, W: Write> Write for Writer<C, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut rest = bytes;
        let outcome = self.drain(&mut rest, Flush::None);
        match bytes.len() - rest.len() {
            // `Write` may fail only if it consumed nothing. A permanent error is returned by the
            // next call.
            taken @ 1.. => Ok(taken),
            0 if outcome.is_ok() && !bytes.is_empty() => {
                Err(Error::invalid_option("bytes were written after the end of the stream").into())
            }
            0 => Ok(outcome.map(|()| 0)?),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(self.flush_with(Flush::Sync)?)
    }
}

impl<C, W> fmt::Debug for Writer<C, W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("failure", &self.failure).finish_non_exhaustive()
    }
}
