//! The calls on a `BZFILE`: one stream in a `FILE` of the caller's.

use std::ffi::{c_int, c_uint};
use std::ptr;

use libc::FILE;

use crate::buffers::borrow;
use crate::code::{
    Code, Outcome, check_compression, check_decompression, check_verbosity, guarded, require,
};
use crate::handle::{Direction, Handle, MAX_UNUSED};
use crate::session::Session;
use crate::stdio::File;

/// Stores the code of `outcome` where the caller wants it, and returns its value or `fallback`.
unsafe fn report<T>(error: *mut Code, outcome: Outcome<(Code, T)>, fallback: T) -> T {
    let (code, value) = outcome.unwrap_or_else(|failure| (failure, fallback));
    if !error.is_null() {
        // SAFETY: the crate's contract.
        unsafe { error.write(code) };
    }
    value
}

/// Runs `call`, whose code the handle remembers and the caller is told.
unsafe fn with_handle<T: Default>(
    error: *mut Code,
    handle: *mut Handle,
    call: impl FnOnce(&mut Handle) -> Outcome<(Code, T)>,
) -> T {
    // SAFETY: the crate's contract.
    let outcome = unsafe { handle.as_mut() }.ok_or(Code::ParamError).and_then(|handle| {
        let outcome = guarded(|| call(handle));
        handle.last = outcome.as_ref().map_or_else(|&failure| failure, |&(code, _)| code);
        outcome
    });
    // SAFETY: the crate's contract.
    unsafe { report(error, outcome, T::default()) }
}

unsafe fn open(error: *mut Code, make: impl FnOnce() -> Outcome<Handle>) -> *mut Handle {
    let outcome = guarded(|| Ok((Code::Ok, Box::into_raw(Box::new(make()?)))));
    // SAFETY: the crate's contract.
    unsafe { report(error, outcome, ptr::null_mut()) }
}

/// Releases the handle if `finish` succeeds. After a failure callers close it a second time.
unsafe fn close(
    error: *mut Code,
    handle: *mut Handle,
    finish: impl FnOnce(&mut Handle) -> Outcome<()>,
) {
    // SAFETY: the crate's contract, by which a handle came from `open`.
    unsafe {
        if handle.is_null() {
            report(error, Ok((Code::Ok, ())), ());
        } else if with_handle(error, handle, |handle| finish(handle).map(|()| (Code::Ok, true))) {
            drop(Box::from_raw(handle));
        }
    }
}

fn length_of(buffer: *const u8, length: c_int) -> Outcome<usize> {
    usize::try_from(length).ok().filter(|_| !buffer.is_null()).ok_or(Code::ParamError)
}

#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn BZ2_bzReadOpen(
    error: *mut Code,
    file: *mut FILE,
    verbosity: c_int,
    small: c_int,
    unused: *const u8,
    unused_len: c_int,
) -> *mut Handle {
    let make = || {
        check_decompression(verbosity, small)?;
        require((0..=MAX_UNUSED as c_int).contains(&unused_len), Code::ParamError)?;
        // SAFETY: the crate's contract.
        unsafe {
            let unused = borrow((unused, unused_len as usize), (ptr::null_mut(), 0))?.input;
            Ok(Handle::new(File::new(file)?, Direction::Reading, Session::decompressing()?, unused))
        }
    };
    // SAFETY: the crate's contract.
    unsafe { open(error, make) }
}

#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn BZ2_bzRead(
    error: *mut Code,
    handle: *mut Handle,
    buffer: *mut u8,
    length: c_int,
) -> c_int {
    let read = |handle: &mut Handle| {
        // SAFETY: the crate's contract.
        let room = unsafe { borrow((ptr::null(), 0), (buffer, length_of(buffer, length)?)) }?.room;
        handle.read(room).map(|(code, count)| (code, count as c_int))
    };
    // SAFETY: the crate's contract.
    unsafe { with_handle(error, handle, read) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzReadGetUnused(
    error: *mut Code,
    handle: *mut Handle,
    unused: *mut *const u8,
    unused_len: *mut c_int,
) {
    let get = |handle: &mut Handle| {
        require(handle.last == Code::StreamEnd, Code::SequenceError)?;
        require(!unused.is_null() && !unused_len.is_null(), Code::ParamError)?;
        // SAFETY: the crate's contract.
        unsafe {
            unused.write(handle.unused().as_ptr());
            unused_len.write(handle.unused().len() as c_int);
        }
        Ok((Code::Ok, ()))
    };
    // SAFETY: the crate's contract.
    unsafe { with_handle(error, handle, get) }
}

#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn BZ2_bzReadClose(error: *mut Code, handle: *mut Handle) {
    // SAFETY: the crate's contract.
    unsafe { close(error, handle, |handle| handle.expect(Direction::Reading)) }
}

#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn BZ2_bzWriteOpen(
    error: *mut Code,
    file: *mut FILE,
    level: c_int,
    verbosity: c_int,
    work_factor: c_int,
) -> *mut Handle {
    let make = || {
        let level = check_verbosity(verbosity).and(check_compression(level, work_factor))?;
        // SAFETY: the crate's contract.
        let file = unsafe { File::new(file) }?;
        Ok(Handle::new(file, Direction::Writing, Session::compressing(level)?, &[]))
    };
    // SAFETY: the crate's contract.
    unsafe { open(error, make) }
}

#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn BZ2_bzWrite(
    error: *mut Code,
    handle: *mut Handle,
    buffer: *const u8,
    length: c_int,
) {
    let write = |handle: &mut Handle| {
        // SAFETY: the crate's contract.
        let buffers =
            unsafe { borrow((buffer, length_of(buffer, length)?), (ptr::null_mut(), 0)) }?;
        handle.write(buffers.input).map(|()| (Code::Ok, ()))
    };
    // SAFETY: the crate's contract.
    unsafe { with_handle(error, handle, write) }
}

#[unsafe(no_mangle)]
pub(crate) unsafe extern "C" fn BZ2_bzWriteClose(
    error: *mut Code,
    handle: *mut Handle,
    abandon: c_int,
    in_low: *mut c_uint,
    out_low: *mut c_uint,
) {
    let none = ptr::null_mut();
    // SAFETY: the crate's contract.
    unsafe { BZ2_bzWriteClose64(error, handle, abandon, in_low, none, out_low, none) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzWriteClose64(
    error: *mut Code,
    handle: *mut Handle,
    abandon: c_int,
    in_low: *mut c_uint,
    in_high: *mut c_uint,
    out_low: *mut c_uint,
    out_high: *mut c_uint,
) {
    let finish = |handle: &mut Handle| {
        let [taken, written] = handle.finish(abandon != 0)?;
        let counts = [taken.low, taken.high, written.low, written.high];
        for (place, count) in [in_low, in_high, out_low, out_high].into_iter().zip(counts) {
            if !place.is_null() {
                // SAFETY: the crate's contract.
                unsafe { place.write(count) };
            }
        }
        Ok(())
    };
    // SAFETY: the crate's contract.
    unsafe { close(error, handle, finish) }
}
