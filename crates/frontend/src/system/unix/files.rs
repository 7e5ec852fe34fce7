//! Identifying, renaming, removing and syncing files.

use std::ffi::CString;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Seek};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileTypeExt, MetadataExt};
use std::path::Path;

use rustix::fs::OFlags;

/// A file's place in its file system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) device: u64,
    pub(crate) number: u64,
    pub(crate) links: u64,
    /// The inode's change time. Unlike the modification time, it cannot be set back.
    changed: (i64, i64),
}

pub(crate) fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    file.metadata().map(Some)
}

pub(crate) fn node_of(_file: &File, metadata: &Metadata) -> io::Result<Node> {
    Ok(node(metadata))
}

pub(crate) fn node_at(path: &Path) -> io::Result<(Node, Metadata)> {
    fs::metadata(path).map(|metadata| (node(&metadata), metadata))
}

fn node(found: &Metadata) -> Node {
    let changed = (found.ctime(), found.ctime_nsec());
    Node { device: found.dev(), number: found.ino(), links: found.nlink(), changed }
}

/// Whether this is a device that, unlike a terminal or a pipe, has content to lose.
pub(crate) fn is_disk(found: &Metadata) -> bool {
    found.file_type().is_block_device()
}

/// Whether `path` names a device that must not be looked at first. On Unix, none does.
pub(crate) fn is_stream_name(_path: &Path) -> bool {
    false
}

/// Readies a regular file for holes, and gives its position. `None` if seeking would not leave
/// zeros: it is being appended to, or has content ahead.
pub(crate) fn allow_holes(mut file: &File) -> Option<u64> {
    let appends = rustix::fs::fcntl_getfl(file).ok()?.contains(OFlags::APPEND);
    let position = file.stream_position().ok()?;
    (!appends && position >= file.metadata().ok()?.len()).then_some(position)
}

pub(crate) fn rename_over(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Renames unless `to` exists, by the best means that the file system has.
pub(crate) fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        match renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE).map_err(io::Error::from) {
            Err(error) if is_not_offered(&error) => {}
            outcome => return outcome,
        }
    }
    match fs::hard_link(from, to) {
        Ok(()) => fs::remove_file(from),
        Err(error) if !is_not_offered(&error) => Err(error),
        Err(_) if fs::symlink_metadata(to).is_ok() => Err(ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(from, to),
    }
}

/// Whether a call failed because this file system or sandbox lacks it.
fn is_not_offered(error: &io::Error) -> bool {
    let codes = [libc::EINVAL, libc::ENOSYS, libc::ENOTSUP, libc::EOPNOTSUPP, libc::EPERM];
    error.raw_os_error().is_some_and(|code| codes.contains(&code) || code == libc::EACCES)
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// A path in the form that a signal handler can use.
pub(crate) type RawPath = CString;

pub(crate) fn raw_path(path: &Path) -> io::Result<RawPath> {
    Ok(CString::new(path.as_os_str().as_bytes())?)
}

pub(crate) fn remove_raw(path: &RawPath) {
    let _ = rustix::fs::unlink(path.as_c_str());
}

/// Waits until `files` and the names in `folders`, all on one file system, would survive a power cut.
pub(crate) fn sync(files: &[&File], folders: &[&Path]) -> io::Result<()> {
    /// From this many files on, syncing the whole file system is probably faster.
    #[cfg(target_os = "linux")]
    const MANY: usize = 8;
    #[cfg(target_os = "linux")]
    if files.len() >= MANY && syncs_as_a_whole(files[0]) {
        match rustix::fs::syncfs(files[0]).map_err(io::Error::from) {
            Err(error) if is_not_offered(&error) => {}
            outcome => return outcome,
        }
    }
    files.iter().try_for_each(|file| where_offered(rustix::fs::fsync(file)))?;
    folders.iter().try_for_each(|folder| sync_folder(folder))?;
    // On macOS `fsync` only reaches the drive's cache. One full sync empties that for all.
    #[cfg(target_vendor = "apple")]
    if let Some(last) = files.last() {
        where_offered(rustix::fs::fcntl_fullfsync(last))?;
    }
    Ok(())
}

/// Writes the names in `folder` through to the disk, if we may open it.
fn sync_folder(folder: &Path) -> io::Result<()> {
    match File::open(folder) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => Ok(()),
        opened => where_offered(rustix::fs::fsync(opened?)),
    }
}

fn where_offered(synced: rustix::io::Result<()>) -> io::Result<()> {
    let lacks_sync = [libc::EINVAL, libc::ENOSYS, libc::ENOTSUP, libc::ENOTTY];
    match synced {
        Err(error) if !lacks_sync.contains(&error.raw_os_error()) => Err(error.into()),
        _ => Ok(()),
    }
}

/// Whether `syncfs` is equivalent to an `fsync` of each file. It reports errors only since Linux
/// 5.8, and may not reach the server of a network or FUSE file system.
#[cfg(target_os = "linux")]
#[allow(clippy::unnecessary_cast, reason = "the type of `f_type` differs between processors")]
fn syncs_as_a_whole(file: &File) -> bool {
    /// ext4, XFS, Btrfs, F2FS, tmpfs and overlayfs, as statfs(2) numbers them.
    const LOCAL: [u32; 6] =
        [0xef53, 0x5846_5342, 0x9123_683e, 0xf2f5_2010, 0x0102_1994, 0x794c_7630];
    let release = fs::read_to_string("/proc/sys/kernel/osrelease").unwrap_or_default();
    let version = release.split(['.', '-']).take(2).map(|part| part.trim().parse().unwrap_or(0));
    version.ge([5, 8])
        && rustix::fs::fstatfs(file).is_ok_and(|on| LOCAL.contains(&(on.f_type as u32)))
}
