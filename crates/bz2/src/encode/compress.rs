//! The one writer of the format, as a core that is handed bytes.

use std::fmt;

use blocks::{Pipeline, Pool, Threads};
use codec::{BitWriter, Core, Flush, Progress, Result, Status, Sticky, Streams};

use super::block::{BlockEncoder, Coded, Job};
use super::packer::Packer;
use crate::format::{END_MAGIC, MAGIC_BITS, SIGNATURE, STAGE, combine_crcs};
use crate::options::{Options, threads_within};

/// Compresses bytes that are handed to it into one stream, and does no I/O.
///
/// The stream depends only on the input, the level, and where [`Flush::Sync`] was requested. That
/// flush ends the current block on a byte boundary, so any decoder can restore all the input so
/// far.
///
/// ```
/// use bz2::{Compress, Flush, Limit, Options, Status};
///
/// let mut output = [0; 100];
/// let done = Compress::new(&Options::new()).run(b"text", &mut output, Flush::Finish)?;
/// assert_eq!((done.consumed, done.status), (4, Status::StreamEnd));
/// assert_eq!(bz2::decompress(&output[..done.produced], Limit::NONE)?, b"text");
/// # Ok::<(), bz2::Error>(())
/// ```
pub struct Compress {
    options: Options,
    packer: Packer,
    pipeline: Pipeline<Job, Result<Coded>>,
    /// The whole bytes of the latest block, and how many of them have been consumed.
    output: Vec<u8>,
    consumed: usize,
    /// The bits that are not in the output yet, and their number. At first they are the stream's
    /// header, and later they are less than a byte.
    carry: (u64, u32),
    crc: u32,
    spare: Vec<Vec<u8>>,
    phase: Phase,
    failure: Sticky,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Open,
    Finishing,
    Ended,
}

impl Compress {
    /// An encoder at the start of a stream.
    pub fn new(options: &Options) -> Self {
        let threads = threads_within(options.threads, options.memory).unwrap_or(Threads::ONE);
        let verifies = options.verifies;
        let new_worker = move || {
            let mut encoder = BlockEncoder::new(verifies);
            move |job| encoder.encode(job)
        };
        let mut core = Self {
            options: options.clone(),
            packer: Packer::new(options.level.block_capacity()),
            pipeline: Pipeline::new(&Pool::new(threads), new_worker),
            output: Vec::new(),
            consumed: 0,
            carry: (0, 0),
            crc: 0,
            spare: Vec::new(),
            phase: Phase::Open,
            failure: Sticky::default(),
        };
        core.reset();
        core
    }

    /// Compresses `input` into `output` until one is used up or the stream ends.
    ///
    /// # Errors
    /// If [verification](Options::verify) fails or the [memory](Options::memory) is too little.
    /// Every later call fails in the same way.
    pub fn run(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        Core::run(self, input, output, flush)
    }

    /// Gets ready for another stream, with the same options, threads and working memory.
    pub fn reset(&mut self) {
        while self.pipeline.pop().is_some() {}
        let unused = self.packer.take(self.spare.pop().unwrap_or_default()).bytes;
        self.spare.extend((unused.capacity() > 0).then_some(unused));
        let ([b, z, h], digit) = (*SIGNATURE, b'0' + self.options.level.get());
        self.carry = (u32::from_be_bytes([b, z, h, digit]).into(), 32);
        (self.consumed, self.crc, self.phase) = (self.output.len(), 0, Phase::Open);
        self.failure = Sticky::default();
        drop(self.failure.keep(threads_within(self.options.threads, self.options.memory)));
    }

    fn advance(&mut self, input: &mut &[u8], mut flush: Flush) -> Result<Status> {
        while self.phase == Phase::Open && !self.pipeline.is_full() {
            *input = &input[self.packer.pack(input)..];
            if !input.is_empty() {
                self.end_block(None);
                // Start the next block at once, because a later flush needs a block that it can
                // pad.
                *input = &input[self.packer.pack(&input[..1])..];
            } else if flush == Flush::Finish {
                self.phase = Phase::Finishing;
                self.end_block(None);
            } else {
                // How much padding the last block needs depends on all those before it.
                if flush == Flush::Sync && self.pipeline.is_empty() {
                    self.end_block(Some(self.carry.1));
                }
                break;
            }
        }
        if self.pipeline.is_full() || self.phase != Phase::Open {
            flush = Flush::InFlight;
        }
        if flush != Flush::None
            && let Some(coded) = self.pipeline.pop().transpose()?
        {
            self.emit(|bits| coded.append_to(bits));
            self.crc = combine_crcs(self.crc, coded.crc);
            self.spare.push(coded.bytes);
            return Ok(Status::HasOutput);
        }
        Ok(match self.phase {
            Phase::Open if flush == Flush::Sync && self.carry.1 >= 8 => {
                self.emit(|_| {});
                Status::HasOutput
            }
            Phase::Open => Status::NeedsInput,
            Phase::Finishing => self.end_stream(),
            Phase::Ended => Status::StreamEnd,
        })
    }

    fn end_block(&mut self, align_from: Option<u32>) {
        if !self.packer.is_empty() {
            let packed = self.packer.take(self.spare.pop().unwrap_or_default());
            self.pipeline.push(Job { packed, align_from });
        }
    }

    fn end_stream(&mut self) -> Status {
        let crc = self.crc;
        self.emit(|bits| {
            bits.write(END_MAGIC, MAGIC_BITS);
            bits.write(crc.into(), 32);
            bits.write(0, bits.bit_len().wrapping_neg() as u32 % 8);
        });
        self.phase = Phase::Ended;
        Status::HasOutput
    }

    /// Replaces the output with the carried bits and what `write` adds. The bits of an incomplete
    /// last byte are carried to the next call.
    fn emit(&mut self, write: impl FnOnce(&mut BitWriter)) {
        self.output.clear();
        let mut bits = BitWriter::appending_to(std::mem::take(&mut self.output));
        bits.write(self.carry.0, self.carry.1);
        write(&mut bits);
        let count = (bits.bit_len() % 8) as u32;
        (self.output, self.consumed) = (bits.finish(), 0);
        self.carry = (self.output.pop_if(|_| count > 0).map_or(0, u64::from) >> (8 - count), count);
    }
}

impl Core for Compress {
    type Options = Options;

    fn open(options: &Options, _: Streams) -> Self {
        Self::new(options)
    }

    fn feed(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        self.failure.check()?;
        if !self.output().is_empty() {
            return Ok(Status::HasOutput);
        }
        let outcome = self.advance(input, flush).map_err(|error| error.in_stage(STAGE));
        self.failure.keep(outcome)
    }

    fn output(&self) -> &[u8] {
        &self.output[self.consumed..]
    }

    fn consume(&mut self, count: usize) {
        self.consumed += count.min(self.output().len());
    }
}

impl fmt::Debug for Compress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compress").field("options", &self.options).finish_non_exhaustive()
    }
}
