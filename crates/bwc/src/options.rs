//! What the caller may choose, in each direction.

use codec::Choice;

use crate::memory::{self, DEFAULT_LIMIT};
use crate::{Error, Limit, MAX_BLOCK_SIZE, Recipe, Result, Threads, sorted};

/// How hard to try: 1 is the fastest, 9 gives the smallest files, and the default is 5.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Level(u8);

impl Level {
    /// Level 1.
    pub const FASTEST: Self = Self(1);
    /// Level 5.
    pub const DEFAULT: Self = Self(5);
    /// Level 9.
    pub const BEST: Self = Self(9);

    /// Fails unless `level` is 1 to 9.
    pub fn new(level: u8) -> Result<Self> {
        match level {
            1..=9 => Ok(Self(level)),
            _ => Err(Error::invalid_option(format!("level {level} is not from 1 to 9"))),
        }
    }

    /// The number, 1 to 9.
    pub const fn get(self) -> u8 {
        self.0
    }
}

impl Default for Level {
    fn default() -> Self {
        Self::DEFAULT
    }
}

/// Whether blocks are filtered before they are sorted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Filters {
    /// Each block gets the filters that suit its content.
    #[default]
    Auto,
    /// No block is filtered.
    Off,
}

impl Choice for Filters {
    const ALL: &'static [Self] = &[Self::Auto, Self::Off];

    fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Off => "off",
        }
    }
}

/// How to compress.
///
/// ```
/// use bwc::{Level, Options, Threads};
///
/// let small = Options::new().level(Level::BEST).threads(Threads::all_cores());
/// let classic = Options::new().chain("bwt.mtf.huff".parse()?).block_size(5 << 20);
/// for options in [small, classic] {
///     let packed = bwc::compress(b"mississippi", &options)?;
///     assert_eq!(bwc::decompress(&packed, bwc::Limit::NONE)?, b"mississippi");
/// }
/// # Ok::<(), bwc::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct Options {
    pub(crate) level: Level,
    pub(crate) filters: Filters,
    pub(crate) chain: Option<Recipe>,
    pub(crate) threads: Threads,
    pub(crate) memory: Option<u64>,
    block_size: Option<usize>,
}

impl Options {
    /// The default level, with filters, on one thread.
    pub fn new() -> Self {
        Self {
            level: Level::DEFAULT,
            filters: Filters::Auto,
            chain: None,
            threads: Threads::ONE,
            memory: None,
            block_size: None,
        }
    }

    /// Sets the level, which picks the coder and the default block size.
    pub fn level(self, level: Level) -> Self {
        Self { level, ..self }
    }

    /// Turns the filters on or off.
    pub fn filters(self, filters: Filters) -> Self {
        Self { filters, ..self }
    }

    /// Codes each block with `recipe`, in place of the level's filters and coder.
    pub fn chain(self, recipe: Recipe) -> Self {
        Self { chain: Some(recipe), ..self }
    }

    /// Sets the block size, clamped to between 1 and [`MAX_BLOCK_SIZE`] bytes. Without a recipe, a
    /// block may end sooner where the content changes.
    pub fn block_size(self, bytes: usize) -> Self {
        Self { block_size: Some(bytes.clamp(1, MAX_BLOCK_SIZE)), ..self }
    }

    /// Sets the most threads to use.
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Limits memory, reckoned as 7 times the block size per thread. Fewer threads run; if one is
    /// too many, the default block size shrinks, and a block of a size you set is refused.
    ///
    /// Without a limit, as many threads run as fit in 2 GiB, and always one.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    pub(crate) fn chosen_block_size(&self) -> usize {
        // Below this, headers eat the gain: better to say that the limit is too low.
        const LEAST_WORTH_SORTING: usize = 4 << 10;
        let affordable = self.memory.map_or(MAX_BLOCK_SIZE, memory::longest_block);
        let default = sorted::default_block_size(self.level);
        self.block_size.unwrap_or(default.min(affordable.max(LEAST_WORTH_SORTING)))
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

/// How to decompress.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[must_use]
pub struct DecodeOptions {
    pub(crate) threads: Threads,
    pub(crate) limit: Limit,
    pub(crate) memory: u64,
}

impl DecodeOptions {
    /// One thread, 2 GiB of memory at most, and any amount of output.
    pub fn new() -> Self {
        Self { threads: Threads::ONE, limit: Limit::NONE, memory: DEFAULT_LIMIT }
    }

    /// Sets the most threads to use.
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Limits the decoded bytes.
    pub fn limit(self, limit: Limit) -> Self {
        Self { limit, ..self }
    }

    /// Limits memory, reckoned as 7 times the block size per thread. Fewer threads run, and a block
    /// that is too long for one is refused.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self::new()
    }
}
