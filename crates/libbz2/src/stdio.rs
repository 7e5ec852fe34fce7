//! The C library's `FILE`, behind safe calls.

use std::mem::MaybeUninit;

use libc::FILE;

use crate::code::{Code, Outcome, require};

/// A file that stays open for as long as this exists.
pub(crate) struct File(*mut FILE);

impl File {
    /// # Safety
    /// `file` is null, or stays open.
    pub(crate) unsafe fn new(file: *mut FILE) -> Outcome<Self> {
        require(!file.is_null(), Code::ParamError)?;
        Self(file).check().map(|()| Self(file))
    }

    pub(crate) fn as_ptr(&self) -> *mut FILE {
        self.0
    }

    /// Fails if any call on the file has.
    pub(crate) fn check(&self) -> Outcome<()> {
        // SAFETY: the file is open.
        require(unsafe { libc::ferror(self.0) } == 0, Code::IoError)
    }

    /// Fills `buffer`, unless the file ends. As in libbz2, a failure at the first byte counts as
    /// the end of the file.
    pub(crate) fn read(&self, buffer: &mut [u8]) -> Outcome<usize> {
        // SAFETY: the file is open, and the length is the buffer's.
        let count = unsafe { libc::fread(buffer.as_mut_ptr().cast(), 1, buffer.len(), self.0) };
        if count == 0 { Ok(0) } else { self.check().map(|()| count) }
    }

    pub(crate) fn write(&self, bytes: &[MaybeUninit<u8>]) -> Outcome<()> {
        // SAFETY: the file is open, and the length is the slice's.
        let count = unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), self.0) };
        require(count == bytes.len(), Code::IoError).and(self.check())
    }

    pub(crate) fn flush(&self) -> Outcome<()> {
        // SAFETY: the file is open.
        unsafe { libc::fflush(self.0) };
        self.check()
    }
}

/// Standard input and standard output.
pub(crate) fn standard_files() -> [*mut FILE; 2] {
    #[cfg(not(windows))]
    unsafe extern "C" {
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
        static mut stdin: *mut FILE;
        #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
        static mut stdout: *mut FILE;
    }
    #[cfg(windows)]
    unsafe extern "C" {
        fn __acrt_iob_func(index: u32) -> *mut FILE;
    }
    // SAFETY: this is what the macros `stdin` and `stdout` stand for.
    unsafe {
        cfg_select! {
            windows => [__acrt_iob_func(0), __acrt_iob_func(1)],
            _ => [stdin, stdout],
        }
    }
}
