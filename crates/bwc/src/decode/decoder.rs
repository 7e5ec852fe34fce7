//! The decoder as a `Read`.

use std::fmt;
use std::io::{self, BufRead, Read};

use super::decompress::Decompress;
use crate::Result;
use crate::options::DecodeOptions;

/// Decompresses one or more joined `.bwc` files, in one pass.
///
/// It returns every block that comes before an error, and then the error. Truncation is an error,
/// and so is anything after the end other than zeros or another `.bwc` file. `Error::from` recovers
/// the [`Error`](crate::Error) inside an `io::Error`. As a `BufRead`, it lends out blocks without
/// copying them.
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
pub struct Decoder<R: Read>(adapters::Reader<Decompress, R>);

impl<R: Read> Decoder<R> {
    /// A decoder with the default options.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, &DecodeOptions::new())
    }

    /// A decoder with threads or limits.
    pub fn with_options(reader: R, options: &DecodeOptions) -> Self {
        Self::starting_at(reader, 0, options)
    }

    /// A decoder that starts at byte `start` of the content, as [`Decompress::starting_at`] does.
    pub fn starting_at(reader: R, start: u64, options: &DecodeOptions) -> Self {
        Self(adapters::Reader::with_core(Decompress::starting_at(start, options), reader))
    }

    /// Decodes and checks whatever has not been read.
    ///
    /// # Errors
    /// Fails if the reader or [`Decompress::run`] does. After `WouldBlock` or `TimedOut`, call it
    /// again.
    pub fn try_finish(&mut self) -> Result<()> {
        self.0.try_finish()
    }

    /// Calls [`try_finish`](Self::try_finish), and returns the reader.
    ///
    /// # Errors
    /// The same as for `try_finish`.
    pub fn finish(self) -> Result<R> {
        self.0.finish()
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        self.0.get_ref()
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.0.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.0.consume(count);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}

impl<R: Read> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Decoder").field(self.0.core()).finish()
    }
}
