//! The `Write` adapter: cuts its input into blocks, and writes their records in order.

use std::io::{self, Write};
use std::{fmt, mem};

use blocks::Pipeline;

use crate::block::{BlockEncoder, Encoded, Record};
use crate::frame::{SIGNATURE, Tally, footer};
use crate::header::Header;
use crate::memory::{self, Crew};
use crate::{Error, Options, Result, Timings, echo};

/// Compresses what is written to it.
///
/// Call [`finish`](Self::finish) at the end. An encoder that is merely dropped writes nothing more
/// and leaves a file that decoders report as cut short. [`flush`](Write::flush) ends the block in
/// hand, so that all input so far can be decoded; frequent flushes cost compression.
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
pub struct Encoder<W: Write> {
    writer: W,
    pipeline: Pipeline<(u64, Vec<u8>), Result<Encoded>>,
    block_size: usize,
    memory: Option<u64>,
    /// The block being filled, which starts at `position`.
    block: Vec<u8>,
    position: u64,
    tally: Tally,
    timings: Timings,
    on_progress: Box<dyn FnMut(u64) + Send>,
    failure: Option<Error>,
}

impl<W: Write> Encoder<W> {
    /// An encoder in front of `writer`.
    pub fn new(writer: W, options: &Options) -> Self {
        let (block_size, memory) = (options.chosen_block_size(), options.memory);
        let budget = memory.unwrap_or(memory::DEFAULT_LIMIT);
        let options = options.clone();
        let pipeline = Crew::fitting(options.threads, block_size as u64, budget).start(move || {
            let mut encoder = BlockEncoder::new(options.clone());
            move |(position, block)| encoder.encode(position, block)
        });
        Self {
            writer,
            pipeline,
            block_size,
            memory,
            block: Vec::new(),
            position: 0,
            tally: Tally::default(),
            timings: Timings::default(),
            on_progress: Box::new(drop),
            failure: None,
        }
    }

    /// Writes the last blocks and the end record, flushes the writer and returns it.
    pub fn finish(mut self) -> Result<W> {
        self.unless_failed(Self::drain)?;
        let tally = mem::take(&mut self.tally);
        let (end, index) = tally.end();
        self.write_record(&end, &[index, &footer(&end)].concat())?;
        self.writer.flush()?;
        Ok(self.writer)
    }

    /// The writer.
    pub fn get_ref(&self) -> &W {
        &self.writer
    }

    /// Where the time went, for the blocks written so far.
    #[doc(hidden)]
    pub fn timings(&self) -> &Timings {
        &self.timings
    }

    /// Calls `report` after each block with the number of original bytes that are done.
    #[doc(hidden)]
    pub fn on_progress(&mut self, report: impl FnMut(u64) + Send + 'static) {
        self.on_progress = Box::new(report);
    }

    /// After a failure a block is missing, so nothing more may be written.
    fn unless_failed<T>(&mut self, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if let Some(failure) = &self.failure {
            return Err(echo(failure));
        }
        work(self).inspect_err(|error| self.failure = Some(echo(error)))
    }

    fn take_in(&mut self, bytes: &[u8]) -> Result<usize> {
        let bytes = &bytes[..bytes.len().min(self.block_size - self.block.len())];
        let filled = self.block.len() + bytes.len();
        if let Some(limit) = self.memory.filter(|&limit| filled > memory::longest_block(limit)) {
            memory::admit(self.block_size as u64, limit)?;
        }
        if filled > self.block.capacity() {
            // Memory follows the input, not the setting.
            let seen = usize::try_from(self.position).unwrap_or(usize::MAX).max(filled);
            memory::grow(&mut self.block, seen.saturating_mul(16).min(self.block_size))?;
        }
        self.block.extend_from_slice(bytes);
        if filled == self.block_size {
            self.submit()?;
        }
        Ok(bytes.len())
    }

    fn submit(&mut self) -> Result<()> {
        let (position, block) = (self.position, mem::take(&mut self.block));
        self.position += block.len() as u64;
        self.pipeline.push((position, block));
        if self.pipeline.is_full() { self.write_oldest() } else { Ok(()) }
    }

    fn drain(&mut self) -> Result<()> {
        if !self.block.is_empty() {
            self.submit()?;
        }
        while !self.pipeline.is_empty() {
            self.write_oldest()?;
        }
        Ok(())
    }

    /// Writes the oldest job in flight, and keeps its buffer for the next one.
    fn write_oldest(&mut self) -> Result<()> {
        let Some(Encoded { records, timings }) = self.pipeline.pop().transpose()? else {
            return Ok(());
        };
        for Record { header, mut payload } in records {
            self.write_record(&header, &payload)?;
            self.tally.add(&header);
            if payload.capacity() > self.block.capacity() {
                payload.clear();
                self.block = payload;
            }
        }
        self.timings.add(timings);
        (self.on_progress)(self.tally.length);
        Ok(())
    }

    fn write_record(&mut self, header: &Header, payload: &[u8]) -> io::Result<()> {
        let signature: &[u8] = if header.position == 0 { &SIGNATURE } else { &[] };
        self.writer.write_all(&[signature, &header.to_bytes()].concat())?;
        self.writer.write_all(payload)
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(self.unless_failed(|encoder| encoder.take_in(bytes))?)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_failed(Self::drain)?;
        self.writer.flush()
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder").field("block_size", &self.block_size).finish_non_exhaustive()
    }
}
