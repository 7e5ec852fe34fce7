//! An open file, pipe or device that behaves alike however the parent process left it.

use std::fs::{File, Metadata};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::stamp::Stamp;
use crate::system;

/// An unbuffered file or stream. Reads and writes block even if the descriptor is non-blocking.
pub struct Handle {
    file: File,
    /// What a regular file was like when it was opened.
    regular: Option<(Metadata, Stamp)>,
}

impl Handle {
    /// Opens `path` for reading, or standard input for `None`.
    ///
    /// # Errors
    /// If it is a folder, is closed, or cannot be opened.
    pub fn input(path: Option<&Path>) -> io::Result<Self> {
        Self::new(path.map_or_else(system::standard_input, system::open_input)?)
    }

    pub(crate) fn new(file: File) -> io::Result<Self> {
        let regular = match system::metadata(&file)? {
            Some(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
            Some(found) if found.is_file() => Some((found.clone(), Stamp::of(&file, &found)?)),
            _ => None,
        };
        Ok(Self { file, regular })
    }

    /// A second handle on the same stream, at the same position.
    ///
    /// # Errors
    /// If the process has too many files open.
    pub fn try_clone(&self) -> io::Result<Self> {
        Ok(Self { file: self.file.try_clone()?, regular: self.regular.clone() })
    }

    /// The open file, to seek in it or to ask whether it is a terminal.
    pub fn file(&self) -> &File {
        &self.file
    }

    pub(crate) fn into_file(self) -> File {
        self.file
    }

    /// The attributes that a regular file had when it was opened; `None` for anything else.
    pub fn metadata(&self) -> Option<&Metadata> {
        self.regular.as_ref().map(|(metadata, _)| metadata)
    }

    /// The stamp that a regular file had when it was opened.
    pub fn stamp(&self) -> Option<&Stamp> {
        self.regular.as_ref().map(|(_, stamp)| stamp)
    }

    /// Whether this is the regular file that has the stamp `other`.
    pub fn is(&self, other: &Stamp) -> bool {
        self.stamp().is_some_and(|own| own.is_same_file(other))
    }

    /// Whether this is a regular file that has been written to since it was opened.
    ///
    /// # Errors
    /// If the system cannot say.
    pub fn has_changed(&self) -> io::Result<bool> {
        let Some(before) = self.metadata() else { return Ok(false) };
        let state = |file: &Metadata| (file.len(), file.modified().ok());
        Ok(state(before) != state(&self.file.metadata()?))
    }
}

impl Read for &Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        system::read(&self.file, buffer)
    }
}

impl Read for Handle {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&*self).read(buffer)
    }
}

impl Write for Handle {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        system::write(&self.file, bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether `path` is a device, or a name for a descriptor such as /dev/stdin. Such a name belongs
/// to the system, whatever is read through it.
pub fn is_system_name(path: &Path) -> bool {
    system::is_system_name(path)
}

/// The file that `path` names; `None` stands for a standard stream, and so does `-`.
pub(crate) fn named_file(path: Option<&Path>) -> Option<&Path> {
    path.filter(|path| path.as_os_str() != "-")
}
