//! The decoder as a `Read`.

use std::fmt;
use std::io::{self, BufRead, Read};

use codec::Result;

use super::decompress::Decompress;
use crate::options::DecodeOptions;

/// Decompresses all the bzip2 streams that a reader holds, as [`Decompress::joined`] does.
///
/// The reader needs no buffer, and is read ahead. After `WouldBlock` or `TimedOut`, call again.
/// [`Error::from`](crate::Error) turns an error of `read` back into this crate's.
///
/// ```
/// use std::io::Read;
///
/// let mut file = bz2::compress(b"text", &bz2::Options::new())?;
/// let length = file.len() as u64;
/// file.extend(b"and a signature");
///
/// let options = bz2::DecodeOptions::new().ignore_garbage(true);
/// let mut decoder = bz2::Decoder::with_options(&file[..], &options);
/// let mut text = String::new();
/// decoder.read_to_string(&mut text)?;
/// assert_eq!((text.as_str(), decoder.trailing_garbage()), ("text", Some(length)));
/// # Ok::<(), bz2::Error>(())
/// ```
pub struct Decoder<R>(Box<adapters::Reader<Decompress, R>>);

impl<R: Read> Decoder<R> {
    /// A decoder with the default options.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, &DecodeOptions::new())
    }

    /// A decoder with `options`. Nothing is read yet.
    pub fn with_options(reader: R, options: &DecodeOptions) -> Self {
        Self(Box::new(adapters::Reader::new(reader, options)))
    }

    /// Once the end is reached: the offset of any bytes that follow the last stream. They are
    /// zeros, unless the options ignore garbage.
    pub fn trailing_garbage(&self) -> Option<u64> {
        self.0.core().trailing_garbage()
    }

    /// See [`Decompress::unread_block`].
    pub fn unread_block(&self) -> Option<u64> {
        self.0.core().unread_block()
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        self.0.get_ref()
    }

    /// The reader. Reading from it would corrupt the stream.
    pub fn get_mut(&mut self) -> &mut R {
        self.0.get_mut()
    }

    /// Checks whatever has not been read.
    ///
    /// # Errors
    /// Fails if the reader or [`Decompress::run`] does. After `WouldBlock` or `TimedOut`, call it
    /// again.
    pub fn try_finish(&mut self) -> Result<()> {
        self.0.try_finish()
    }

    /// Checks whatever has not been read, and returns the reader. To stop early without waiting,
    /// drop the decoder instead.
    ///
    /// # Errors
    /// The same as for [`try_finish`](Self::try_finish).
    pub fn finish(self) -> Result<R> {
        self.0.finish()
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

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
