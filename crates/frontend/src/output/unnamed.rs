//! Linux's files without a name (`O_TMPFILE`), which the kernel removes however the process ends.

pub(super) use this_system::{create, give_up, link};

#[cfg(target_os = "linux")]
mod this_system {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;
    use std::sync::LazyLock;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    use rustix::fs::{AtFlags, CWD, Mode, OFlags, linkat};
    use rustix::io::Errno;

    use crate::process;

    /// Naming such a file takes hard links and, before Linux 6.10, /proc.
    static IS_USABLE: LazyLock<AtomicBool> =
        LazyLock::new(|| (!process::is_portable() && Path::new("/proc/self/fd").exists()).into());

    pub(in crate::output) fn create(folder: &Path, mode: u32) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let open = || rustix::fs::open(folder, flags, Mode::from_raw_mode(mode)).ok();
        IS_USABLE.load(Relaxed).then(open)?.map(File::from)
    }

    /// Gives `file` the name `path`, which must be free.
    pub(in crate::output) fn link(file: &File, path: &Path) -> io::Result<()> {
        let through_proc = || format!("/proc/self/fd/{}", file.as_raw_fd());
        Ok(match linkat(file, "", CWD, path, AtFlags::EMPTY_PATH) {
            Err(Errno::NOENT) => linkat(CWD, through_proc(), CWD, path, AtFlags::SYMLINK_FOLLOW),
            outcome => outcome,
        }?)
    }

    /// Stops creating unnamed files.
    pub(in crate::output) fn give_up() {
        IS_USABLE.store(false, Relaxed);
    }
}

#[cfg(not(target_os = "linux"))]
mod this_system {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub(in crate::output) fn create(_folder: &Path, _mode: u32) -> Option<File> {
        None
    }

    pub(in crate::output) fn link(_file: &File, _path: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }

    pub(in crate::output) fn give_up() {}
}
