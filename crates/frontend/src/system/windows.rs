//! The calls that differ between systems, for Windows. `unix.rs` offers the same ones.
#![allow(unsafe_code)]

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, IsTerminal, Read, Seek, Write};
use std::os::windows::ffi::OsStrExt;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::{AsHandle, AsRawHandle, IntoRawHandle};
use std::path::{self, Component, Path, PathBuf, Prefix};
use std::sync::OnceLock;
use std::{mem, process, ptr};

use windows_sys::Win32::Foundation::{CloseHandle, STATUS_CONTROL_C_EXIT};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_FLAG_BACKUP_SEMANTICS, FILE_TYPE_CHAR, FILE_TYPE_DISK,
    GetFileInformationByHandle, GetFileType, MOVEFILE_WRITE_THROUGH, MoveFileExW,
};
use windows_sys::Win32::System::Console::SetConsoleCtrlHandler;
use windows_sys::Win32::System::IO::DeviceIoControl;
use windows_sys::Win32::System::Ioctl::FSCTL_SET_SPARSE;

fn checked(succeeded: i32) -> io::Result<()> {
    if succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

fn inherited(stream: impl AsHandle) -> io::Result<File> {
    if stream.as_handle().as_raw_handle().is_null() {
        return Err(io::Error::other("it is closed"));
    }
    Ok(stream.as_handle().try_clone_to_owned()?.into())
}

pub(crate) fn standard_input() -> io::Result<File> {
    inherited(io::stdin())
}

pub(crate) fn standard_output() -> io::Result<File> {
    inherited(io::stdout())
}

pub(crate) fn open_input(path: &Path) -> io::Result<File> {
    File::open(path)
        .map_err(|error| if path.is_dir() { ErrorKind::IsADirectory.into() } else { error })
}

pub(crate) fn named_descriptor(_path: &Path) -> Option<io::Result<File>> {
    None
}

/// Whether `path` names a device or a pipe, such as `NUL`. Looking at a pipe would connect to it.
pub(crate) fn is_stream_name(path: &Path) -> bool {
    let Ok(full) = path::absolute(path) else { return false };
    let Some(Component::Prefix(start)) = full.components().next() else { return false };
    matches!(start.kind(), Prefix::DeviceNS(_))
}

pub(crate) fn is_system_name(path: &Path) -> bool {
    is_stream_name(path)
}

pub(crate) fn read(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    file.read(buffer)
}

/// A console shows characters, so it only gets text, which the standard library converts.
pub(crate) fn write(mut file: &File, bytes: &[u8]) -> io::Result<usize> {
    if kind_of(file) != FILE_TYPE_CHAR || !file.is_terminal() {
        return file.write(bytes);
    }
    let binary = || io::Error::other("it is a console, and the data is not text; name a file");
    if bytes.contains(&0) {
        return Err(binary());
    }
    let mut console: Box<dyn Write> =
        if io::stdout().is_terminal() { Box::new(io::stdout()) } else { Box::new(io::stderr()) };
    match console.write_all(bytes).and_then(|()| console.flush()) {
        Err(error) if error.kind() == ErrorKind::InvalidData => Err(binary()),
        outcome => outcome.map(|()| bytes.len()),
    }
}

pub(crate) fn write_to_standard_error(bytes: &[u8]) {
    let _ = io::stderr().write_all(bytes);
}

pub(crate) fn close(file: File) -> io::Result<()> {
    // SAFETY: the handle is ours, and is not used again whatever the outcome.
    checked(unsafe { CloseHandle(file.into_raw_handle()) })
}

pub(crate) fn start_writeback(_file: &File) {}

pub(crate) fn exit_now(code: i32) -> ! {
    process::exit(code)
}

/// Makes room for up to `wanted` open files, and says how many there is room for.
pub fn reserve_descriptors(wanted: usize) -> usize {
    wanted
}

/// How many processes wanted a core during the last minute. Windows does not say.
pub fn load_average() -> Option<f64> {
    None
}

/// A file's place in its file system.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Node {
    pub(crate) device: u64,
    pub(crate) number: u64,
    pub(crate) links: u64,
}

fn kind_of(file: &File) -> u32 {
    // SAFETY: the handle is open.
    unsafe { GetFileType(file.as_raw_handle()) }
}

/// `None` for a stream. Asked directly, a pipe may fail or claim to be a regular file.
pub(crate) fn metadata(file: &File) -> io::Result<Option<Metadata>> {
    Ok((kind_of(file) == FILE_TYPE_DISK).then(|| file.metadata().ok()).flatten())
}

pub(crate) fn node_of(file: &File, _metadata: &Metadata) -> io::Result<Node> {
    // SAFETY: the record holds only numbers, so zeros are valid.
    let mut found: BY_HANDLE_FILE_INFORMATION = unsafe { mem::zeroed() };
    // SAFETY: the handle is open, and the record is of the type that the call fills.
    checked(unsafe { GetFileInformationByHandle(file.as_raw_handle(), &raw mut found) })?;
    Ok(Node {
        device: found.dwVolumeSerialNumber.into(),
        number: u64::from(found.nFileIndexHigh) << 32 | u64::from(found.nFileIndexLow),
        links: found.nNumberOfLinks.into(),
    })
}

pub(crate) fn node_at(path: &Path) -> io::Result<(Node, Metadata)> {
    if is_stream_name(path) {
        return Err(ErrorKind::Unsupported.into());
    }
    let file =
        File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path)?;
    let metadata = file.metadata()?;
    Ok((node_of(&file, &metadata)?, metadata))
}

pub(crate) fn is_disk(_found: &Metadata) -> bool {
    false
}

/// Readies a regular file for holes, and gives its position. `None` if it can have none.
pub(crate) fn allow_holes(mut file: &File) -> Option<u64> {
    let (position, length) = (file.stream_position().ok()?, file.metadata().ok()?.len());
    let (handle, mut returned) = (file.as_raw_handle(), 0);
    // A file that may only be appended to refuses to have its length set.
    (position == length).then(|| file.set_len(length))?.ok()?;
    // SAFETY: the handle is open, and this request needs no buffers.
    let marked = unsafe {
        let (input, output) = (ptr::null(), ptr::null_mut());
        DeviceIoControl(
            handle,
            FSCTL_SET_SPARSE,
            input,
            0,
            output,
            0,
            &raw mut returned,
            ptr::null_mut(),
        )
    };
    checked(marked).ok().map(|()| position)
}

/// Windows neither replaces nor removes a read-only file, so if `change` fails, it is tried again
/// with that flag cleared.
fn despite_read_only(path: &Path, change: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let Err(refusal) = change() else { return Ok(()) };
    let found = fs::symlink_metadata(path).map(|found| found.permissions());
    let Some(locked) = found.ok().filter(fs::Permissions::readonly) else { return Err(refusal) };
    let mut unlocked = locked.clone();
    #[expect(clippy::permissions_set_readonly_false, reason = "on Windows this is one flag")]
    unlocked.set_readonly(false);
    fs::set_permissions(path, unlocked)?;
    change().inspect_err(|_| drop(fs::set_permissions(path, locked)))
}

pub(crate) fn rename_over(from: &Path, to: &Path) -> io::Result<()> {
    despite_read_only(to, || fs::rename(from, to))
}

/// Renames unless `to` exists.
pub(crate) fn rename_new(from: &Path, to: &Path) -> io::Result<()> {
    let (from, to) = (verbatim(from)?, verbatim(to)?);
    // SAFETY: both names end in a zero.
    checked(unsafe { MoveFileExW(from.as_ptr(), to.as_ptr(), MOVEFILE_WRITE_THROUGH) })
}

/// `path` in the form `\\?\`, which may be longer than 260 characters.
fn verbatim(path: &Path) -> io::Result<Vec<u16>> {
    let full = path::absolute(path)?;
    let (folder, name) = full.parent().zip(full.file_name()).ok_or(ErrorKind::InvalidFilename)?;
    // Some drivers of virtual disks cannot give a folder's final name.
    let long = fs::canonicalize(folder).unwrap_or_else(|_| folder.to_owned()).join(name);
    Ok(long.as_os_str().encode_wide().chain([0]).collect())
}

pub(crate) fn remove(path: &Path) -> io::Result<()> {
    despite_read_only(path, || fs::remove_file(path))
}

/// A path in the form that the handler of Ctrl-C can use.
pub(crate) type RawPath = PathBuf;

pub(crate) fn raw_path(path: &Path) -> io::Result<RawPath> {
    Ok(path.to_owned())
}

pub(crate) fn remove_raw(path: &RawPath) {
    let _ = remove(path);
}

/// Waits until `files` and their names would survive a power cut. NTFS journals a name with its
/// file, so the folders need nothing.
pub(crate) fn sync(files: &[&File], _folders: &[&Path]) -> io::Result<()> {
    files.iter().try_for_each(|file| file.sync_all())
}

static ON_SIGNAL: OnceLock<fn(i32)> = OnceLock::new();

/// Has `on_signal` called for Ctrl-C, Ctrl-Break and the closing of the console.
pub(crate) fn catch_fatal_signals(on_signal: fn(i32)) {
    extern "system" fn dispatch(_event: u32) -> i32 {
        ON_SIGNAL.get().inspect(|on_signal| on_signal(STATUS_CONTROL_C_EXIT));
        // Returning could end the process before the thread that is busy has cleaned up.
        loop {
            std::thread::park();
        }
    }
    if ON_SIGNAL.set(on_signal).is_ok() {
        // SAFETY: the handler has the signature that is asked for, and runs on a thread of its own.
        unsafe { SetConsoleCtrlHandler(Some(dispatch), 1) };
    }
}

/// Windows has no SIGPIPE. This is the status that a Unix shell reports for it.
pub(crate) const BROKEN_PIPE: i32 = 141;

pub(crate) fn die_of(status: i32) -> ! {
    process::exit(status)
}

pub(crate) fn survive_size_limit() {}
