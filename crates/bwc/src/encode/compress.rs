//! The encoder's core. It cuts its input into blocks, and returns their records in order.

use std::{fmt, iter, mem};

use blocks::{Pipeline, Pool};
use codec::{Core, Flush, Progress, Status, Sticky, Streams};

use super::block::{BlockEncoder, Encoded, Job, Task};
use super::flusher::Flusher;
use super::framer::Framer;
use super::inflation::Divider;
use crate::Result;
use crate::long::Linker;
use crate::memory::{self, Demand};
use crate::options::Options;
use crate::parity::grouper::Strength;
use crate::timings::Timings;

/// Compresses bytes that it is handed. It does no I/O.
///
/// ```
/// use bwc::{Compress, Flush, Options, Status};
///
/// let (mut core, mut output) = (Compress::new(&Options::new()), [0; 100]);
/// let progress = core.run(b"mississippi", &mut output, Flush::Finish)?;
/// assert_eq!((progress.consumed, progress.status), (11, Status::StreamEnd));
/// assert_eq!(bwc::decompress(&output[..progress.produced], bwc::Limit::NONE)?, b"mississippi");
/// # Ok::<(), bwc::Error>(())
/// ```
pub struct Compress {
    options: Options,
    pool: Pool,
    pipeline: Pipeline<Task, Result<Encoded>>,
    block_size: usize,
    window: Option<usize>,
    parity: Option<Strength>,
    on_progress: Box<dyn FnMut(u64) + Send>,
    stream: Stream,
}

/// The state that is reset for each file.
#[derive(Default)]
struct Stream {
    /// The block being filled, which starts at `position`.
    block: Vec<u8>,
    position: u64,
    /// With a window, this takes over once the input is known to be more than one block.
    linker: Option<Box<Linker>>,
    flusher: Flusher,
    divider: Divider,
    framer: Framer,
    timings: Timings,
    is_finished: bool,
    failure: Sticky,
}

impl Compress {
    /// A core at the start of a file. If the options conflict, the first call to it fails.
    pub fn new(options: &Options) -> Self {
        let (pool, (parity, options)) = (Pool::new(options.threads), options.split_parity());
        Self {
            pipeline: pipeline(&options, &pool),
            pool,
            block_size: options.chosen_block_size(),
            window: options.chosen_window(),
            on_progress: Box::new(drop),
            stream: Stream { framer: Framer::new(parity), ..Stream::default() },
            parity,
            options,
        }
    }

    /// Compresses `input` into `output` until one is used up or the file is finished.
    ///
    /// # Errors
    /// Fails if the options conflict, a block needs too much memory, or a block fails
    /// [verification](Options::verify). Every later call fails in the same way.
    pub fn run(&mut self, input: &[u8], output: &mut [u8], flush: Flush) -> Result<Progress> {
        Core::run(self, input, output, flush)
    }

    /// Starts the next file, with the same threads and scratch memory. The rest of the current file
    /// is discarded, and so is its error.
    pub fn reset(&mut self) {
        if !self.pipeline.is_empty() {
            self.pipeline = pipeline(&self.options, &self.pool);
        }
        let spare = mem::take(&mut self.stream.framer.spare);
        self.stream =
            Stream { block: spare, framer: Framer::new(self.parity), ..Stream::default() };
    }

    /// Where the time went, for the blocks of this file that have been given out.
    pub fn timings(&self) -> &Timings {
        &self.stream.timings
    }

    /// Calls `report` after each block with the number of this file's original bytes that are done.
    pub fn on_progress(&mut self, report: impl FnMut(u64) + Send + 'static) {
        self.on_progress = Box::new(report);
    }

    fn advance(&mut self, input: &mut &[u8], flush: Flush) -> Result<Status> {
        loop {
            if let Some(status) = self.step(input, flush)? {
                return Ok(status);
            }
        }
    }

    /// Takes input, and frames the records of one finished job. Returns `None` if there is nothing
    /// for the caller to do yet.
    fn step(&mut self, input: &mut &[u8], flush: Flush) -> Result<Option<Status>> {
        if self.stream.is_finished {
            return Ok(Some(Status::StreamEnd));
        }
        self.options.check()?;
        while !input.is_empty() && !self.pipeline.is_full() {
            self.take_in(input)?;
        }
        let is_all_taken = input.is_empty() && !self.pipeline.is_full();
        if is_all_taken && matches!(flush, Flush::Sync | Flush::Finish) {
            self.end_block(flush)?;
        }
        let may_return = is_all_taken && flush == Flush::None;
        let done = if may_return { self.pipeline.try_pop() } else { self.pipeline.pop() };
        if let Some(encoded) = done {
            self.frame(encoded?)?;
        }
        let stream = &mut self.stream;
        let is_drained = is_all_taken && self.pipeline.is_empty();
        if is_drained && flush == Flush::Finish {
            stream.framer.finish()?;
            stream.is_finished = true;
        } else if is_drained && flush == Flush::Sync {
            stream.framer.flush()?;
        }
        Ok(match self.output() {
            // The framer is holding the record back until it has enough for a parity group.
            [] if !may_return && !is_drained => None,
            [] => Some(Status::NeedsInput),
            _ => Some(Status::HasOutput),
        })
    }

    fn frame(&mut self, Encoded { records, timings }: Encoded) -> Result<()> {
        let done = records.last().map_or(0, |(last, _)| last.position + last.length);
        for (header, payload) in records {
            self.stream.framer.push(header, payload)?;
        }
        self.stream.timings.add(timings);
        (self.on_progress)(done);
        Ok(())
    }

    /// Takes input up to the end of a block.
    fn take_in(&mut self, input: &mut &[u8]) -> Result<()> {
        let Stream { block, position, linker, framer, .. } = &mut self.stream;
        if let Some(linker) = linker {
            framer.spare = Vec::new();
            if let Some(draft) = linker.take(input)? {
                self.submit(Job::Linked(draft));
            }
            return Ok(());
        } else if block.len() == self.block_size {
            return self.start_linking();
        } else if block.capacity() == 0 {
            mem::swap(block, &mut framer.spare);
        }
        let (bytes, rest) = input.split_at(input.len().min(self.block_size - block.len()));
        let filled = block.len() + bytes.len();
        if let Some(limit) = self.options.memory
            && filled > memory::longest_block(limit)
        {
            Demand::plain(self.block_size as u64).admit(limit)?;
        }
        if filled > block.capacity() {
            // The buffer grows with the input, so that a short input does not cost a whole block.
            let seen = usize::try_from(*position).unwrap_or(usize::MAX).max(filled);
            memory::grow(block, seen.saturating_mul(16).min(self.block_size))?;
        }
        block.extend_from_slice(bytes);
        *input = rest;
        if filled == self.block_size && self.window.is_none() {
            let job = self.stream.plain_job();
            self.submit(job);
        }
        Ok(())
    }

    /// Passes the first block through a linker, which takes all input from here on.
    fn start_linking(&mut self) -> Result<()> {
        let window = self.window.expect("without a window, a full block is submitted at once");
        if let Some(limit) = self.options.memory {
            Demand { length: self.block_size as u64, window: window as u64 }.admit(limit)?;
        }
        let longest = self.options.longest_linked_block(window);
        let linker = Linker::new(self.stream.position, window, self.block_size, longest);
        self.stream.flusher.close();
        let linker = self.stream.linker.insert(linker.into());
        let first = mem::take(&mut self.stream.block);
        let mut rest = &first[..];
        let drafts = iter::from_fn(|| (!rest.is_empty()).then(|| linker.take(&mut rest)));
        let drafts = drafts.collect::<Result<Vec<_>>>()?;
        drop(first);
        drafts.into_iter().flatten().for_each(|draft| self.submit(Job::Linked(draft)));
        Ok(())
    }

    /// Queues a full block and starts work on it at once, since more are likely to follow.
    fn submit(&mut self, job: Job) {
        self.push(job);
        self.pipeline.start();
    }

    fn push(&mut self, job: Job) {
        for task in self.stream.divider.divide(job, &self.options) {
            self.pipeline.push(task);
        }
    }

    fn end_block(&mut self, flush: Flush) -> Result<()> {
        if self.is_short(flush) {
            return self.continue_flushed_block();
        } else if !self.stream.block.is_empty() {
            if self.window.is_some() && flush != Flush::Finish {
                self.start_linking()?;
            } else {
                let job = self.stream.plain_job();
                self.push(job);
            }
        }
        if let Some(linker) = &mut self.stream.linker {
            linker.flush()?.into_iter().for_each(|draft| self.push(Job::Linked(draft)));
        }
        Ok(())
    }

    /// Whether the pending input is so short that it belongs in a flushed block.
    fn is_short(&mut self, flush: Flush) -> bool {
        let Stream { block, linker, flusher, .. } = &mut self.stream;
        let in_hand = linker.as_ref().map_or(Some(&block[..]), |linker| linker.unsearched());
        match in_hand.map_or(usize::MAX, <[u8]>::len) {
            0 => false,
            _ if self.options.has_recipe() => false,
            length if flush == Flush::Finish => flusher.wants_last(length),
            length => flusher.wants(length, linker.is_some()),
        }
    }

    /// Waits for the blocks in flight, and then encodes the pending input on this thread.
    fn continue_flushed_block(&mut self) -> Result<()> {
        while let Some(encoded) = self.pipeline.pop() {
            self.frame(encoded?)?;
        }
        let Stream { block, position, linker, flusher, .. } = &mut self.stream;
        if let Some(linker) = linker.take() {
            (*block, *position) = linker.into_unsearched();
        }
        let record = flusher.record(*position, block, self.block_size)?;
        if self.options.verify {
            flusher.verify(&record)?;
        }
        *position += block.len() as u64;
        block.clear();
        self.frame(Encoded { records: vec![record], timings: Timings::default() })
    }
}

impl Stream {
    fn plain_job(&mut self) -> Job {
        self.flusher.close();
        let position = self.position;
        self.position += self.block.len() as u64;
        Job::Plain(position, mem::take(&mut self.block))
    }
}

fn pipeline(options: &Options, pool: &Pool) -> Pipeline<Task, Result<Encoded>> {
    let window = options.chosen_window().unwrap_or(0) as u64;
    let concurrency = Demand { length: options.chosen_block_size() as u64, window }.concurrency(
        pool.threads(),
        options.memory.unwrap_or(memory::DEFAULT_LIMIT).min(options.soft_memory),
    );
    let (options, lent) = (options.clone(), pool.clone());
    let pipeline = Pipeline::new(pool, move || {
        let mut encoder = BlockEncoder::new(options.clone(), lent.clone());
        move |task| encoder.encode(task)
    });
    pipeline.with_workers(concurrency.workers).with_capacity(concurrency.jobs)
}

impl Core for Compress {
    type Options = Options;

    fn open(options: &Options, _: Streams) -> Self {
        Self::new(options)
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
        self.stream.framer.output()
    }

    fn consume(&mut self, count: usize) {
        self.stream.framer.consume(count);
    }
}

impl fmt::Debug for Compress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compress").field("options", &self.options).finish_non_exhaustive()
    }
}
