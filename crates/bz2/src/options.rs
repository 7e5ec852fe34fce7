//! What callers may choose.

use crate::{Error, Limit, Result, Threads};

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

    /// Fails unless `level` is 1 to 9.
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
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self { level: Level::DEFAULT, threads: Threads::ONE }
    }

    /// Sets the block size.
    pub fn level(mut self, level: Level) -> Self {
        self.level = level;
        self
    }

    /// Sets how many blocks are compressed at once. The output is the same for any number.
    pub fn threads(mut self, threads: Threads) -> Self {
        self.threads = threads;
        self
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
}

impl DecodeOptions {
    /// The defaults.
    pub fn new() -> Self {
        Self { threads: Threads::ONE, limit: Limit::NONE }
    }

    /// Sets how many blocks are decoded at once. Bytes and errors are the same for any number.
    pub fn threads(mut self, threads: Threads) -> Self {
        self.threads = threads;
        self
    }

    /// Bounds the output. No byte of the block that would pass the bound is handed out.
    pub fn limit(mut self, limit: Limit) -> Self {
        self.limit = limit;
        self
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self::new()
    }
}
