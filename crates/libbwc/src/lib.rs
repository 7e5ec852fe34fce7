//! The calls of `include/bwc.h`. Those here turn pointers into slices, and `stream` does the rest.
//! `damaged` has repair and recovery.
//!
//! # Safety
//! Every function trusts its caller: a pointer is null or valid for the size that goes with it,
//! input and output do not overlap, a stream came from this library and is not yet closed, and one
//! thread at a time uses it.
#![allow(unsafe_code, reason = "the C interface")]

mod code;
mod damaged;
mod options;
mod stream;

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::{ptr, slice};

use bwc::Flush;

use crate::code::{Code, guarded};
use crate::stream::Stream;

#[repr(C)]
struct Buffers {
    input: *const u8,
    input_size: usize,
    output: *mut u8,
    output_size: usize,
}

impl Buffers {
    unsafe fn pass_through(&mut self, stream: &mut Stream, flush: Flush) -> Code {
        let address = |pointer: *mut u8, size: usize| match size {
            0 => Some(ptr::dangling_mut()),
            _ => (!pointer.is_null() && size <= isize::MAX as usize).then_some(pointer),
        };
        let addresses = address(self.input.cast_mut(), self.input_size)
            .zip(address(self.output, self.output_size));
        let Some((input, output)) = addresses else { return Code::BadArgument };
        // SAFETY: the crate's contract, for pointers that are not null.
        let (mut input, mut room) = unsafe {
            let room = slice::from_raw_parts_mut(output.cast(), self.output_size);
            (slice::from_raw_parts(input, self.input_size), room)
        };
        let code = stream.run(&mut input, &mut room, flush);
        self.input = self.input.wrapping_add(self.input_size - input.len());
        self.output = self.output.wrapping_add(self.output_size - room.len());
        (self.input_size, self.output_size) = (input.len(), room.len());
        code
    }
}

/// Runs a new stream on all of `input`, into a buffer from `malloc` that doubles as it fills.
unsafe fn in_one_call(
    stream: Result<Stream, Code>,
    (input, input_size): (*const u8, usize),
    (output, output_size): (*mut *mut c_void, *mut usize),
) -> Code {
    if output.is_null() || output_size.is_null() {
        return Code::BadArgument;
    }
    let (mut start, mut capacity) = (ptr::null_mut(), 0usize);
    let mut buffers = Buffers { input, input_size, output: ptr::null_mut(), output_size: 0 };
    let outcome = stream.and_then(|mut stream| {
        loop {
            let more = capacity.max(4 << 10);
            // SAFETY: `start` is null or from `realloc`, and the room lies inside the new buffer.
            let code = unsafe {
                let grown = libc::realloc(start, capacity.saturating_add(more));
                start = ptr::NonNull::new(grown).ok_or(Code::NoMemory)?.as_ptr();
                (buffers.output, buffers.output_size) = (start.cast::<u8>().add(capacity), more);
                buffers.pass_through(&mut stream, Flush::Finish)
            };
            capacity += more;
            match code {
                Code::HasOutput => {}
                Code::End => return Ok(capacity - buffers.output_size),
                failure => return Err(failure),
            }
        }
    });
    // SAFETY: the crate's contract. `start` is null or from `realloc`, and is not used again.
    unsafe {
        (*output, *output_size) = match outcome {
            Ok(size) => match libc::realloc(start, size.max(1)) {
                fitted if fitted.is_null() => (start, size),
                fitted => (fitted, size),
            },
            Err(_) => {
                libc::free(start);
                (ptr::null_mut(), 0)
            }
        };
    }
    outcome.err().unwrap_or(Code::Ok)
}

unsafe fn open(slot: *mut *mut Stream, stream: Result<Stream, Code>) -> Code {
    if slot.is_null() {
        return Code::BadArgument;
    }
    let stream = stream.and_then(|stream| guarded(|| Ok(Box::into_raw(Box::new(stream)))));
    // SAFETY: the crate's contract.
    unsafe { slot.write(stream.unwrap_or_default()) };
    stream.err().unwrap_or(Code::Ok)
}

#[unsafe(no_mangle)]
extern "C" fn bwc_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

#[unsafe(no_mangle)]
extern "C" fn bwc_strerror(code: c_int) -> *const c_char {
    code::describe(code).as_ptr()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_compress(
    input: *const u8,
    input_size: usize,
    output: *mut *mut c_void,
    output_size: *mut usize,
    level: c_int,
    threads: c_uint,
) -> Code {
    let stream = Stream::encoder(level, threads);
    // SAFETY: the crate's contract.
    unsafe { in_one_call(stream, (input, input_size), (output, output_size)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_decompress(
    input: *const u8,
    input_size: usize,
    output: *mut *mut c_void,
    output_size: *mut usize,
    limit: u64,
    memory: u64,
    threads: c_uint,
) -> Code {
    let stream = Stream::decoder(limit, memory, threads);
    // SAFETY: the crate's contract.
    unsafe { in_one_call(stream, (input, input_size), (output, output_size)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_free(output: *mut c_void) {
    // SAFETY: it is null, or `in_one_call` had it from `realloc`.
    unsafe { libc::free(output) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_open_encoder(
    slot: *mut *mut Stream,
    level: c_int,
    threads: c_uint,
) -> Code {
    // SAFETY: the crate's contract.
    unsafe { open(slot, Stream::encoder(level, threads)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_open_decoder(
    slot: *mut *mut Stream,
    limit: u64,
    memory: u64,
    threads: c_uint,
) -> Code {
    // SAFETY: the crate's contract.
    unsafe { open(slot, Stream::decoder(limit, memory, threads)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_set_option(stream: *mut Stream, option: c_int, value: u64) -> Code {
    // SAFETY: the crate's contract.
    unsafe { stream.as_mut() }.map_or(Code::BadArgument, |stream| stream.set_option(option, value))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_run(stream: *mut Stream, buffers: *mut Buffers, flush: c_int) -> Code {
    let flush = match flush {
        0 => Flush::None,
        1 => Flush::Sync,
        2 => Flush::Finish,
        _ => return Code::BadArgument,
    };
    // SAFETY: the crate's contract.
    unsafe {
        let both = stream.as_mut().zip(buffers.as_mut());
        both.map_or(Code::BadArgument, |(stream, buffers)| buffers.pass_through(stream, flush))
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_message(stream: *const Stream) -> *const c_char {
    // SAFETY: the crate's contract.
    unsafe { stream.as_ref() }.map_or(c"", Stream::message).as_ptr()
}

#[unsafe(no_mangle)]
unsafe extern "C" fn bwc_close(stream: *mut Stream) {
    if !stream.is_null() {
        // SAFETY: `open` made it, and the caller does not use it again.
        drop(unsafe { Box::from_raw(stream) });
    }
}
