//! An input file or standard input: its first bytes, its chunks, and how far it has been read.

use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read, Seek};
use std::mem;
use std::path::{Path, PathBuf};
use std::time::Duration;

use frontend::{Handle, Stamp};
use indicatif::ProgressBar;

use super::format::HEAD_SIZE;
use super::progress::Progress;
use super::read_ahead::{CHUNK, Chunk, ReadAhead};

/// How long input may stall before what has been decoded is written out.
pub(super) const DECODER_STALL_TIMEOUT: Duration = Duration::from_millis(50);

/// How long input may stall before an encoder waits for its blocks in flight and writes them. It
/// starts nothing new meanwhile, so this is longer than a decoder's timeout.
pub(super) const ENCODER_STALL_TIMEOUT: Duration = Duration::from_secs(1);

/// What to call the input `path` in messages.
pub(crate) fn display_name(path: Option<&Path>) -> String {
    path.map_or("standard input".to_owned(), |path| path.display().to_string())
}

pub(crate) struct Source {
    handle: Handle,
    path: Option<PathBuf>,
    chunk: Chunk,
    /// How much of the chunk has been consumed.
    start: usize,
    bytes_read: u64,
    has_ended: bool,
    ahead: Option<ReadAhead>,
    bar: Option<ProgressBar>,
}

impl Source {
    /// Opens `path`, or standard input for `None`.
    pub(crate) fn open(path: Option<&Path>) -> io::Result<Self> {
        let handle = Handle::input(path)?;
        // A size is only a hint: files grow, and those of /proc claim to be empty.
        let size = handle.metadata().map_or(u64::MAX, |found| found.len().max(4 << 10));
        let chunk = Chunk { buffer: vec![0; size.min(CHUNK as u64) as usize], filled: 0 };
        let path = path.map(Path::to_owned);
        Ok(Self {
            handle,
            path,
            chunk,
            start: 0,
            bytes_read: 0,
            has_ended: false,
            ahead: None,
            bar: None,
        })
    }

    pub(crate) fn handle(&self) -> &Handle {
        &self.handle
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn name(&self) -> String {
        display_name(self.path())
    }

    /// The state of the file, named `path`, when it was opened. For a special file it is the
    /// present state, since reading cannot have missed a change to that.
    pub(super) fn stamp_at(&self, path: &Path) -> io::Result<Stamp> {
        self.handle.stamp().cloned().map_or_else(|| Stamp::at(path), Ok)
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.size().is_none() && self.handle.file().is_terminal()
    }

    /// The length of a regular file.
    pub(crate) fn size(&self) -> Option<u64> {
        self.handle.metadata().map(std::fs::Metadata::len)
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The first few bytes, which stay to be read, even from a pipe. Call it before reading.
    pub(crate) fn head(&mut self) -> io::Result<&[u8]> {
        let Chunk { buffer, filled } = &mut self.chunk;
        while *filled < HEAD_SIZE && !self.has_ended {
            let count = self.handle.read(&mut buffer[*filled..])?;
            *filled += count;
            self.has_ended = count == 0;
        }
        Ok(&buffer[..HEAD_SIZE.min(*filled)])
    }

    /// The file itself, if it allows seeking and the input is all of it.
    pub(crate) fn seekable(&mut self) -> io::Result<Option<&File>> {
        let fetched = self.bytes_read + (self.chunk.filled - self.start) as u64;
        let mut file = self.handle.file();
        let is_whole =
            self.size().is_some() && self.ahead.is_none() && file.stream_position()? == fetched;
        Ok(is_whole.then_some(file))
    }

    /// Goes back to the start after [`seekable`](Self::seekable) has been used.
    pub(crate) fn rewind(&mut self) -> io::Result<()> {
        (self.chunk.filled, self.start, self.bytes_read, self.has_ended) = (0, 0, 0, false);
        self.handle.file().rewind()
    }

    /// Makes each later read advance `progress`.
    pub(crate) fn watch(&mut self, progress: &Progress) {
        self.bar = progress.is_shown().then(|| progress.towards(self.size()));
    }

    /// Leaves the reading to a thread, if the system gives us one. From then on a read fails with
    /// `WouldBlock` whenever nothing has come for `timeout`. A later call changes the timeout.
    pub(crate) fn read_ahead(&mut self, timeout: Duration) {
        if let Some(ahead) = &mut self.ahead {
            ahead.timeout = timeout;
        } else if !self.has_ended {
            let handle = self.handle.try_clone();
            self.ahead = handle.and_then(|handle| ReadAhead::start(handle, timeout)).ok();
        }
    }

    pub(super) fn is_reading_ahead(&self) -> bool {
        self.ahead.is_some()
    }

    /// Reads ahead if this is a stream, which may stall.
    pub(crate) fn notice_stalls(&mut self) {
        if self.size().is_none() {
            self.read_ahead(DECODER_STALL_TIMEOUT);
        }
    }

    /// Waits for the reading thread to leave, so that the file's position is ours again. What it
    /// has read is dropped. Not for a stream, where its read may never return.
    pub(super) fn stop_reading_ahead(&mut self) {
        self.ahead.take().into_iter().for_each(ReadAhead::join);
    }

    fn refill(&mut self) -> io::Result<()> {
        (self.chunk.filled, self.start) = (0, 0);
        match &mut self.ahead {
            Some(ahead) => self.chunk = ahead.next(mem::take(&mut self.chunk.buffer))?,
            None => self.chunk.filled = self.handle.read(&mut self.chunk.buffer)?,
        }
        self.has_ended = self.chunk.filled == 0;
        Ok(())
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.start == self.chunk.filled && !self.has_ended {
            self.refill()?;
        }
        Ok(&self.chunk.buffer[self.start..self.chunk.filled])
    }

    fn consume(&mut self, count: usize) {
        self.start += count;
        self.bytes_read += count as u64;
        self.bar.iter().for_each(|bar| bar.inc(count as u64));
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}
