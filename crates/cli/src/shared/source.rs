//! An input file or standard input: its first bytes, its attributes, and its safe removal.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek};
use std::path::{Path, PathBuf};

use filter::{Existing, Failure, Output, Target, is_same_file};

use super::format::HEAD_SIZE;

/// What to call the input `path` in messages.
pub(crate) fn display_name(path: Option<&Path>) -> String {
    path.map_or("standard input".to_owned(), |path| path.display().to_string())
}

pub(crate) struct Source {
    file: File,
    path: Option<PathBuf>,
    metadata: Metadata,
    /// Bytes that were looked at, and are yet to be read.
    head: Vec<u8>,
    bytes_read: u64,
}

impl Source {
    /// Opens `path`, or standard input for `None`.
    pub(crate) fn open(path: Option<&Path>) -> Result<Self, Failure> {
        if path.is_some_and(Path::is_dir) {
            return Err(Failure::usage("is a directory"));
        }
        let file = path.map_or_else(filter::standard_input, File::open)?;
        let (metadata, path) = (file.metadata()?, path.map(Path::to_owned));
        Ok(Self { file, path, metadata, head: Vec::new(), bytes_read: 0 })
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        self.path.as_deref()
    }

    pub(crate) fn name(&self) -> String {
        display_name(self.path())
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.file.is_terminal()
    }

    /// The length of a regular file.
    pub(crate) fn size(&self) -> Option<u64> {
        self.metadata.is_file().then_some(self.metadata.len())
    }

    pub(crate) fn bytes_read(&self) -> u64 {
        self.bytes_read
    }

    /// The first few bytes, which stay to be read, even from a pipe. Call it before reading.
    pub(crate) fn head(&mut self) -> io::Result<&[u8]> {
        let missing = HEAD_SIZE - self.head.len();
        (&self.file).take(missing as u64).read_to_end(&mut self.head)?;
        Ok(&self.head)
    }

    /// The file itself, if it allows seeking and the input is all of it. Call it before reading.
    pub(crate) fn seekable(&mut self) -> io::Result<Option<&File>> {
        if !self.metadata.is_file() || self.file.stream_position()? != self.head.len() as u64 {
            return Ok(None);
        }
        Ok(Some(&self.file))
    }

    /// Goes back to the start after [`seekable`](Self::seekable) has been used.
    pub(crate) fn rewind(&mut self) -> io::Result<()> {
        self.head.clear();
        self.file.rewind()
    }

    /// Opens the output that this input goes to. A file inherits its owner, mode and times.
    pub(crate) fn open_output(
        &self,
        target: &Target,
        existing: Existing,
    ) -> Result<Output, Failure> {
        let is_input = |found: io::Result<Metadata>| {
            found.is_ok_and(|found| is_same_file(&found, &self.metadata))
        };
        let in_place = || Failure::usage("the output is the input file itself");
        if matches!(target, Target::Given(path) if is_input(fs::metadata(path))) {
            return Err(in_place());
        }
        let original = (self.path.is_some() && self.metadata.is_file()).then_some(&self.metadata);
        match Output::open(target, existing, original) {
            Ok(output) if is_input(output.file().metadata()) => Err(in_place()),
            Ok(output) => Ok(output),
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {
                Err(Failure::from(error).with_hint("-f overwrites it"))
            }
            Err(error) => Err(error.into()),
        }
    }

    /// Commits `output` durably and only then removes the input, unless it has changed meanwhile.
    pub(crate) fn replace_by(self, output: Output) -> Result<(), Failure> {
        output.commit_durably()?;
        let Self { file, path: Some(path), metadata: before, .. } = self else { return Ok(()) };
        drop(file);
        let now = fs::metadata(&path)?;
        let state = |file: &Metadata| (file.len(), file.modified().ok());
        if before.is_file() && !(is_same_file(&before, &now) && state(&before) == state(&now)) {
            return Err(Failure::usage("it changed while it was being read, so it is kept"));
        }
        fs::remove_file(&path).map_err(|error| Failure::usage(format!("cannot remove it: {error}")))
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match self.head.as_slice() {
            [] => self.file.read(buffer)?,
            mut head => head.read(buffer)?,
        };
        self.head.drain(..count.min(self.head.len()));
        self.bytes_read += count as u64;
        Ok(count)
    }
}
