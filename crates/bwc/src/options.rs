//! What the caller may choose, in each direction.

use std::time::Duration;

#[cfg(feature = "chain")]
use crate::Recipe;
use crate::level::{Filters, Level};
use crate::memory::{self, DEFAULT_LIMIT};
use crate::parity::grouper::Strength;
use crate::{Error, Limit, MAX_BLOCK_SIZE, MAX_WINDOW, Result, Threads};

/// The size of the window that [`Options::long`] takes `window` to mean.
pub fn window_bytes(window: usize) -> usize {
    if (10..=31).contains(&window) { 1 << window } else { window }.min(MAX_WINDOW)
}

/// How to compress.
///
/// ```
/// use bwc::{Level, Options, Threads};
///
/// let small = Options::new().level(Level::BEST).threads(Threads::all_cores());
/// let careful = Options::new().block_size(5 << 20).verify(true);
/// for options in [small, careful] {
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
    #[cfg(feature = "chain")]
    pub(crate) chain: Option<Recipe>,
    pub(crate) threads: Threads,
    pub(crate) memory: Option<u64>,
    pub(crate) soft_memory: u64,
    pub(crate) verify: bool,
    pub(crate) clock: fn() -> Duration,
    parity: u8,
    searchable: bool,
    block_size: Option<usize>,
    window: Option<usize>,
}

impl Options {
    /// The default level, with filters, on one thread.
    pub fn new() -> Self {
        Self {
            level: Level::DEFAULT,
            filters: Filters::Auto,
            #[cfg(feature = "chain")]
            chain: None,
            threads: Threads::ONE,
            memory: None,
            soft_memory: u64::MAX,
            verify: false,
            clock: Duration::default,
            parity: 0,
            searchable: false,
            block_size: None,
            window: None,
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
    #[cfg(feature = "chain")]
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

    /// Limits memory, which is estimated as 7 times the block size per thread. Fewer threads run to
    /// stay within the limit. If even one does not fit, the default block size shrinks, but a block
    /// size that you set is refused.
    ///
    /// Without a limit, as many threads run as fit in 2 GiB, and always one.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: Some(bytes), ..self }
    }

    /// Runs only as many threads as fit in `bytes`, and always one. The output stays the same.
    pub fn soft_memory(self, bytes: u64) -> Self {
        Self { soft_memory: bytes, ..self }
    }

    /// Looks for repeats up to `window` bytes apart, across blocks. Both directions then keep that
    /// much content in memory, and a range or a recovery may need the blocks before it.
    ///
    /// As in zstd, 10 to 31 stand for that power of two. The window is at least a block and at most
    /// [`MAX_WINDOW`], and shrinks to fit [`memory`](Self::memory). Zero turns the search off.
    /// [`Level::BEST`] has a window of one block unless this, a block size or a recipe is set.
    pub fn long(self, window: usize) -> Self {
        Self { window: Some(window_bytes(window)), ..self }
    }

    /// Writes blocks that `bwcgrep` and the crate `bwc-search` can search without decoding them.
    /// They are not filtered, so the level only sets the block size. This cannot be combined with
    /// long matches or a recipe.
    pub fn searchable(self, searchable: bool) -> Self {
        Self { searchable, ..self }
    }

    /// Adds Reed-Solomon parity, with which [`repair`](crate::repair) mends lost sectors of 4 KiB,
    /// up to `percent` of each group of about 32 MiB. Zero adds none, and 100 is the most.
    ///
    /// It takes about 70 MiB of memory, or less under a limit. At 5 percent, a file of 3 MB or more
    /// grows by 5 to 6 %. A file with parity is at least 20 KiB long.
    pub fn parity(self, percent: u8) -> Self {
        Self { parity: percent, ..self }
    }

    /// Decodes each block before it is written, and fails unless the result has the original's
    /// checksum. The output stays the same.
    pub fn verify(self, verify: bool) -> Self {
        Self { verify, ..self }
    }

    /// Sets the clock for [`Timings`](crate::Timings). It must return the time since any fixed
    /// moment.
    pub fn clock(self, clock: fn() -> Duration) -> Self {
        Self { clock, ..self }
    }

    /// Fails if these options rule each other out.
    pub(crate) fn check(&self) -> Result<()> {
        let cause = match self {
            _ if self.is_long() && self.has_recipe() => "long matches do not go with a recipe",
            _ if self.searchable && self.is_long() => "long matches cannot be searched",
            _ if self.searchable && self.has_recipe() => {
                "the blocks of a recipe cannot be searched"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid_option(cause))
    }

    /// Returns the strength of the parity, and these options with the parity's memory deducted.
    pub(crate) fn split_parity(&self) -> (Option<Strength>, Self) {
        let strength = Strength::new(self.parity, self.memory);
        let taken = strength.map_or(0, Strength::memory);
        let memory = self.memory.map(|limit| limit - taken.min(limit / 2));
        (strength, Self { memory, ..self.clone() })
    }

    pub(crate) fn plan(&self) -> tree::Plan {
        let plan = self.level.plan(self.filters);
        if self.searchable { plan.with(tree::Transforms::Searchable) } else { plan }
    }

    /// Whether deflate streams are replaced by their content.
    pub(crate) fn inflates(&self) -> bool {
        let is_free = self.filters == Filters::Auto && !self.searchable && !self.has_recipe();
        is_free && self.level.get() >= 7
    }

    pub(crate) fn has_recipe(&self) -> bool {
        #[cfg(feature = "chain")]
        return self.chain.is_some();
        #[cfg(not(feature = "chain"))]
        false
    }

    fn is_long(&self) -> bool {
        self.window.is_some_and(|window| window > 0)
    }

    pub(crate) fn chosen_block_size(&self) -> usize {
        // Below this size the headers cancel the gain, so it is better to report that the limit is
        // too low.
        const LEAST_WORTH_SORTING: usize = 4 << 10;
        // If the caller asked for a window, it gets half of the memory.
        let memory = self.memory.map(|bytes| if self.is_long() { bytes / 2 } else { bytes });
        let affordable = memory.map_or(MAX_BLOCK_SIZE, memory::longest_block);
        let default = self.level.block_size();
        self.block_size.unwrap_or(default.min(affordable.max(LEAST_WORTH_SORTING)))
    }

    /// The window for long matches, if they are looked for.
    pub(crate) fn chosen_window(&self) -> Option<usize> {
        let block_size = self.chosen_block_size();
        let Some(wanted) = self.window else {
            let is_free = self.block_size.is_none() && !self.has_recipe() && !self.searchable;
            return (self.level == Level::BEST && is_free).then_some(block_size);
        };
        let affordable =
            self.memory.map_or(wanted, |limit| memory::widest_window(block_size, limit));
        (wanted > 0).then_some(wanted.min(affordable).max(block_size))
    }

    /// The most content that a linked block may have. Only the literals are sorted, so this may
    /// exceed the level's block size.
    pub(crate) fn longest_linked_block(&self, window: usize) -> usize {
        self.block_size.unwrap_or(window)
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
    pub(crate) soft_memory: u64,
}

impl DecodeOptions {
    /// One thread, 2 GiB of memory at most, and any amount of output.
    pub fn new() -> Self {
        Self {
            threads: Threads::ONE,
            limit: Limit::NONE,
            memory: DEFAULT_LIMIT,
            soft_memory: u64::MAX,
        }
    }

    /// Sets the most threads to use.
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Limits the decoded bytes.
    pub fn limit(self, limit: Limit) -> Self {
        Self { limit, ..self }
    }

    /// Limits memory. As many threads run as fit at 7 times the block size each, beside the file's
    /// window if it has one. A block is refused only if it needs more than this on one thread.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Runs only as many threads as fit in `bytes`, and always one. It refuses nothing.
    pub fn soft_memory(self, bytes: u64) -> Self {
        Self { soft_memory: bytes, ..self }
    }
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self::new()
    }
}
