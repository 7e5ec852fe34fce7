//! Standard streams as plain files, and input from either.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::Path;

const BUFFER: usize = 256 << 10;

/// Standard input without the standard library's buffer.
pub fn standard_input() -> io::Result<File> {
    as_file(io::stdin())
}

/// Standard output without the standard library's line buffer, which scans every write.
pub fn standard_output() -> io::Result<File> {
    as_file(io::stdout())
}

#[cfg(unix)]
fn as_file(stream: impl std::os::fd::AsFd) -> io::Result<File> {
    // A wider pipe means fewer switches between the stages. It fails, harmlessly, on other files.
    #[cfg(target_os = "linux")]
    let _ = rustix::pipe::fcntl_setpipe_size(&stream, 1 << 20);
    Ok(stream.as_fd().try_clone_to_owned()?.into())
}

#[cfg(windows)]
fn as_file(stream: impl std::os::windows::io::AsHandle) -> io::Result<File> {
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

/// The file that `path` names; `None` stands for a standard stream, and so does `-`.
pub(crate) fn named_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}

/// `error`, saying which file it is about.
pub(crate) fn blame(action: &str, name: &str, error: io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot {action} {name}: {error}"))
}

/// A buffered file or standard input, whose errors name it.
pub struct Input {
    reader: BufReader<File>,
    name: String,
}

impl Input {
    /// Opens `path`, or standard input for `None` and `-`.
    pub fn open(path: Option<&Path>) -> io::Result<Self> {
        let (file, name) = match named_file(path) {
            Some(path) => (File::open(path), path.display().to_string()),
            None => (standard_input(), "standard input".to_owned()),
        };
        let file = file.map_err(|error| blame("open", &name, error))?;
        Ok(Self { reader: BufReader::with_capacity(BUFFER, file), name })
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.reader.read(buffer).map_err(|error| blame("read", &self.name, error))
    }
}

impl BufRead for Input {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.reader.fill_buf().map_err(|error| blame("read", &self.name, error))
    }

    fn consume(&mut self, count: usize) {
        self.reader.consume(count);
    }
}
