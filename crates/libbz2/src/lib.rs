//! A C library with the interface of libbz2 1.0.8, around the cores of `bwc-bz2`.
//!
//! `session` enforces libbz2's rules on the order of calls, in safe code. `streams`, `buffers`,
//! `files` and `zlib_style` are the families of calls in `include/bzlib.h`. They turn pointers into
//! safe arguments for it.
//!
//! # Safety
//! Every function trusts its caller as libbz2 does: a pointer is null or valid for the length that
//! goes with it, a handle came from this library and is not yet closed, and one thread at a time
//! uses it.
#![allow(unsafe_code, reason = "the C interface")]
#![allow(non_snake_case, reason = "libbz2's names")]

mod buffers;
mod code;
mod files;
mod handle;
mod session;
mod stdio;
mod streams;
mod zlib_style;

use std::ffi::c_char;

/// The version of the interface, and after the comma that of this library.
#[unsafe(no_mangle)]
extern "C" fn BZ2_bzlibVersion() -> *const c_char {
    concat!("1.0.8, bwc-", env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
