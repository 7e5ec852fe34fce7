//! Which lines a search gives, and what it may use.

use blocks::Threads;

const DEFAULT_MEMORY: u64 = 2 << 30;

/// How to search.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Options {
    pub(crate) threads: Threads,
    pub(crate) memory: u64,
    pub(crate) invert: bool,
    pub(crate) before: usize,
    pub(crate) after: usize,
    pub(crate) detect_binary: bool,
    positions: bool,
}

impl Options {
    /// The lines that match, with their positions and no context, on one thread.
    pub fn new() -> Self {
        Self {
            threads: Threads::ONE,
            memory: DEFAULT_MEMORY,
            invert: false,
            before: 0,
            after: 0,
            detect_binary: false,
            positions: true,
        }
    }

    /// Sets the most threads that decode, and the most that match.
    pub fn threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Limits the memory for decoding, as [`bwc::DecodeOptions::memory`] does. The default is 2 GiB.
    /// The longest line and the context before a line are held in addition.
    pub fn memory(self, bytes: u64) -> Self {
        Self { memory: bytes, ..self }
    }

    /// Selects the lines that do not match. An index does not help with that.
    pub fn invert(self, invert: bool) -> Self {
        Self { invert, ..self }
    }

    /// Also gives this many lines before and after each selected line.
    pub fn context(self, before: usize, after: usize) -> Self {
        Self { before, after, ..self }
    }

    /// Says whether lines need their positions. Without them, a lone match in a searchable block is
    /// found sooner. Lines always have them in a search with context.
    pub fn positions(self, positions: bool) -> Self {
        Self { positions, ..self }
    }

    /// Takes the content to be binary from its first zero byte on, or all of it if that byte lies in
    /// the first 96 KiB. In binary data a zero byte ends a line too, and line numbers mean nothing.
    pub fn detect_binary(self, detect_binary: bool) -> Self {
        Self { detect_binary, ..self }
    }

    pub(crate) fn needs_positions(&self) -> bool {
        self.positions || self.before > 0 || self.after > 0
    }

    pub(crate) fn for_bwc(&self) -> bwc::DecodeOptions {
        bwc::DecodeOptions::new().threads(self.threads).memory(self.memory)
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}
