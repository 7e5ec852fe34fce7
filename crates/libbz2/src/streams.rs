//! The calls on a `bz_stream`.

use std::ffi::{c_int, c_uint, c_void};
use std::ptr;

use bz2::Flush;

use crate::buffers::borrow;
use crate::code::{Code, Outcome, check_compression, check_decompression, require};
use crate::session::{Action, Buffers, Session};

#[repr(C)]
struct Stream {
    next_in: *const u8,
    avail_in: c_uint,
    total_in: Total,
    next_out: *mut u8,
    avail_out: c_uint,
    total_out: Total,
    state: *mut State,
    alloc: Option<unsafe extern "C" fn(*mut c_void, c_int, c_int) -> *mut c_void>,
    free: Option<unsafe extern "C" fn(*mut c_void, *mut c_void)>,
    opaque: *mut c_void,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct Total {
    pub(crate) low: c_uint,
    pub(crate) high: c_uint,
}

impl Total {
    pub(crate) fn add(&mut self, count: usize) {
        let sum = (u64::from(self.high) << 32 | u64::from(self.low)).wrapping_add(count as u64);
        (self.low, self.high) = (sum as c_uint, (sum >> 32) as c_uint);
    }
}

/// The only memory that comes from the caller's allocator.
struct State {
    /// The stream that this belongs to. A copy of that stream is refused, since it would free this
    /// a second time.
    owner: *const Stream,
    session: Session,
}

unsafe extern "C" fn default_alloc(_: *mut c_void, count: c_int, size: c_int) -> *mut c_void {
    // SAFETY: any sizes are allowed.
    unsafe { libc::calloc(count as usize, size as usize) }
}

unsafe extern "C" fn default_free(_: *mut c_void, memory: *mut c_void) {
    // SAFETY: it came from `default_alloc`.
    unsafe { libc::free(memory) }
}

unsafe fn init(pointer: *mut Stream, open: impl FnOnce() -> Outcome<Session>) -> Code {
    Code::of(|| {
        // SAFETY: the crate's contract. Only the allocator's members are read.
        let stream = unsafe { pointer.as_mut() }.ok_or(Code::ParamError)?;
        let session = open()?;
        let alloc = *stream.alloc.get_or_insert(default_alloc);
        stream.free.get_or_insert(default_free);
        // SAFETY: the allocator gives null, or room for a `State` that is aligned as malloc's is.
        unsafe {
            let state = alloc(stream.opaque, size_of::<State>() as c_int, 1).cast::<State>();
            require(!state.is_null(), Code::MemError)?;
            state.write(State { owner: pointer, session });
            stream.state = state;
        }
        (stream.total_in, stream.total_out) = Default::default();
        Ok(Code::Ok)
    })
}

unsafe fn parts<'a>(pointer: *mut Stream) -> Outcome<(&'a mut Stream, &'a mut Session)> {
    // SAFETY: the crate's contract.
    let stream = unsafe { pointer.as_mut() }.ok_or(Code::ParamError)?;
    // SAFETY: it is null, or `init` wrote it.
    let state = unsafe { stream.state.as_mut() }.ok_or(Code::ParamError)?;
    require(ptr::eq(state.owner, pointer), Code::ParamError)?;
    Ok((stream, &mut state.session))
}

/// Runs `call` on the stream's buffers, and moves them on by what it used.
unsafe fn step(
    pointer: *mut Stream,
    call: impl FnOnce(&mut Session, &mut Buffers) -> Outcome,
) -> Code {
    Code::of(|| {
        // SAFETY: the crate's contract.
        let (stream, session) = unsafe { parts(pointer) }?;
        let (offered, room) = (stream.avail_in as usize, stream.avail_out as usize);
        // SAFETY: the crate's contract.
        let mut buffers = unsafe { borrow((stream.next_in, offered), (stream.next_out, room)) }?;
        let outcome = call(session, &mut buffers);
        let (consumed, produced) = (offered - buffers.input.len(), room - buffers.room.len());
        stream.next_in = stream.next_in.wrapping_add(consumed);
        stream.avail_in -= consumed as c_uint;
        stream.total_in.add(consumed);
        stream.next_out = stream.next_out.wrapping_add(produced);
        stream.avail_out -= produced as c_uint;
        stream.total_out.add(produced);
        outcome
    })
}

unsafe fn end(pointer: *mut Stream) -> Code {
    Code::of(|| {
        // SAFETY: the crate's contract. The state is dropped once, as the stream then forgets it.
        unsafe {
            let (stream, _) = parts(pointer)?;
            let state = std::mem::take(&mut stream.state);
            state.drop_in_place();
            stream.free.unwrap_or(default_free)(stream.opaque, state.cast());
        }
        Ok(Code::Ok)
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzCompressInit(
    stream: *mut Stream,
    level: c_int,
    // libbz2 takes any value here, whatever its manual says.
    _verbosity: c_int,
    work_factor: c_int,
) -> Code {
    // SAFETY: the crate's contract.
    unsafe { init(stream, || Session::compressing(check_compression(level, work_factor)?)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzCompress(stream: *mut Stream, action: c_int) -> Code {
    let action = match action {
        0 => Action::Run,
        1 => Action::Flush,
        2 => Action::Finish,
        _ => Action::Unknown,
    };
    // SAFETY: the crate's contract.
    unsafe { step(stream, |session, buffers| session.compress(action, buffers)) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzCompressEnd(stream: *mut Stream) -> Code {
    // SAFETY: the crate's contract.
    unsafe { end(stream) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzDecompressInit(
    stream: *mut Stream,
    verbosity: c_int,
    small: c_int,
) -> Code {
    let open = || check_decompression(verbosity, small).and_then(|()| Session::decompressing());
    // SAFETY: the crate's contract.
    unsafe { init(stream, open) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzDecompress(stream: *mut Stream) -> Code {
    let decompress = |session: &mut Session, buffers: &mut Buffers| {
        // A call without input is the only sign that it has stalled.
        let flush = if buffers.input.is_empty() { Flush::InFlight } else { Flush::None };
        session.decompress(buffers, flush)
    };
    // SAFETY: the crate's contract.
    unsafe { step(stream, decompress) }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn BZ2_bzDecompressEnd(stream: *mut Stream) -> Code {
    // SAFETY: the crate's contract.
    unsafe { end(stream) }
}
