//! Output that takes its file name only when whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::streams::{blame, named_file, standard_output};

/// A buffered file or standard output, whose errors name it. Dropped before
/// [`commit`](Self::commit), it leaves an existing file as it was and creates none.
pub struct Output {
    writer: BufWriter<File>,
    name: String,
    rename: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// Prepares to write `path`, or standard output for `None` and `-`.
    pub fn create(path: Option<&Path>) -> io::Result<Self> {
        let (opened, name) = match named_file(path) {
            Some(path) => (open(path), path.display().to_string()),
            None => (standard_output().map(|file| (file, None)), "standard output".to_owned()),
        };
        let (file, rename) = opened.map_err(|error| blame("create", &name, error))?;
        Ok(Self { writer: BufWriter::with_capacity(32 << 10, file), name, rename })
    }

    /// Flushes the bytes and gives the file its name.
    pub fn commit(mut self) -> io::Result<()> {
        self.flush()?;
        let Some((temporary, path)) = self.rename else { return Ok(()) };
        drop(self.writer);
        temporary.persist(path).map_err(|failed| blame("create", &self.name, failed.error))
    }
}

fn open(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    // A device or a pipe cannot be replaced by renaming.
    if fs::metadata(path).is_ok_and(|existing| !existing.is_file()) {
        return Ok((File::create(path)?, None));
    }
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().unwrap_or(&path);
    let (file, temporary) =
        tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?.into_parts();
    if let Ok(existing) = fs::metadata(&path) {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, Some((temporary, path))))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| blame("write", &self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| blame("write", &self.name, error))
    }
}
