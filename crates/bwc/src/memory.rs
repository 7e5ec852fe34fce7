//! The memory budget: 7 bytes per block byte and thread.
//!
//! A worker's scratch memory takes about five of those bytes, and the other two hold blocks and
//! payloads in flight. A single worker has only one block in flight, so a window may use the
//! seventh.
//!
//! The budget decides how many threads run. A decoder refuses a block only if its payload really
//! needs more than the limit.

use std::io;

use simd::machine::prefer_huge_pages;

use crate::{Bound, Error, ErrorKind, MAX_BLOCK_SIZE, MAX_WINDOW, Result, Threads};

pub(crate) const DEFAULT_LIMIT: u64 = 2 << 30;

const PER_BLOCK_BYTE: u64 = 7;

/// How much memory the jobs that wait for a thread may use beyond the budget.
const SLACK: u64 = 16 << 20;

/// The longest block that one thread can handle within `limit`.
pub(crate) fn longest_block(limit: u64) -> usize {
    (limit / PER_BLOCK_BYTE).min(MAX_BLOCK_SIZE as u64) as usize
}

/// The widest window that fits in `limit` beside one thread. Its hash table takes an eighth more.
pub(crate) fn widest_window(block_size: usize, limit: u64) -> usize {
    let left = limit.saturating_sub(block_size as u64 * (PER_BLOCK_BYTE - 1));
    (left / 9 * 8).min(MAX_WINDOW as u64) as usize
}

/// The memory that a block needs.
#[derive(Clone, Copy)]
pub(crate) struct Demand {
    /// The bytes that a worker handles.
    pub(crate) length: u64,
    /// The content that is kept for matches, if it is a linked block.
    pub(crate) window: u64,
}

impl Demand {
    pub(crate) fn plain(length: u64) -> Self {
        Self { length, window: 0 }
    }

    /// For bytes that are only held, and that no worker handles.
    pub(crate) fn held(size: u64) -> Self {
        Self { length: 0, window: size }
    }

    /// Fails if not even one thread fits in `limit`.
    pub(crate) fn admit(self, limit: u64) -> Result<()> {
        self.admit_needing(u64::MAX, limit)
    }

    /// Like [`admit`](Self::admit), for a block that is known to need no more than `most` bytes.
    pub(crate) fn admit_needing(self, most: u64, limit: u64) -> Result<()> {
        let Self { length, window } = self;
        let needed = most.min(length * (PER_BLOCK_BYTE - 1) + window.max(length));
        if needed <= limit {
            return Ok(());
        }
        let allowed = match limit >> 20 {
            0 => format!("{limit} bytes"),
            mebibytes => format!("{mebibytes} MiB"),
        };
        let what = match (length, window) {
            (0, _) => format!("a record of {window} bytes"),
            (_, 0) => format!("a block of {length} bytes"),
            _ => format!("a block of {length} bytes with a window of {window}"),
        };
        let message = format!(
            "{what} needs {} MiB of memory, and the limit is {allowed}",
            needed.div_ceil(1 << 20)
        );
        Err(Error::new(ErrorKind::LimitExceeded(Bound::Memory), message).with_value(needed))
    }

    /// How many such blocks fit in `limit` at once. The answer is at least one.
    pub(crate) fn concurrency(self, wanted: Threads, limit: u64) -> Concurrency {
        let (length, limit) = (self.length.max(1), limit.saturating_sub(self.window));
        let workers = (limit / (length * PER_BLOCK_BYTE)).clamp(1, wanted.get() as u64);
        // Spare jobs keep threads busy while an earlier, longer block is finished or written.
        let spare = (SLACK / length).clamp(workers / 4, workers / 2 * 3);
        Concurrency { workers: workers as usize, jobs: (workers + spare) as usize }
    }
}

/// How many blocks are worked on, and how many are in flight. Other threads help inside a block.
#[derive(Clone, Copy)]
pub(crate) struct Concurrency {
    pub(crate) workers: usize,
    pub(crate) jobs: usize,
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

/// Like [`grow`], for a buffer whose content may be discarded.
pub(crate) fn renew(buffer: &mut Vec<u8>, capacity: usize) -> Result<()> {
    if buffer.capacity() < capacity {
        *buffer = Vec::new();
    }
    grow(buffer, capacity)
}
