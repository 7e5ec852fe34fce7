//! The encoder as a `Write`.

use std::fmt;
use std::io::{self, Write};

use super::compress::Compress;
use crate::Result;
use crate::options::Options;
use crate::timings::Timings;

/// Compresses what is written to it.
///
/// Call [`finish`](Self::finish) at the end. An encoder that is merely dropped writes nothing more
/// and leaves a file that decoders report as cut short. [`flush`](Write::flush) writes out all
/// input so far, so that it can be decoded. A flush after every line of a log gives a file about as
/// large as gzip's would be.
///
/// ```
/// use std::io::Write;
///
/// let mut encoder = bwc::Encoder::new(Vec::new(), &bwc::Options::new());
/// for verse in 1..=99 {
///     writeln!(encoder, "{verse} bottles of beer on the wall")?;
/// }
/// let packed = encoder.finish()?;
/// assert!(bwc::decompress(&packed, bwc::Limit::NONE)?.starts_with(b"1 bottles"));
/// # Ok::<(), bwc::Error>(())
/// ```
pub struct Encoder<W: Write>(adapters::Writer<Compress, W>);

impl<W: Write> Encoder<W> {
    /// An encoder in front of `writer`.
    pub fn new(writer: W, options: &Options) -> Self {
        Self(adapters::Writer::new(writer, options))
    }

    /// Writes the last blocks and the end record, and flushes the writer.
    ///
    /// # Errors
    /// Fails if the writer or [`Compress::run`] does. After `WouldBlock` or `TimedOut`, call it
    /// again.
    pub fn try_finish(&mut self) -> Result<()> {
        self.0.try_finish()
    }

    /// Calls [`try_finish`](Self::try_finish), and returns the writer.
    ///
    /// # Errors
    /// The same as for `try_finish`.
    pub fn finish(self) -> Result<W> {
        self.0.finish()
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        self.0.get_ref()
    }

    /// Where the time went, for the blocks written so far.
    pub fn timings(&self) -> &Timings {
        self.0.core().timings()
    }

    /// Calls `report` after each block with the number of original bytes that are done.
    pub fn on_progress(&mut self, report: impl FnMut(u64) + Send + 'static) {
        self.0.core_mut().on_progress(report);
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Encoder").field(self.0.core()).finish()
    }
}
