//! A file that is being written and does not have its name yet.
//!
//! On Linux it has no name at all, so the kernel removes it however the process ends. Elsewhere,
//! and on file systems that cannot do that, it has a temporary name, which is removed on errors
//! and on interrupts. `BWC_PORTABLE=1` picks the second way everywhere, so that it can be tested.

use std::fs::File;
use std::io;
use std::path::Path;

use tempfile::TempPath;

use super::Existing;
use super::interrupts::{self, Cleanup};

/// Who may read a draft.
#[derive(Clone, Copy)]
pub(super) enum Access {
    /// Its owner.
    Private = 0o600,
    /// Whoever the umask allows.
    Usual = 0o666,
}

pub(super) enum Draft {
    #[cfg(target_os = "linux")]
    Unnamed,
    Named(TempPath, Cleanup),
}

impl Draft {
    /// An empty draft in the folder of `path`.
    pub(super) fn beside(path: &Path, access: Access) -> io::Result<(File, Self)> {
        interrupts::survive_size_limit();
        #[cfg(target_os = "linux")]
        if let Some(file) = unnamed::create(folder_of(path), access) {
            return Ok((file, Self::Unnamed));
        }
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, access as u32);
        #[cfg(not(unix))]
        let _ = access;
        let (file, name, cleanup) = Cleanup::after(|| temporary(path, |name| options.open(name)))?;
        Ok((file, Self::Named(name, cleanup)))
    }

    /// Gives `file` the name `path`, in one step.
    pub(super) fn publish(self, file: File, path: &Path, existing: Existing) -> io::Result<()> {
        match self {
            #[cfg(target_os = "linux")]
            Self::Unnamed => unnamed::publish(&file, path, existing),
            Self::Named(name, _cleanup) => {
                drop(file);
                interrupts::obey();
                match existing {
                    Existing::Keep => Ok(name.persist_noclobber(path)?),
                    Existing::Replace => Ok(name.persist(path)?),
                }
            }
        }
    }
}

/// Calls `create` with unused names beside `path` until it succeeds.
fn temporary<T>(
    path: &Path,
    create: impl FnMut(&Path) -> io::Result<T>,
) -> io::Result<(T, TempPath)> {
    Ok(tempfile::Builder::new().prefix(".bwc-").make_in(folder_of(path), create)?.into_parts())
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes the name `path` through to the disk, where folders can be opened and synced.
pub(super) fn sync_folder_of(path: &Path) -> io::Result<()> {
    use io::ErrorKind::{InvalidInput, PermissionDenied, Unsupported};
    match File::open(folder_of(path)).and_then(|folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), InvalidInput | PermissionDenied | Unsupported) => {
            Ok(())
        }
        outcome => outcome,
    }
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::{Path, PathBuf};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{Access, Existing, temporary};

    pub(super) fn create(folder: &Path, access: Access) -> Option<File> {
        if !codec::machine::vectors_allowed() {
            return None;
        }
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from_raw_mode(access as u32)).ok()?.into();
        handle(&file).exists().then_some(file)
    }

    pub(super) fn publish(file: &File, path: &Path, existing: Existing) -> io::Result<()> {
        let link = |name: &Path| -> io::Result<()> {
            Ok(rustix::fs::linkat(CWD, handle(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
        };
        match (link(path), existing) {
            // Linking never replaces, and renaming needs a name to start from.
            (Err(error), Existing::Replace) if error.kind() == io::ErrorKind::AlreadyExists => {
                Ok(temporary(path, link)?.1.persist(path)?)
            }
            (outcome, _) => outcome,
        }
    }

    /// The only path that leads to an unnamed file. It needs /proc.
    fn handle(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }
}
