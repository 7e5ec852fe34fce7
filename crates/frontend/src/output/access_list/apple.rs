//! The access control lists of macOS, as acl(3) describes them.
#![allow(unsafe_code)]

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;

const ACL_TYPE_EXTENDED: c_int = 0x100;

unsafe extern "C" {
    safe fn acl_init(entries: c_int) -> *mut c_void;
    safe fn acl_get_fd_np(descriptor: c_int, kind: c_int) -> *mut c_void;
    fn acl_set_fd_np(descriptor: c_int, list: *mut c_void, kind: c_int) -> c_int;
    fn acl_free(list: *mut c_void) -> c_int;
}

struct List(*mut c_void);

impl List {
    fn new(list: *mut c_void) -> io::Result<Self> {
        if list.is_null() { Err(io::Error::last_os_error()) } else { Ok(Self(list)) }
    }
}

impl Drop for List {
    fn drop(&mut self) {
        // SAFETY: the system made the list, and it is freed once.
        unsafe { acl_free(self.0) };
    }
}

/// Whether `file` has a list.
pub(super) fn exists(file: &File) -> io::Result<bool> {
    let absent = [libc::ENOENT, libc::ENOTSUP, libc::EOPNOTSUPP];
    match List::new(acl_get_fd_np(file.as_raw_fd(), ACL_TYPE_EXTENDED)) {
        Err(error) if error.raw_os_error().is_some_and(|code| absent.contains(&code)) => Ok(false),
        outcome => outcome.map(|_| true),
    }
}

/// Removes all the entries of `file`, so that its mode alone says who may open it.
pub(super) fn remove(file: &File) -> io::Result<()> {
    if !exists(file)? {
        return Ok(());
    }
    let empty = List::new(acl_init(0))?;
    // SAFETY: the list is alive.
    match unsafe { acl_set_fd_np(file.as_raw_fd(), empty.0, ACL_TYPE_EXTENDED) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}
