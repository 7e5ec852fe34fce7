//! One search of one file.

use std::fmt;
use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;

use codec::Result;

use crate::batches::Batches;
use crate::line::Line;
use crate::lines::Lines;
use crate::options::Options;
use crate::pattern::Pattern;
use crate::source::{self, Source};

/// A search in progress. The format of the input is told by its first bytes.
pub struct Search(Lines);

impl Search {
    /// Searches the file at `path`.
    ///
    /// # Errors
    /// If it cannot be opened.
    pub fn open(path: impl AsRef<Path>, pattern: &Pattern, options: &Options) -> Result<Self> {
        let file = File::open(path)?;
        if file.metadata()?.is_file() {
            Self::seekable(file, pattern, options)
        } else {
            Ok(Self::stream(file, pattern, options))
        }
    }

    /// Searches all of `file`, through the indexes of its blocks if they have any.
    ///
    /// # Errors
    /// If it cannot be read.
    pub fn seekable(
        file: impl Read + Seek + Send + 'static,
        pattern: &Pattern,
        options: &Options,
    ) -> Result<Self> {
        Ok(Self::new(source::of_file(file, pattern, options)?, pattern, options))
    }

    /// Searches what is left in `reader`, all of which has to be decoded.
    pub fn stream(
        reader: impl Read + Send + 'static,
        pattern: &Pattern,
        options: &Options,
    ) -> Self {
        Self::new(source::of_stream(reader, options), pattern, options)
    }

    fn new(source: Box<dyn Source>, pattern: &Pattern, options: &Options) -> Self {
        Self(Lines::new(Batches::new(source, pattern, options), options))
    }

    /// The next line in the order of the content, or `None` at the end.
    ///
    /// # Errors
    /// If the input cannot be read, or a part that the search needs is damaged. The lines before
    /// the fault are given first, and every later call fails too. After `WouldBlock` or `TimedOut`,
    /// all complete lines so far have been given, and the search can go on.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<Line<'_>>> {
        self.0.next()
    }

    /// Whether [binary data](Options::detect_binary) has been met so far.
    pub fn is_binary(&self) -> bool {
        self.0.batches.source.first_zero().is_some()
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Search").finish_non_exhaustive()
    }
}
