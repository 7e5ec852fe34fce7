//! A thread count that is always usable.

/// How many blocks are worked on at once: 1 to 256. Output never depends on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Threads(usize);

impl Threads {
    /// All work happens on the caller's thread.
    pub const ONE: Self = Self(1);

    const MAX: usize = 256;

    /// `count` threads, clamped to 256. Zero means one per core, as in xz and zstd.
    pub fn new(count: usize) -> Self {
        if count == 0 { Self::all_cores() } else { Self(count.min(Self::MAX)) }
    }

    /// One thread per core that this process may use.
    pub fn all_cores() -> Self {
        std::thread::available_parallelism().map_or(Self::ONE, |cores| Self::new(cores.get()))
    }

    /// The count.
    pub const fn get(self) -> usize {
        self.0
    }
}
