//! Moves a call to a temporary stack when its thread has little left.
//!
//! The crate `stacker` does the same, but frees memory twice if glibc runs out of it while it looks
//! up the thread's stack.
#![allow(unsafe_code, reason = "system calls, and the switch of stacks")]

use std::cell::Cell;
use std::ptr::null_mut;

use crate::Fault;

/// A call moves if less than this is left. The threads of macOS have 512 KiB, and need not.
const LEAST_LEFT: usize = 448 << 10;

/// The size of a temporary stack, which is also that of our worker threads'.
const SIZE: usize = 2 << 20;

/// The part of it that cannot be touched, so that an overflow faults. It is whole pages everywhere.
const GUARD: usize = 64 << 10;

#[derive(Clone, Copy)]
struct Bounds {
    low: usize,
    high: usize,
}

thread_local! {
    /// The stack that this thread is on, once it is known.
    static CURRENT: Cell<Option<Bounds>> = const { Cell::new(None) };
}

/// Runs `call`, which must not unwind.
pub(crate) fn with_enough(call: impl FnOnce() -> Result<(), Fault>) -> Result<(), Fault> {
    let (own, position) = (CURRENT.get().or_else(of_this_thread), psm::stack_pointer().addr());
    CURRENT.set(own);
    // A coroutine's stack lies outside its thread's, and its size is unknown.
    if own.is_some_and(|Bounds { low, high }| (low + LEAST_LEFT..high).contains(&position)) {
        return call();
    }
    let (access, kind) = (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
    // SAFETY: the mapping is new and aligned to pages, and is removed only after the call has left
    // it. The call does not unwind.
    unsafe {
        let stack = libc::mmap(null_mut(), SIZE, access, kind, -1, 0);
        if stack == libc::MAP_FAILED {
            return Err(Fault::OutOfMemory);
        }
        let mut outcome = Err(Fault::OutOfMemory);
        if libc::mprotect(stack, GUARD, libc::PROT_NONE) == 0 {
            CURRENT.set(Some(Bounds { low: stack.addr() + GUARD, high: stack.addr() + SIZE }));
            outcome = psm::on_stack(stack.cast(), SIZE, call);
            CURRENT.set(own);
        }
        libc::munmap(stack, SIZE);
        outcome
    }
}

#[cfg(target_os = "linux")]
fn of_this_thread() -> Option<Bounds> {
    // SAFETY: the attributes are used and destroyed only if the first call has filled them in.
    unsafe {
        let (mut attributes, mut low, mut size) = (std::mem::zeroed(), null_mut(), 0);
        if libc::pthread_getattr_np(libc::pthread_self(), &raw mut attributes) != 0 {
            return None;
        }
        let code = libc::pthread_attr_getstack(&raw const attributes, &raw mut low, &raw mut size);
        libc::pthread_attr_destroy(&raw mut attributes);
        (code == 0).then(|| Bounds { low: low.addr(), high: low.addr() + size })
    }
}

#[cfg(target_vendor = "apple")]
fn of_this_thread() -> Option<Bounds> {
    // SAFETY: these only read two numbers of a thread that is alive.
    unsafe {
        let high = libc::pthread_get_stackaddr_np(libc::pthread_self()).addr();
        Some(Bounds { low: high - libc::pthread_get_stacksize_np(libc::pthread_self()), high })
    }
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn of_this_thread() -> Option<Bounds> {
    None
}
