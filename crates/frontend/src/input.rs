//! Buffered input from a file or a stream.

use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

use crate::handle::{Handle, named_file};
use crate::messages::blame;

const BUFFER: usize = 256 << 10;

/// A buffered file or standard input, whose errors name it.
pub struct Input {
    reader: BufReader<Handle>,
    name: String,
}

impl Input {
    /// Opens `path`, or standard input for `None` and `-`.
    ///
    /// # Errors
    /// If it is a folder, is closed, or cannot be opened.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let path = named_file(path);
        let name = path.map_or("standard input".to_owned(), |path| path.display().to_string());
        let handle = Handle::input(path).map_err(|error| blame("open", &name, &error))?;
        Ok(Self { reader: BufReader::with_capacity(BUFFER, handle), name })
    }

    /// What is being read.
    pub fn handle(&self) -> &Handle {
        self.reader.get_ref()
    }

    /// Returns a message if this is a file that has been written to since it was opened.
    ///
    /// # Errors
    /// If the system cannot say.
    pub fn change(&self) -> io::Result<Option<String>> {
        let has_changed = self.handle().has_changed()?;
        Ok(has_changed.then(|| format!("{}: it changed while it was being read", self.name)))
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).map_err(|error| blame("read", &self.name, &error))
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf().map_err(|error| blame("read", &self.name, &error))
    }

    fn consume(&mut self, count: usize) {
        self.reader.consume(count);
    }
}
