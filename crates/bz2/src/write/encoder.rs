//! The `Write` adapter.

use std::fmt;
use std::io::{self, Write};

use blocks::Pipeline;
use codec::BitWriter;

use super::block::{BlockWriter, Coded};
use super::packer::{Packed, Packer};
use crate::failure::Failure;
use crate::format::{END_MAGIC, MAGIC_BITS, SIGNATURE, combine_crcs};
use crate::{Options, Result};

/// Compresses what is written to it into one bzip2 stream. The writer needs no buffer.
///
/// Call [`finish`](Self::finish) at the end. Dropping the encoder writes nothing more, and leaves
/// a stream that every reader reports as cut.
///
/// `flush` passes on the blocks that are full. It does not end the current one, so the stream
/// depends only on the input and the level.
pub struct Encoder<W> {
    writer: W,
    stream: Box<Stream>,
}

/// Everything that does not depend on the writer's type.
struct Stream {
    packer: Packer,
    pipeline: Pipeline<Packed, Result<Coded>>,
    /// The bits not yet passed on: the header at first, later less than a byte.
    bits: BitWriter,
    crc: u32,
    spare: Vec<Vec<u8>>,
    failure: Option<Failure>,
}

impl<W: Write> Encoder<W> {
    /// An encoder in front of `writer`.
    pub fn new(writer: W, options: &Options) -> Self {
        Self { writer, stream: Box::new(Stream::new(options)) }
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    /// Ends the stream, flushes the writer and returns it.
    pub fn finish(mut self) -> Result<W> {
        self.stream.guarded(|stream| stream.finish(&mut self.writer))?;
        Ok(self.writer)
    }
}

impl Stream {
    fn new(options: &Options) -> Self {
        let mut bits = BitWriter::appending_to(SIGNATURE.to_vec());
        bits.write((b'0' + options.level.get()).into(), 8);
        let new_worker = || {
            let mut writer = BlockWriter::default();
            move |packed| writer.write(packed)
        };
        Self {
            packer: Packer::new(options.level.block_capacity()),
            pipeline: Pipeline::new(options.threads, new_worker),
            bits,
            crc: 0,
            spare: Vec::new(),
            failure: None,
        }
    }

    /// Runs `action` unless an earlier one failed.
    fn guarded<T>(&mut self, action: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(failure) = &self.failure {
            return Err(failure.again());
        }
        action(self).inspect_err(|error| self.failure = Some(Failure::of(error)))
    }

    fn write(&mut self, mut input: &[u8], writer: &mut dyn Write) -> Result<()> {
        loop {
            input = &input[self.packer.pack(input)..];
            if input.is_empty() {
                return Ok(());
            }
            self.end_block();
            if self.pipeline.is_full() {
                self.pass_on_block(writer)?;
            }
        }
    }

    fn end_block(&mut self) {
        self.pipeline.push(self.packer.take(self.spare.pop().unwrap_or_default()));
    }

    /// Waits for the oldest block and writes it.
    fn pass_on_block(&mut self, writer: &mut dyn Write) -> Result<()> {
        let Some(coded) = self.pipeline.pop().transpose()? else { return Ok(()) };
        coded.append_to(&mut self.bits);
        self.crc = combine_crcs(self.crc, coded.crc);
        self.spare.push(coded.bytes);
        self.bits.drain(writer)
    }

    fn pass_on_all(&mut self, writer: &mut dyn Write) -> Result<()> {
        while !self.pipeline.is_empty() {
            self.pass_on_block(writer)?;
        }
        Ok(())
    }

    fn finish(&mut self, writer: &mut dyn Write) -> Result<()> {
        if !self.packer.is_empty() {
            self.end_block();
        }
        self.pass_on_all(writer)?;
        self.bits.write(END_MAGIC, MAGIC_BITS);
        self.bits.write(self.crc.into(), 32);
        writer.write_all(&std::mem::take(&mut self.bits).finish())?;
        Ok(writer.flush()?)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, input: &[u8]) -> io::Result<usize> {
        self.stream.guarded(|stream| stream.write(input, &mut self.writer))?;
        Ok(input.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream.guarded(|stream| stream.pass_on_all(&mut self.writer))?;
        self.writer.flush()
    }
}

impl<W> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").finish_non_exhaustive()
    }
}
