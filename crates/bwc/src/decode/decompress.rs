//! The decoder's core. It parses records ahead of the output, and returns their blocks in order.

use std::{fmt, mem};

use codec::{Core, Flush, Progress, Status, Sticky, Streams};

use super::queue::{Job, Queue};
use crate::format::flushed;
use crate::format::header::Header;
use crate::format::kind::Kind;
use crate::format::parser::{Event, Parser};
use crate::memory::Demand;
use crate::options::DecodeOptions;
use crate::{Result, STAGE};

/// Decompresses bytes that it is handed. It does no I/O.
///
/// ```
/// use bwc::{DecodeOptions, Decompress, Flush, Status};
///
/// let packed = bwc::compress(b"mississippi", &bwc::Options::new())?;
/// let (mut core, mut output) = (Decompress::new(&DecodeOptions::new()), [0; 100]);
/// let progress = core.run(&[&packed[..], b"more"].concat(), &mut output, Flush::None)?;
/// assert_eq!((progress.consumed, progress.status), (packed.len(), Status::StreamEnd));
/// assert_eq!(&output[..progress.produced], b"mississippi");
/// # Ok::<(), bwc::Error>(())
/// ```
pub struct Decompress {
    options: DecodeOptions,
    streams: Streams,
    /// The first byte of the content that is wanted.
    start: u64,
    queue: Queue,
    stream: Stream,
}

/// The state that is reset for each file.
#[derive(Default)]
struct Stream {
    parser: Parser,
    /// The block whose payload is being read, or `None` if that block is being skipped.
    job: Option<Job>,
    /// The original length of all the blocks whose headers have been read, and of those among them
    /// that the caller wants.
    announced: u64,
    wanted: u64,
    /// Whether the latest flushed block may grow into the content that is wanted.
    wants_flushed_block: bool,
    /// The next byte of the content to hand out.
    position: u64,
    /// How the input ended. An error is kept here until the blocks before it have been returned.
    outcome: Option<Result<()>>,
    failure: Sticky,
}

impl Decompress {
    /// A core for one `.bwc` file. It takes no byte past that file's end.
    pub fn new(options: &DecodeOptions) -> Self {
        Self::open(options, Streams::One)
    }

    /// A core for any number of concatenated files, each of which may be followed by zeros. It ends
    /// at [`Flush::Finish`].
    pub fn joined(options: &DecodeOptions) -> Self {
        Self::open(options, Streams::Joined)
    }

    /// Like [`joined`](Self::joined), but the output starts at byte `start` of the content. Earlier
    /// blocks are read but not decoded, unless the file has long matches.
    pub fn starting_at(start: u64, options: &DecodeOptions) -> Self {
        Self { start, ..Self::joined(options) }
    }

    /// Decompresses `input` into `output` until one is used up or the stream ends.
    ///
    /// # Errors
    /// Fails if the data is damaged, was made by a newer bwc, exceeds a limit, or is incomplete at
    /// [`Flush::Finish`]. Every block before the error is returned first, and every later call
    /// fails in the same way. If one of several concatenated files is truncated between records,
    /// the files after it are decoded too, and the error comes at the end. Its
    /// [`value`](crate::Error::value) is then the number of truncations.
    pub fn run(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        Core::run(self, input, output, flush)
    }

    /// Starts the next file, with the same threads and scratch memory. The rest of the current file
    /// is discarded, and so is its error.
    pub fn reset(&mut self) {
        self.queue.reset();
        self.stream = Stream::default();
    }

    fn advance(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        loop {
            while self.stream.outcome.is_none() && !self.queue.is_full() {
                match self.stream.parser.next(input, flush == Flush::Finish).transpose() {
                    Some(event) => {
                        if let Err(error) = event.and_then(|event| self.handle(event)) {
                            self.stream.outcome = Some(Err(error));
                        }
                    }
                    None if flush == Flush::Finish => self.stream.outcome = Some(Ok(())),
                    None => break,
                }
            }
            let outcome = &mut self.stream.outcome;
            let must_wait = flush != Flush::None || outcome.is_some() || self.queue.is_full();
            if !self.queue.advance(must_wait)? {
                let Some(outcome) = outcome else { return Ok(Status::NeedsInput) };
                return mem::replace(outcome, Ok(())).map(|()| Status::StreamEnd);
            }
            self.stream.position = self.queue.held().start.max(self.start);
            if !self.output().is_empty() {
                return Ok(Status::HasOutput);
            }
        }
    }

    fn handle(&mut self, event: Event) -> Result<()> {
        let stream = &mut self.stream;
        match event {
            Event::Header(header, offset) if header.kind.is_block() => {
                self.admit(header, offset)?
            }
            Event::Header(header, offset) if header.kind.is_skippable() => {
                let demand = Demand::held(header.payload_size);
                demand.admit(self.options.memory).map_err(|it| it.in_stage(STAGE).at(offset))?;
            }
            Event::Record(..) => {
                if let Some(job) = stream.job.take() {
                    self.queue.submit(job, mem::take(&mut stream.parser.payload))?;
                }
            }
            Event::Footer if self.streams == Streams::One => stream.outcome = Some(Ok(())),
            Event::Cut if self.streams == Streams::One => stream.parser.check_uncut()?,
            _ => {}
        }
        Ok(())
    }

    fn admit(&mut self, header: Header, offset: u64) -> Result<()> {
        let stream = &mut self.stream;
        let start = stream.announced;
        stream.announced += header.length;
        if header.kind == Kind::FLUSHED {
            stream.wants_flushed_block = start + flushed::MAX_LENGTH > self.start;
        }
        let may_be_copied =
            header.kind == Kind::LINKED || (header.kind.is_flushed() && stream.wants_flushed_block);
        if stream.announced > self.start {
            stream.wanted += header.length;
            self.options.limit.check(stream.wanted)?;
        } else if !may_be_copied {
            return Ok(());
        }
        stream.parser.payload = self.queue.admit(&header, offset)?;
        stream.job = Some(Job { header, offset, start, length: header.length });
        Ok(())
    }
}

impl Core for Decompress {
    type Options = DecodeOptions;

    fn open(options: &DecodeOptions, streams: Streams) -> Self {
        let (queue, stream) = (Queue::new(options), Stream::default());
        Self { options: options.clone(), streams, start: 0, queue, stream }
    }

    fn feed(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        if !self.output().is_empty() {
            return Ok(Status::HasOutput);
        }
        self.stream.failure.check()?;
        let status = self.advance(input, flush);
        self.stream.failure.keep(status)
    }

    fn output(&self) -> &[u8] {
        self.queue.bytes_from(self.stream.position)
    }

    fn consume(&mut self, count: usize) {
        self.stream.position += count.min(self.output().len()) as u64;
    }
}

impl fmt::Debug for Decompress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decompress").field("options", &self.options).finish_non_exhaustive()
    }
}
