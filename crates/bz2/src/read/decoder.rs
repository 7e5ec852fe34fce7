//! The `Read` adapter.

use std::fmt;
use std::io::{self, BufRead, Read};

use super::block::{Block, BlockReader};
use super::framing::{Framing, Next};
use super::input::{Input, Window};
use super::scouts::Scouts;
use crate::failure::Failure;
use crate::{DecodeOptions, Limit, Result, STAGE, Threads};

/// Decompresses all the bzip2 streams that a reader holds. The reader needs no buffer.
///
/// No byte of a block is handed out before its CRC has passed, and errors come after all the
/// blocks before them. [`Error::from`](crate::Error) turns an error of `read` back into this
/// crate's. Its kind is [`Unsupported`](crate::ErrorKind::Unsupported) only if the input is not
/// bzip2 at all; damage is `Corrupt`, and a cut, or no input, is `Truncated`.
///
/// ```
/// use std::io::Read;
///
/// let mut file = bz2::compress(b"text", &bz2::Options::new())?;
/// let length = file.len() as u64;
/// file.extend(b"and a signature");
///
/// let mut decoder = bz2::Decoder::new(&file[..]);
/// let mut text = String::new();
/// decoder.read_to_string(&mut text)?;
/// assert_eq!((text.as_str(), decoder.trailing_garbage()), ("text", Some(length)));
/// # Ok::<(), bz2::Error>(())
/// ```
pub struct Decoder<R> {
    reader: R,
    blocks: Box<Blocks>,
}

/// Everything that does not depend on the reader's type.
struct Blocks {
    window: Window,
    framing: Framing,
    reader: BlockReader,
    scouts: Option<Scouts>,
    current: Block,
    length: u64,
    limit: Limit,
    state: State,
}

enum State {
    Reading,
    Ended { garbage: Option<u64> },
    Failed(Failure),
}

impl<R: Read> Decoder<R> {
    /// A decoder with the default options.
    pub fn new(reader: R) -> Self {
        Self::with_options(reader, &DecodeOptions::new())
    }

    /// A decoder with `options`. Nothing is read yet.
    pub fn with_options(reader: R, options: &DecodeOptions) -> Self {
        let blocks = Blocks {
            window: Window::default(),
            framing: Framing::default(),
            reader: BlockReader::default(),
            scouts: (options.threads > Threads::ONE).then(|| Scouts::new(options.threads)),
            current: Block::default(),
            length: 0,
            limit: options.limit,
            state: State::Reading,
        };
        Self { reader, blocks: Box::new(blocks) }
    }

    /// Once the end is reached: the offset of any bytes that follow the last stream. They are
    /// ignored, as bzip2 ignores them.
    pub fn trailing_garbage(&self) -> Option<u64> {
        match self.blocks.state {
            State::Ended { garbage } => garbage,
            State::Reading | State::Failed(_) => None,
        }
    }

    /// The reader.
    pub fn get_ref(&self) -> &R {
        &self.reader
    }

    /// Checks whatever has not been read, and returns the reader. To stop early without waiting,
    /// drop the decoder instead.
    pub fn finish(mut self) -> Result<R> {
        while !self.blocks.unread(&mut self.reader)?.is_empty() {
            self.blocks.current.discard();
        }
        Ok(self.reader)
    }
}

impl Blocks {
    fn unread(&mut self, reader: &mut dyn Read) -> Result<&[u8]> {
        if self.current.is_spent() {
            match &self.state {
                State::Reading => self.advance(reader).map_err(|error| {
                    let error = error.in_stage(STAGE);
                    self.current.discard();
                    self.state = State::Failed(Failure::of(&error));
                    error
                })?,
                State::Ended { .. } => {}
                State::Failed(failure) => return Err(failure.again()),
            }
        }
        self.current.unread()
    }

    fn advance(&mut self, reader: &mut dyn Read) -> Result<()> {
        let input = &mut Input::new(&mut self.window, reader);
        match self.framing.next(input)? {
            Next::Block { capacity } => {
                let block = &mut self.current;
                if !self.scouts.as_mut().is_some_and(|scouts| scouts.fetch(input, capacity, block))
                {
                    self.reader.read(input, capacity, block)?;
                }
                self.framing.count(block.crc());
                self.length += block.len();
                self.limit.check(self.length)?;
            }
            Next::End => self.state = State::Ended { garbage: None },
            Next::Garbage { offset } => self.state = State::Ended { garbage: Some(offset) },
        }
        Ok(())
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        Ok(self.blocks.unread(&mut self.reader)?)
    }

    fn consume(&mut self, count: usize) {
        self.blocks.current.consume(count);
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder").finish_non_exhaustive()
    }
}
