//! Blocks on their way through the decoding threads, within the memory limit.

use std::collections::VecDeque;
use std::ops::Range;
use std::{iter, mem};

use blocks::{Pipeline, Pool};
use tree::Tree;

use crate::format::fields::Fields;
use crate::format::flushed::FlushedBlock;
use crate::format::header::{Header, in_block};
use crate::format::kind::{Buffers, Kind, Workspace};
use crate::format::linked::{self, Prefix};
use crate::long::History;
use crate::memory::{self, Concurrency, Demand};
use crate::options::DecodeOptions;
use crate::{Result, STAGE};

#[derive(Clone, Copy)]
pub(super) struct Job {
    pub(super) header: Header,
    /// The offset of the record in the file.
    pub(super) offset: u64,
    /// The offset of the block in the content of the whole file.
    pub(super) start: u64,
    /// The length in the header, or more if the continuations of a flushed block follow the
    /// payload.
    pub(super) length: u64,
}

type Done = Result<(Job, Buffers)>;

pub(super) struct Queue {
    options: DecodeOptions,
    pool: Pool,
    /// Workers keep their scratch memory, so this must suit the longest block so far.
    concurrency: Concurrency,
    pipeline: Pipeline<(Job, Buffers), Done>,
    /// Results that have left the pipeline or bypassed it. They precede those still in the
    /// pipeline.
    finished: VecDeque<Done>,
    in_flight: usize,
    /// The block that the caller is reading. It is kept until the next job needs its memory.
    current: Option<(Job, Buffers)>,
    spare: Vec<Buffers>,
    history: History,
    flushed: FlushedBlock,
}

impl Queue {
    pub(super) fn new(options: &DecodeOptions) -> Self {
        Self::with_pool(Pool::new(options.threads), options.clone())
    }

    fn with_pool(pool: Pool, options: DecodeOptions) -> Self {
        let concurrency = Demand::plain(1).concurrency(pool.threads(), u64::MAX);
        let pipeline = pipeline(&pool, concurrency);
        let (finished, in_flight, current, spare, history, flushed) = Default::default();
        Self {
            options,
            pool,
            concurrency,
            pipeline,
            finished,
            in_flight,
            current,
            spare,
            history,
            flushed,
        }
    }

    /// Discards every block, but keeps the threads and the scratch memory of idle workers.
    pub(super) fn reset(&mut self) {
        self.release();
        let old = mem::replace(self, Self::with_pool(self.pool.clone(), self.options.clone()));
        if old.in_flight == 0 && old.concurrency.workers == self.concurrency.workers {
            (self.pipeline, self.spare) = (old.pipeline, old.spare);
        }
    }

    /// Whether the caller should [`advance`](Self::advance) before it submits more.
    pub(super) fn is_full(&self) -> bool {
        self.in_flight >= self.concurrency.jobs
    }

    /// Returns an empty buffer for the payload of the block at `offset`, or fails if that block
    /// cannot fit in memory. This releases the current block.
    pub(super) fn admit(&mut self, header: &Header, offset: u64) -> Result<Vec<u8>> {
        admit(header, None, offset, self.options.memory)?;
        self.release();
        let mut payload =
            self.spare.last_mut().map(|it| mem::take(&mut it.payload)).unwrap_or_default();
        payload.clear();
        memory::renew(&mut payload, header.payload_size as usize)?;
        Ok(payload)
    }

    pub(super) fn submit(&mut self, job: Job, payload: Vec<u8>) -> Result<()> {
        let demand = admit(&job.header, Some(&payload), job.offset, self.options.memory)?;
        let fitting = demand
            .concurrency(self.pool.threads(), self.options.memory.min(self.options.soft_memory));
        if fitting.workers < self.concurrency.workers {
            self.finished.extend(iter::from_fn(|| self.pipeline.pop()));
            (self.concurrency.workers, self.pipeline) =
                (fitting.workers, pipeline(&self.pool, fitting));
        }
        self.concurrency.jobs = self.concurrency.jobs.min(fitting.jobs);
        let buffers = Buffers { payload, links: None, ..self.spare.pop().unwrap_or_default() };
        if job.header.kind.is_flushed() {
            // A flushed block's records must be decoded in order, and decoding one takes less time
            // than handing it to a thread.
            self.finished.extend(iter::from_fn(|| self.pipeline.pop()));
            self.finished.push_back(Ok((job, buffers)));
        } else {
            self.pipeline.push((job, buffers));
        }
        self.spare.truncate(self.concurrency.jobs.saturating_sub(self.in_flight + 1));
        self.in_flight += 1;
        Ok(())
    }

    /// Makes the oldest block the current one. Returns false if there is none, or if none is ready
    /// and `may_wait` is false.
    pub(super) fn advance(&mut self, may_wait: bool) -> Result<bool> {
        let pop = if may_wait { Pipeline::pop } else { Pipeline::try_pop };
        let Some(done) = self.finished.pop_front().or_else(|| pop(&mut self.pipeline)) else {
            return Ok(false);
        };
        self.in_flight -= 1;
        self.release();
        let (job, buffers) = done?;
        match &buffers.links {
            Some(links) => self.history.decode(&job.header, job.offset, links, &buffers.block)?,
            None => self.history = History::default(),
        }
        if job.header.kind.is_flushed() {
            self.flushed.decode_all(&job.header, job.offset, &buffers.payload, job.length)?;
        }
        self.current = Some((job, buffers));
        Ok(true)
    }

    /// The range of the content that the current block covers. It has passed its checks.
    pub(super) fn held(&self) -> Range<u64> {
        self.current.as_ref().map_or(0..0, |(job, _)| job.start..job.start + job.length)
    }

    /// Some of the content from `position` on, or nothing if that is outside the current block.
    pub(super) fn bytes_from(&self, position: u64) -> &[u8] {
        match &self.current {
            Some((job, buffers)) if self.held().contains(&position) => match buffers.links {
                Some(_) => self.history.bytes_from(job.header.position + position - job.start),
                None if job.header.kind.is_flushed() => {
                    let content = self.flushed.content();
                    &content[content.len() - (self.held().end - position) as usize..]
                }
                None => &buffers.block[(position - job.start) as usize..],
            },
            _ => &[],
        }
    }

    fn release(&mut self) {
        self.spare.extend(self.current.take().map(|(_, buffers)| buffers));
    }
}

/// Returns the memory that the block at `offset` needs, or fails if that is more than `limit`. The
/// exact need is known only from the `payload`. Without it, a block is refused only if even its
/// least possible need is too much.
pub(crate) fn admit(
    header: &Header,
    payload: Option<&[u8]>,
    offset: u64,
    limit: u64,
) -> Result<Demand> {
    let read = |payload| {
        let prefix = Prefix::read(&mut Fields::new(payload, 0), header.length)?;
        let length = prefix.unpacked_size().max(linked::longest_unwrapped(payload, header.length));
        Ok(Demand { length, window: prefix.window })
    };
    let demand = match payload {
        // A tree that cannot be read is reported when its block is decoded.
        Some(payload) if header.kind == Kind::TREE => {
            let tree = Tree::read(payload, header.length as usize);
            Demand::plain(tree.map_or(header.length, |tree| tree.unwrapped_length() as u64))
        }
        _ if header.kind != Kind::LINKED => Demand::plain(header.length),
        None => Demand::held(header.length),
        Some(payload) => read(payload).map_err(|error| in_block(error, offset))?,
    };
    let admitted = demand.admit(limit).or_else(|refusal| match payload {
        None => {
            let copies = if header.kind.is_stored() {
                0
            } else {
                1 + u64::from(header.kind != Kind::LINKED)
            };
            if header.payload_size + copies * header.length <= limit {
                Ok(())
            } else {
                Err(refusal)
            }
        }
        Some(payload) => {
            let working = header.kind.payload().memory(payload, header.length as usize);
            let working = working.map_err(|error| in_block(error, offset))?.ok_or(refusal)?;
            // A window takes memory only as it fills.
            let history = demand.window.min(header.position + header.length);
            demand.admit_needing(header.payload_size + working + history, limit)
        }
    });
    admitted.map(|()| demand).map_err(|error| {
        // If the record is damaged, report that rather than ask the user for more memory.
        let damage = payload.and_then(|payload| header.check_payload(payload, offset).err());
        damage.unwrap_or(error.in_stage(STAGE).at(offset))
    })
}

fn pipeline(pool: &Pool, concurrency: Concurrency) -> Pipeline<(Job, Buffers), Done> {
    let lent = pool.clone();
    let pipeline = Pipeline::new(pool, move || {
        let mut workspace = Workspace::new(&lent);
        move |(job, mut buffers): (Job, Buffers)| {
            job.header.decode(job.offset, &mut buffers, &mut workspace).map(|()| (job, buffers))
        }
    });
    pipeline.with_workers(concurrency.workers)
}
