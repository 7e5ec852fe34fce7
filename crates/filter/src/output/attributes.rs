//! Owners, permissions and times.
//!
//! Copying them is done as far as possible and never fails: some file systems have none, and a
//! draft that keeps its own is merely private.

use std::fs::{File, FileTimes, Metadata};
#[cfg(unix)]
use std::os::unix::fs::{FileTypeExt, MetadataExt, PermissionsExt, fchown};

pub(super) fn copy_times(model: &Metadata, file: &File) {
    if let Ok(modified) = model.modified() {
        let accessed = model.accessed().unwrap_or(modified);
        let _ = file.set_times(FileTimes::new().set_modified(modified).set_accessed(accessed));
    }
}

#[cfg(unix)]
pub(super) fn copy_access(model: &Metadata, file: &File) {
    const SET_USER: u32 = 0o4000;
    let mut mode = model.mode() & 0o7777;
    if fchown(file, None, Some(model.gid())).is_err() {
        // In another group, people change class: give each class only what both had.
        let common = mode >> 3 & mode & 0o7;
        mode = mode & 0o5700 | common << 3 | common;
    }
    if fchown(file, Some(model.uid()), None).is_err() {
        mode &= !SET_USER;
    }
    let _ = file.set_permissions(PermissionsExt::from_mode(mode));
}

#[cfg(not(unix))]
pub(super) fn copy_access(model: &Metadata, file: &File) {
    let _ = file.set_permissions(model.permissions());
}

/// Whether two names lead to one regular file.
pub fn is_same_file(one: &Metadata, other: &Metadata) -> bool {
    #[cfg(unix)]
    let identity = |file: &Metadata| (file.dev(), file.ino());
    // The standard library does not show Windows's file numbers; two times to 100 ns come close.
    #[cfg(not(unix))]
    let identity = |file: &Metadata| (file.len(), file.created().ok(), file.modified().ok());
    one.is_file() && other.is_file() && identity(one) == identity(other)
}

/// Whether this is a device that, unlike a terminal or a pipe, has content to lose.
#[cfg(unix)]
pub(super) fn is_disk(found: &Metadata) -> bool {
    found.file_type().is_block_device()
}

#[cfg(not(unix))]
pub(super) fn is_disk(_found: &Metadata) -> bool {
    false
}
