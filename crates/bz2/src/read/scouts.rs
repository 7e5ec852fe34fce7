//! Decodes blocks ahead of the reader, on other threads.
//!
//! Only decoding a block tells where the next begins, so the scouts guess: each occurrence of the
//! block magic starts a job on the bits up to the next. A result counts only if the reader arrives
//! at exactly that bit and the job succeeded. In every other case, be it damage or the magic
//! turning up inside a block, the reader decodes the block itself, as it would on one thread.

use std::collections::VecDeque;
use std::io;

use blocks::Pipeline;

use super::block::{Block, BlockReader};
use super::input::{Input, Window};
use super::magic::Search;
use crate::Threads;
use crate::format::LARGEST_BLOCK;

/// The most bits in a job, which bounds how far the window runs ahead. Random bytes need a
/// little over 900,000 bytes.
const LONGEST_JOB: u64 = 8 * (5 << 18);

const JOBS_PER_THREAD: usize = 2;

/// Handing over a block of fewer packed bytes takes longer than decoding it.
const WORTH_A_JOB: usize = 4 << 10;

/// The buffers of a job, which go round and round.
#[derive(Default)]
struct Job {
    window: Window,
    block: Block,
    succeeded: bool,
}

pub(super) struct Scouts {
    pipeline: Pipeline<Job, Job>,
    /// Where each job in the pipeline starts, just after its magic.
    starts: VecDeque<u64>,
    /// Where the next job starts, if that is known.
    upcoming: Option<u64>,
    search: Search,
    spare: Vec<Job>,
}

impl Scouts {
    pub(super) fn new(threads: Threads) -> Self {
        let new_worker = || {
            let mut reader = BlockReader::default();
            move |mut job: Job| {
                let mut nothing = io::empty();
                let mut input = Input::new(&mut job.window, &mut nothing);
                job.succeeded = reader.read(&mut input, LARGEST_BLOCK, &mut job.block).is_ok();
                job
            }
        };
        let capacity = threads.get() * JOBS_PER_THREAD;
        Self {
            pipeline: Pipeline::new(threads, new_worker).with_capacity(capacity),
            starts: VecDeque::new(),
            upcoming: None,
            search: Search::starting_at(0),
            spare: Vec::new(),
        }
    }

    /// Does what [`BlockReader::read`] would, if a job has done it already. Otherwise returns
    /// false and leaves the position alone.
    pub(super) fn fetch(&mut self, input: &mut Input, capacity: usize, block: &mut Block) -> bool {
        let here = input.position();
        while self.starts.front().is_some_and(|&start| start < here) {
            let overtaken = self.pop();
            self.spare.extend(overtaken);
        }
        if self.starts.is_empty() {
            (self.upcoming, self.search) = (Some(here), Search::starting_at(here));
        }
        // The block before is the best guess at the size of those to come.
        let are_tiny = (1..WORTH_A_JOB).contains(&block.packed_len());
        while !are_tiny
            && !self.pipeline.is_full()
            && let Some(start) = self.upcoming
        {
            self.submit(input, start);
        }
        if self.starts.front() != Some(&here) {
            return false;
        }
        let Some(mut job) = self.pop() else { return false };
        let is_sound = job.succeeded && job.block.packed_len() <= capacity;
        if is_sound {
            std::mem::swap(block, &mut job.block);
            input.window.seek(job.window.position());
        }
        self.spare.push(job);
        is_sound
    }

    fn submit(&mut self, input: &mut Input, start: u64) {
        self.upcoming = loop {
            let found = self.search.next(input.window);
            if found.is_some() || input.window.end() - start >= LONGEST_JOB || !input.read_ahead() {
                break found;
            }
        };
        let end = self.upcoming.unwrap_or(input.window.end()).min(start + LONGEST_JOB);
        let mut job = self.spare.pop().unwrap_or_default();
        job.window.copy_from(input.window, start, end);
        self.pipeline.push(job);
        self.starts.push_back(start);
    }

    fn pop(&mut self) -> Option<Job> {
        self.starts.pop_front();
        self.pipeline.pop()
    }
}
