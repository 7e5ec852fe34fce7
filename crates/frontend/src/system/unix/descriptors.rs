//! Descriptors that the parent process handed down: closed, non-blocking, or known by a name.
#![allow(unsafe_code)]

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, IntoRawFd, RawFd};
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU8, Ordering::Relaxed};

use rustix::process::{Resource, getrlimit, setrlimit};

/// As many symbolic links as Linux follows.
const MOST_LINKS: usize = 40;

/// A bit for each standard stream that was closed when the process began.
static CLOSED: AtomicU8 = AtomicU8::new(0);

/// Before `main`, Rust opens /dev/null in place of closed streams. This runs before that.
// SAFETY: the loader calls each function in this section once, and this one needs no runtime.
#[used]
#[cfg_attr(target_vendor = "apple", unsafe(link_section = "__DATA,__mod_init_func"))]
#[cfg_attr(not(target_vendor = "apple"), unsafe(link_section = ".init_array"))]
static NOTE_CLOSED_STREAMS: extern "C" fn() = {
    extern "C" fn note() {
        for number in (0..3).filter(|&number| flags_of(number).is_none()) {
            CLOSED.fetch_or(1 << number, Relaxed);
        }
    }
    note
};

fn flags_of(number: RawFd) -> Option<libc::c_int> {
    // SAFETY: this only asks, and any number may be asked about.
    Some(unsafe { libc::fcntl(number, libc::F_GETFD) }).filter(|&flags| flags >= 0)
}

/// Duplicates the descriptor `number` if it came from the parent. Descriptors that we opened
/// ourselves are recognised by their close-on-exec flag.
fn inherited(number: RawFd) -> io::Result<File> {
    let was_closed = number < 3 && CLOSED.load(Relaxed) >> number & 1 == 1;
    if was_closed || flags_of(number).is_none_or(|flags| flags & libc::FD_CLOEXEC != 0) {
        return Err(io::Error::other("it is closed"));
    }
    // SAFETY: it is open, and nothing in this process closes an inherited descriptor.
    Ok(unsafe { BorrowedFd::borrow_raw(number) }.try_clone_to_owned()?.into())
}

pub(crate) fn standard_input() -> io::Result<File> {
    inherited(0)
}

pub(crate) fn standard_output() -> io::Result<File> {
    inherited(1)
}

pub(crate) fn open_input(path: &Path) -> io::Result<File> {
    let opened = File::open(path);
    // By name, a socket cannot be opened, and a closed stream would read as empty.
    if (opened.is_err() || CLOSED.load(Relaxed) != 0)
        && let Some(Descriptor::Own(number)) = descriptor_behind(path)
    {
        return inherited(number);
    }
    opened
}

/// The descriptor that `path` names, as /dev/fd/3 and /dev/stdout do, for writing.
pub(crate) fn named_descriptor(path: &Path) -> Option<io::Result<File>> {
    descriptor_behind(path).map(|descriptor| match descriptor {
        Descriptor::Own(number) => inherited(number),
        Descriptor::Foreign => File::options().append(true).open(path),
    })
}

pub(crate) fn is_system_name(path: &Path) -> bool {
    let Ok(kind) = fs::symlink_metadata(path).map(|found| found.file_type()) else { return false };
    // Only on Linux are the entries of /dev/fd links.
    let may_be_descriptor = kind.is_symlink() || !cfg!(target_os = "linux");
    kind.is_block_device()
        || kind.is_char_device()
        || (may_be_descriptor && descriptor_behind(path).is_some())
}

enum Descriptor {
    Own(RawFd),
    /// Another process's, such as /proc/$$/fd/3.
    Foreign,
}

fn descriptor_behind(path: &Path) -> Option<Descriptor> {
    let mut path = Path::new(".").join(path);
    for _ in 0..MOST_LINKS {
        let number = path.file_name()?.to_str().and_then(|name| name.parse::<u32>().ok());
        if let Some(number) = number.and_then(|number| RawFd::try_from(number).ok()) {
            let folder = fs::canonicalize(path.parent()?).ok()?;
            let is_table = folder.starts_with("/proc") && folder.ends_with("fd");
            let is_ours = |ours: PathBuf| is_table && folder.starts_with(ours);
            if folder == Path::new("/dev/fd") || fs::canonicalize("/proc/self").is_ok_and(is_ours) {
                return Some(Descriptor::Own(number));
            } else if is_table {
                return Some(Descriptor::Foreign);
            }
        }
        path = path.parent()?.join(fs::read_link(&path).ok()?);
    }
    None
}

pub(crate) fn read(mut file: &File, buffer: &mut [u8]) -> io::Result<usize> {
    blocking(file.as_fd(), libc::POLLIN, || file.read(buffer))
}

pub(crate) fn write(file: impl AsFd, bytes: &[u8]) -> io::Result<usize> {
    // macOS refuses a write of 2 GiB.
    let bytes = &bytes[..bytes.len().min(1 << 30)];
    blocking(file.as_fd(), libc::POLLOUT, || Ok(rustix::io::write(&file, bytes)?))
}

/// Retries `call`, and waits whenever it would block. `O_NONBLOCK` is left set, because other
/// processes share that flag.
fn blocking(
    file: BorrowedFd,
    events: libc::c_short,
    mut call: impl FnMut() -> io::Result<usize>,
) -> io::Result<usize> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                let mut awaited = libc::pollfd { fd: file.as_raw_fd(), events, revents: 0 };
                // SAFETY: the list has the one entry that is stated.
                if unsafe { libc::poll(&raw mut awaited, 1, -1) } < 0 {
                    let error = io::Error::last_os_error();
                    if error.kind() != ErrorKind::Interrupted {
                        return Err(error);
                    }
                }
            }
            outcome => return outcome,
        }
    }
}

/// Writes without taking a lock or allocating memory.
pub(crate) fn write_to_standard_error(mut bytes: &[u8]) {
    while !bytes.is_empty()
        && let Ok(count @ 1..) = write(io::stderr(), bytes)
    {
        bytes = &bytes[count..];
    }
}

/// Closes `file`. This is where network file systems report a write that failed.
pub(crate) fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor is ours, and is not used again whatever the outcome.
    if unsafe { libc::close(file.into_raw_fd()) } == 0 {
        return Ok(());
    }
    Err(io::Error::last_os_error())
}

/// Starts sending `file` to the disk, where the system can. The sync reports any failure.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
pub(crate) fn start_writeback(file: &File) {
    #[cfg(target_os = "linux")]
    // SAFETY: the descriptor is open, and the call takes only numbers.
    unsafe {
        libc::sync_file_range(file.as_raw_fd(), 0, 0, libc::SYNC_FILE_RANGE_WRITE);
    }
}

/// Ends the process, running no more of its code.
pub(crate) fn exit_now(code: i32) -> ! {
    // SAFETY: this is safe at any moment, in a signal handler too.
    unsafe { libc::_exit(code) }
}

/// Makes room for up to `wanted` open files, and says how many there is room for. Call it before
/// threads start: after that, Linux takes milliseconds each time it widens the table.
pub fn reserve_descriptors(wanted: usize) -> usize {
    let mut limit = getrlimit(Resource::Nofile);
    let within = |limit: Option<u64>| limit.unwrap_or(u64::MAX).min(wanted as u64);
    let mut room = within(limit.current);
    if room < within(limit.maximum) {
        limit.current = Some(within(limit.maximum));
        room = setrlimit(Resource::Nofile, limit).map_or(room, |()| within(limit.maximum));
    }
    let highest = RawFd::try_from(room.saturating_sub(1)).unwrap_or(0);
    drop(rustix::io::fcntl_dupfd_cloexec(io::stderr(), highest));
    // The parent may have left any number open.
    let taken = (0..=highest).filter(|&number| flags_of(number).is_some()).count();
    room as usize - taken.min(room as usize)
}
