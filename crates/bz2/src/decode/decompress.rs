//! The one parser of the format, as a core that is handed bytes.
//!
//! Input is copied in steps. Before a call returns, it gives back any bytes that may lie past the
//! end of the stream. A call that asks for more input gives back nothing, since it needed all of
//! it.

use std::fmt;

use blocks::Threads;
use codec::{Core, Error, Flush, Progress, Result, Status, Sticky, Streams};

use super::block::BlockDecoder;
use super::framing::{Framing, Next};
use super::input::{Halt, Input};
use super::output::Block;
use super::prefetch::Prefetcher;
use crate::format::{LARGEST_BLOCK, STAGE};
use crate::options::{DecodeOptions, threads_within};

/// Steps double from the first of these sizes to the second, so that little is copied needlessly
/// after a small block.
const SMALLEST_STEP: usize = 1 << 10;
const LARGEST_STEP: usize = 64 << 10;

/// A block with fewer packed bytes than this takes longer to hand to another thread than to decode.
const WORTH_A_JOB: usize = 4 << 10;

/// Decompresses bytes that are handed to it, and does no I/O.
///
/// No byte of a block is returned before its CRC has passed, and an error comes after all the
/// blocks before it. The error's kind is [`Unsupported`](crate::ErrorKind::Unsupported) only if the
/// input is not bzip2 at all. Damaged input is `Corrupt`, and incomplete or empty input is
/// `Truncated`.
///
/// ```
/// use bz2::{DecodeOptions, Decompress, Flush, Status};
///
/// let stream = bz2::compress(b"text", &bz2::Options::new())?;
/// let input = [&stream[..], b"the next thing"].concat();
/// let mut output = [0; 100];
/// let done = Decompress::new(&DecodeOptions::new()).run(&input, &mut output, Flush::None)?;
/// assert_eq!((done.consumed, done.status), (stream.len(), Status::StreamEnd));
/// assert_eq!(&output[..done.produced], b"text");
/// # Ok::<(), bz2::Error>(())
/// ```
pub struct Decompress {
    options: DecodeOptions,
    streams: Streams,
    input: Input,
    framing: Framing,
    phase: Phase,
    decoder: Box<BlockDecoder>,
    prefetcher: Option<Box<Prefetcher>>,
    block: Block,
    /// Whether the previous block was tiny, which is the best guess for the blocks to come.
    blocks_are_tiny: bool,
    length: u64,
    garbage: Option<u64>,
    failure: Sticky,
}

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    BetweenBlocks,
    InBlock,
    Ended { unread_block: Option<u64> },
}

impl Decompress {
    /// A decoder for one stream. It takes no byte past the end of that, on any number of threads.
    pub fn new(options: &DecodeOptions) -> Self {
        Self::open(options, Streams::One)
    }

    /// A decoder for concatenated streams. It ends at [`Flush::Finish`]. With
    /// [`DecodeOptions::ignore_garbage`] it also ends at bytes that do not begin a stream. It
    /// consumes none of those, except perhaps a `BZh` at the end of an earlier call's input.
    pub fn joined(options: &DecodeOptions) -> Self {
        Self::open(options, Streams::Joined)
    }

    /// Decompresses `input` into `output` until one is used up or the stream ends.
    ///
    /// # Errors
    /// If the data is bad, passes a limit, or is cut short at [`Flush::Finish`]. Every later call
    /// fails in the same way.
    pub fn run(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        Core::run(self, input, output, flush)
    }

    /// Gets ready for another input, with the same options, threads and working memory.
    pub fn reset(&mut self) {
        self.prefetcher.iter_mut().for_each(|prefetcher| prefetcher.reset());
        self.input.replace(&[], 0);
        self.block.discard();
        (self.framing, self.phase) = (Framing::FirstStream, Phase::BetweenBlocks);
        (self.blocks_are_tiny, self.length, self.garbage) = (false, 0, None);
        self.failure = Sticky::default();
        drop(self.failure.keep(threads_within(self.options.threads, self.options.memory)));
    }

    /// Once joined streams have ended: the offset of any bytes that follow the last. They are
    /// zeros, unless the options ignore garbage.
    pub fn trailing_garbage(&self) -> Option<u64> {
        self.garbage.filter(|_| matches!(self.phase, Phase::Ended { .. }))
    }

    /// Once joined streams have ended, under [`DecodeOptions::search_garbage`]: the offset of the
    /// first block in the trailing garbage. If there is one, the input holds data that the output
    /// lacks, which [`recover`](crate::recover) can read.
    pub fn unread_block(&self) -> Option<u64> {
        if let Phase::Ended { unread_block } = self.phase { unread_block } else { None }
    }

    /// Parses until a block is ready or the stream ends, taking input as it is needed.
    fn advance(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        let mut step = SMALLEST_STEP;
        while !self.block.refill()? {
            if matches!(self.phase, Phase::Ended { .. }) {
                return Ok(Status::StreamEnd);
            }
            match self.parse(input.is_empty() && flush != Flush::None) {
                Ok(()) => {}
                Err(Halt::Failed(error)) => return Err(error),
                Err(Halt::Starved(_)) if !input.is_empty() => {
                    self.input.append(input.split_off(..step.min(input.len())).unwrap_or_default());
                    step = LARGEST_STEP.min(2 * step);
                }
                Err(Halt::Starved(_)) if flush != Flush::Finish => return Ok(Status::NeedsInput),
                Err(Halt::Starved(_)) if self.framing.may_end(&self.input) => {
                    self.input.seek(u64::MAX);
                    self.phase = Phase::Ended { unread_block: None };
                }
                Err(Halt::Starved(label)) => {
                    return Err(Error::truncated(&format!("the {label}")).at(self.input.end() / 8));
                }
            }
        }
        Ok(Status::HasOutput)
    }

    /// Reads either the framing before a block, or the block. While more input would give the other
    /// threads more to do, it asks for that instead of waiting for them, unless `is_urgent` is set.
    fn parse(&mut self, is_urgent: bool) -> Result<(), Halt> {
        if self.phase == Phase::BetweenBlocks {
            return self.parse_framing();
        }
        let Self { input, decoder, block, .. } = self;
        let mut is_fetched = false;
        if let Some(prefetcher) = &mut self.prefetcher {
            if !self.blocks_are_tiny {
                let outlook = prefetcher.look_ahead(input, decoder.start, self.streams);
                outlook.or_else(|starved| if is_urgent { Ok(()) } else { Err(starved) })?;
            }
            is_fetched = prefetcher.fetch(input, decoder.start, decoder.capacity, block);
        }
        if !is_fetched {
            decoder.resume(input, block)?;
        }
        (self.phase, input.mark) = (Phase::BetweenBlocks, input.position());
        self.blocks_are_tiny = block.packed().len() < WORTH_A_JOB;
        self.framing.count(block.crc());
        self.length += block.len();
        Ok(self.options.limit.check(self.length)?)
    }

    fn parse_framing(&mut self) -> Result<(), Halt> {
        match self.framing.next(&mut self.input, self.streams)? {
            Next::Block { .. } if self.garbage.is_some() => {
                self.phase = Phase::Ended { unread_block: Some(self.input.mark / 8) };
            }
            Next::Block { capacity } => {
                self.decoder.begin(&self.input, capacity);
                (self.phase, self.input.mark) = (Phase::InBlock, self.decoder.start);
            }
            Next::End => self.phase = Phase::Ended { unread_block: None },
            Next::Garbage => {
                self.input.mark = self.input.position();
                self.garbage = Some(self.input.mark / 8);
                match self.options {
                    DecodeOptions { searches_garbage: true, .. } => {
                        self.framing = Framing::Searching
                    }
                    DecodeOptions { ignores_garbage: true, .. } => {
                        self.phase = Phase::Ended { unread_block: None }
                    }
                    _ => self.framing = Framing::Padding,
                }
            }
        }
        Ok(())
    }
}

/// What recovery and tracing need.
impl Decompress {
    pub(crate) fn input_mut(&mut self) -> &mut Input {
        &mut self.input
    }

    /// The length of all the blocks that have passed their CRC.
    pub(crate) fn decoded_len(&self) -> u64 {
        self.length
    }

    pub(crate) fn block_start(&self) -> u64 {
        self.decoder.start
    }

    /// Clears an error or trailing garbage, and continues at the first block magic after the start
    /// of the item that failed. Returns the position of that start.
    pub(crate) fn resynchronise(&mut self) -> u64 {
        // The level may be what is damaged, so a block gets one try at the largest size.
        let was_retried = self.phase == Phase::InBlock && self.decoder.capacity == LARGEST_BLOCK;
        self.input.seek(self.input.mark + u64::from(was_retried));
        (self.framing, self.phase) = (Framing::Searching, Phase::BetweenBlocks);
        (self.garbage, self.failure) = (None, Sticky::default());
        self.input.mark
    }
}

impl Core for Decompress {
    type Options = DecodeOptions;

    fn open(options: &DecodeOptions, streams: Streams) -> Self {
        let mut failure = Sticky::default();
        let threads = failure.keep(threads_within(options.threads, options.memory)).ok();
        let threads = threads.filter(|&threads| threads > Threads::ONE);
        Self {
            options: options.clone(),
            streams,
            input: Input::default(),
            framing: Framing::FirstStream,
            phase: Phase::BetweenBlocks,
            decoder: Box::default(),
            prefetcher: threads.map(|threads| Box::new(Prefetcher::new(threads))),
            block: Block::default(),
            blocks_are_tiny: false,
            length: 0,
            garbage: None,
            failure,
        }
    }

    fn feed(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        if let Err(error) = self.failure.check() {
            // The only output that can be left is a damaged block, under `give_damaged_block`.
            return if self.block.refill()? { Ok(Status::HasOutput) } else { Err(error) };
        }
        let offered = *input;
        let outcome = self.advance(input, flush).map_err(|error| error.in_stage(STAGE));
        let has_damaged_block = self.phase == Phase::InBlock && self.decoder.has_output;
        let is_error_deferred = has_damaged_block && self.options.gives_damaged_block;
        if outcome.is_err() && !is_error_deferred {
            self.block.discard();
        }
        if !matches!(outcome, Ok(Status::NeedsInput)) {
            let horizon = self.prefetcher.as_ref().map_or(0, |prefetcher| prefetcher.horizon());
            let taken = offered.len() - input.len();
            let surplus = self.input.give_back(horizon.max(self.input.position()), taken);
            *input = &offered[taken - surplus..];
        }
        let outcome = self.failure.keep(outcome);
        if is_error_deferred { Ok(Status::HasOutput) } else { outcome }
    }

    fn output(&self) -> &[u8] {
        self.block.unread()
    }

    fn consume(&mut self, count: usize) {
        self.block.consume(count);
    }
}

impl fmt::Debug for Decompress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompress").field("options", &self.options).finish_non_exhaustive()
    }
}
