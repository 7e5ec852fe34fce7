//! The memory budget: 7 bytes per block byte and thread.
//!
//! A worker's scratch takes about five of them. The other two hold blocks and payloads in flight.

use std::io;

use blocks::Pipeline;
use codec::machine::prefer_huge_pages;

use crate::{Bound, Error, ErrorKind, MAX_BLOCK_SIZE, Result, Threads};

pub(crate) const DEFAULT_LIMIT: u64 = 2 << 30;

const PER_BLOCK_BYTE: u64 = 7;

/// What jobs that wait for a thread may take beyond the budget.
const SLACK: u64 = 16 << 20;

/// The longest block that one thread can handle within `limit`.
pub(crate) fn longest_block(limit: u64) -> usize {
    (limit / PER_BLOCK_BYTE).min(MAX_BLOCK_SIZE as u64) as usize
}

/// Fails if a block of `length` bytes is too long for `limit`.
pub(crate) fn admit(length: u64, limit: u64) -> Result<()> {
    let needed = length * PER_BLOCK_BYTE;
    if needed <= limit {
        return Ok(());
    }
    let allowed = match limit >> 20 {
        0 => format!("{limit} bytes"),
        mebibytes => format!("{mebibytes} MiB"),
    };
    let message = format!(
        "a block of {length} bytes needs {} MiB of memory, and the limit is {allowed}",
        needed.div_ceil(1 << 20)
    );
    Err(Error::new(ErrorKind::LimitExceeded(Bound::Memory), message).with_value(needed))
}

/// How many threads work, and how many blocks are in flight.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Crew {
    threads: usize,
    jobs: usize,
}

impl Crew {
    /// The largest crew for blocks of `length` bytes that fits in `limit`; at least one thread.
    pub(crate) fn fitting(wanted: Threads, length: u64, limit: u64) -> Self {
        let threads = (limit / (length * PER_BLOCK_BYTE)).clamp(1, wanted.get() as u64);
        // Spare jobs keep threads busy while an earlier, longer block is finished or written.
        let spare = (SLACK / length).clamp(threads / 4, threads / 2 * 3);
        Self { threads: threads as usize, jobs: (threads + spare) as usize }
    }

    pub(crate) fn start<Job, Output, Worker>(
        self,
        new_worker: impl FnMut() -> Worker + Send + 'static,
    ) -> Pipeline<Job, Output>
    where
        Job: Send + 'static,
        Output: Send + 'static,
        Worker: FnMut(Job) -> Output + Send + 'static,
    {
        Pipeline::new(Threads::new(self.threads), new_worker).with_capacity(self.jobs)
    }
}

/// Makes `buffer` hold `capacity` bytes without moving again, on huge pages if it is large.
pub(crate) fn grow(buffer: &mut Vec<u8>, capacity: usize) -> Result<()> {
    if buffer.capacity() < capacity {
        let mut larger = Vec::new();
        larger.try_reserve_exact(capacity).map_err(io::Error::from)?;
        prefer_huge_pages(larger.spare_capacity_mut());
        larger.extend_from_slice(buffer);
        *buffer = larger;
    }
    Ok(())
}

/// The same for a buffer whose content may be thrown away.
pub(crate) fn renew(buffer: &mut Vec<u8>, capacity: usize) -> Result<()> {
    if buffer.capacity() < capacity {
        *buffer = Vec::new();
    }
    grow(buffer, capacity)
}
