//! Decodes blocks speculatively, ahead of the parser and on other threads.
//!
//! The start of a block is known only once the block before it has been decoded, so this module
//! guesses. Each occurrence of the block magic starts a job on the bits up to the next magic. A
//! result is used only if the parser arrives at exactly that bit and the job succeeded. Otherwise,
//! whether because of damage or because the magic occurred inside a block, the parser decodes the
//! block itself, as it would on one thread.
//!
//! The search pauses at an end magic until the parser has passed it, unless another stream follows
//! and is wanted. Every real end is such a pause, so no byte beyond the end is consumed.

use std::collections::VecDeque;

use blocks::{Pipeline, Pool, Threads};
use codec::Streams;

use super::block::BlockDecoder;
use super::framing::level_of;
use super::input::{Halt, Input};
use super::magic::{self, Magic};
use super::output::Block;
use crate::field::Label;
use crate::format::MAGIC_BITS;

const MAGIC: u64 = MAGIC_BITS as u64;

/// The end magic and the stream's CRC.
const TRAILER: u64 = MAGIC + 32;

/// The search gives up this many bits after a magic, which bounds how much input is held. A block
/// of random bytes needs a little over 900,000 bytes.
const LONGEST_JOB: u64 = 8 * (5 << 18);

const JOBS_PER_THREAD: usize = 2;

/// The buffers of a job, which are reused.
#[derive(Default)]
struct Job {
    input: Input,
    block: Block,
    /// Where the block ends in the job's input, if it is valid.
    end: Option<u64>,
}

/// Positions here are those of a magic's first bit.
pub(super) struct Prefetcher {
    pipeline: Pipeline<Job, Job>,
    /// Where each job in the pipeline starts.
    starts: VecDeque<u64>,
    /// The block whose end is being looked for.
    open: Option<u64>,
    /// Every magic before this has been dealt with.
    searched: u64,
    spare: Vec<Job>,
}

impl Prefetcher {
    pub(super) fn new(threads: Threads) -> Self {
        let new_worker = || {
            let mut decoder = BlockDecoder::default();
            move |mut job: Job| {
                job.end = decoder.decode_whole(&mut job.input, &mut job.block);
                job
            }
        };
        let capacity = threads.get() * JOBS_PER_THREAD;
        let pipeline = Pipeline::new(&Pool::new(threads), new_worker).with_capacity(capacity);
        Self { pipeline, starts: VecDeque::new(), open: None, searched: 0, spare: Vec::new() }
    }

    pub(super) fn reset(&mut self) {
        self.drop_jobs_before(u64::MAX);
        (self.open, self.searched) = (None, 0);
    }

    /// A position that the stream is known to reach, unless the parser is further.
    pub(super) fn horizon(&self) -> u64 {
        self.searched + TRAILER
    }

    /// Starts jobs while the parser is in the block at `start`. Fails with [`Halt::Starved`] if
    /// more input would let it start more.
    pub(super) fn look_ahead(
        &mut self,
        input: &Input,
        start: u64,
        streams: Streams,
    ) -> Result<(), Halt> {
        let here = input.position();
        self.drop_jobs_before(here - MAGIC);
        if self.searched < here {
            (self.open, self.searched) = (Some(start), here);
        }
        self.open = self.open.filter(|open| open + MAGIC >= here);
        while !self.pipeline.is_full() {
            let Some(magic) = magic::search(input, &mut self.searched) else {
                let gives_up = input.end() - self.open.unwrap_or(here) >= LONGEST_JOB;
                return if gives_up { Ok(()) } else { Err(Halt::Starved(Label::Symbols)) };
            };
            self.submit(input);
            match magic {
                Magic::Block => self.open = Some(self.searched),
                Magic::End if self.horizon() > input.end() => {
                    return Err(Halt::Starved(Label::StreamCrc));
                }
                Magic::End if streams == Streams::One => break,
                Magic::End if level_of(input.bytes_from(self.horizon() + 7))?.is_none() => break,
                Magic::End => {}
            }
            self.searched += 1;
        }
        Ok(())
    }

    /// If a job has already decoded the block at `start`, takes its result, moves `input` past the
    /// block and returns true.
    pub(super) fn fetch(
        &mut self,
        input: &mut Input,
        start: u64,
        capacity: usize,
        block: &mut Block,
    ) -> bool {
        self.drop_jobs_before(start);
        let Some(mut job) = self.pop_if(|first| first == start) else { return false };
        let end = job.end.filter(|_| job.block.packed().len() <= capacity);
        if let Some(end) = end {
            std::mem::swap(block, &mut job.block);
            input.seek(start / 8 * 8 + end);
        }
        self.spare.push(job);
        end.is_some()
    }

    /// Starts a job on the open block, up to the magic just found.
    fn submit(&mut self, input: &Input) {
        let Some(start) = self.open.take().filter(|start| start + MAGIC < self.searched) else {
            return;
        };
        let mut job = self.spare.pop().unwrap_or_default();
        // Only the length of the magic matters, and the input may have discarded it already.
        let contents = input.bytes_from(start + MAGIC);
        job.input.replace(&[0; MAGIC as usize / 8], start % 8 + MAGIC);
        job.input.append(&contents[..(self.searched.div_ceil(8) - (start + MAGIC) / 8) as usize]);
        self.pipeline.push(job);
        self.starts.push_back(start);
    }

    fn drop_jobs_before(&mut self, position: u64) {
        while let Some(overtaken) = self.pop_if(|start| start < position) {
            self.spare.push(overtaken);
        }
    }

    fn pop_if(&mut self, is_wanted: impl FnOnce(u64) -> bool) -> Option<Job> {
        self.starts.pop_front_if(|start| is_wanted(*start)).and_then(|_| self.pipeline.pop())
    }
}
