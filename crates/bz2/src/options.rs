//! What callers may choose.

use blocks::Threads;
use codec::{Bound, Error, ErrorKind, Limit, Result};

/// What a thread and its blocks in flight can need, in either direction, with room to spare.
const MEMORY_PER_THREAD: u64 = 32 << 20;

/// As many of `threads` as fit in `memory`.
pub(crate) fn threads_within(threads: Threads, memory: u64) -> Result<Threads> {
    match memory / MEMORY_PER_THREAD {
        0 => {
            let kind = ErrorKind::LimitExceeded(Bound::Memory);
            Err(Error::new(kind, "the bzip2 format needs 32 MiB of memory"))
        }
        most => Ok(Threads::new(most.min(threads.get() as u64) as usize)),
    }
}

/// The block size, in units of 100,000 bytes: 1 to 9. Larger blocks give smaller files.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    /// Level 1.
    pub const FASTEST: Self = Self(1);
    /// Level 9, as in bzip2.
    pub const DEFAULT: Self = Self::BEST;
    /// Level 9.
    pub const BEST: Self = Self(9);

    /// The level with this number.
    ///
    /// # Errors
    /// Unless `level` is 1 to 9.
    pub fn new(level: u8) -> Result<Self> {
        if (Self::FASTEST.0..=Self::BEST.0).contains(&level) {
            return Ok(Self(level));
        }
        let message = format!("level {level} is not between 1 and 9");
        Err(Error::invalid_option(message).with_value(level.into()))
    }

    /// The number.
    pub const fn get(self) -> u8 {
        self.0
    }

    /// The most packed bytes in a block.
    pub(crate) const fn block_capacity(self) -> usize {
        self.0 as usize * 100_000
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// How to compress: by default at level 9, on one thread.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) threads: Threads,
    pub(crate) memory: u64,
    pub(crate) verifies: bool,
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self { level: Level::DEFAULT, threads: Threads::ONE, memory: u64::MAX, verifies: false }
    }

    /// Sets the block size.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Sets how many blocks are compressed at once. The output is the same for any number.
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Uses no more threads than fit in `bytes`, at 32 MiB each. With less, compressing fails.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Decodes each block again, and fails rather than give out one that differs from its input.
    pub fn verify(self, verifies: bool) -> Self {
        Self { verifies, ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// How to decompress: by default on one thread, with no limit on the output.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct DecodeOptions {
    pub(crate) threads: Threads,
    pub(crate) limit: Limit,
    pub(crate) memory: u64,
    pub(crate) ignores_garbage: bool,
    pub(crate) searches_garbage: bool,
    pub(crate) gives_damaged_block: bool,
}

impl DecodeOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            threads: Threads::ONE,
            limit: Limit::NONE,
            memory: u64::MAX,
            ignores_garbage: false,
            searches_garbage: false,
            gives_damaged_block: false,
        }
    }

    /// Sets how many blocks are decoded at once. Bytes and errors are the same for any number.
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Bounds the output. No byte of the block that would pass the bound is handed out.
    pub fn limit(self, limit: Limit) -> Self {
        Self { limit, ..self }
    }

    /// Uses no more threads than fit in `bytes`, at 32 MiB each. With less, decompressing fails.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Ignores bytes that follow a stream and begin no other, as bzip2 does. By default only zeros
    /// may follow, because anything else may be a stream whose start is damaged.
    pub fn ignore_garbage(self, ignores: bool) -> Self {
        Self { ignores_garbage: ignores, ..self }
    }

    /// Ignores trailing garbage but reads on through it, to learn whether it holds an
    /// [unread block](crate::Decompress::unread_block).
    pub fn search_garbage(self, searches: bool) -> Self {
        Self { searches_garbage: searches, ..self }
    }

    /// Returns a block that fails its CRC before the error, as libbz2 does. Those bytes are wrong,
    /// so this is only for the replacement of that library.
    #[doc(hidden)]
    pub fn give_damaged_block(self, gives: bool) -> Self {
        Self { gives_damaged_block: gives, ..self }
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self::new()
    }
}
