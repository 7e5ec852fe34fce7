//! Recovers the intact blocks of a damaged file. After an error, decoding resumes at the next block
//! magic after the start of the item that failed.

use std::io::{BufRead, Read, Write};
use std::ops::Range;

use codec::{Core, Error, ErrorKind, Flush, Result, Status, Streams};

use crate::decode::Decompress;
use crate::format::STAGE;
use crate::options::DecodeOptions;

/// What [`recover`] saved and what it could not.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Recovery {
    /// The number of blocks written.
    pub blocks: u64,
    /// The number of bytes written.
    pub saved: u64,
    /// The damaged stretches, in order; none if the input is sound.
    pub lost: Vec<Loss>,
}

impl Recovery {
    /// Whether there was nothing to repair.
    pub fn is_intact(&self) -> bool {
        self.lost.is_empty()
    }
}

/// A stretch of the input from which nothing was saved. The format does not record how many
/// original bytes it stood for.
#[derive(Debug)]
#[non_exhaustive]
pub struct Loss {
    /// Its range in the input. The range is empty if no byte is damaged, as when the file is
    /// truncated between blocks.
    pub input: Range<u64>,
    /// The number of bytes written before it: where the gap in the output is.
    pub output_offset: u64,
    /// The first thing that was wrong with it.
    pub cause: Error,
}

/// Writes every intact block of a damaged or cut file to `writer`, in one pass.
///
/// Damage is not an error here, but a [`Loss`]. So is trailing garbage, which may once have been a
/// stream.
///
/// # Errors
/// Only for I/O and the options' limits.
///
/// ```
/// let options = bz2::Options::new();
/// let mut file = [bz2::compress(b"lost", &options)?, bz2::compress(b"saved", &options)?].concat();
/// file[20] ^= 1;
///
/// let mut output = Vec::new();
/// let recovery = bz2::recover(&file[..], &mut output, &bz2::DecodeOptions::new())?;
/// assert_eq!((&output[..], recovery.lost.len()), (&b"saved"[..], 1));
/// # Ok::<(), bz2::Error>(())
/// ```
pub fn recover(
    reader: impl Read,
    mut writer: impl Write,
    options: &DecodeOptions,
) -> Result<Recovery> {
    let mut saved = adapters::Reader::<Recover, _>::new(reader, options);
    while let bytes @ [_, ..] = saved.fill_buf()? {
        let count = bytes.len();
        writer.write_all(bytes)?;
        saved.consume(count);
    }
    Ok(saved.into_parts().0.recovery)
}

/// A decoder that records each error and continues.
struct Recover {
    core: Decompress,
    recovery: Recovery,
    /// The loss that has not ended yet.
    open: Option<Loss>,
}

impl Recover {
    fn close_loss(&mut self, end: u64) {
        if let Some(mut loss) = self.open.take() {
            loss.input.end = end;
            self.recovery.lost.push(loss);
        }
    }
}

impl Core for Recover {
    type Options = DecodeOptions;

    fn open(options: &DecodeOptions, streams: Streams) -> Self {
        let mut core =
            Decompress::open(&options.clone().search_garbage(false).ignore_garbage(true), streams);
        core.input_mut().retain_from_mark();
        Self { core, recovery: Recovery::default(), open: None }
    }

    fn feed(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        loop {
            let cause = match (self.core.feed(input, flush), self.core.trailing_garbage()) {
                (Err(error), _) if matches!(error.kind(), ErrorKind::LimitExceeded(_)) => {
                    return Err(error);
                }
                (Err(error), _) => error,
                (Ok(_), Some(offset)) => {
                    let message = "the bytes after a stream do not begin another";
                    Error::corrupt(message).at(offset).in_stage(STAGE)
                }
                (Ok(status), None) => {
                    if self.core.decoded_len() > self.recovery.saved {
                        self.close_loss(self.core.block_start().div_ceil(8));
                        self.recovery.blocks += 1;
                        self.recovery.saved = self.core.decoded_len();
                    } else if status == Status::StreamEnd {
                        let end = self.core.input_mut().end();
                        self.close_loss(end / 8);
                    }
                    return Ok(status);
                }
            };
            let (offset, output_offset) = (self.core.resynchronise() / 8, self.recovery.saved);
            self.open.get_or_insert(Loss { input: offset..offset, output_offset, cause });
        }
    }

    fn output(&self) -> &[u8] {
        self.core.output()
    }

    fn consume(&mut self, count: usize) {
        self.core.consume(count);
    }
}
