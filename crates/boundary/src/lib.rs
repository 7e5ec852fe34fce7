//! Runs our code inside somebody else's program, which must survive whatever happens to the call.
//!
//! The C libraries and the Python package make every call into a coder through [`guard`].
//!
//! - **Memory.** Rust normally aborts when an allocation fails. Here the standard library's hook
//!   for that case unwinds instead, so the coders use plain `Vec`, and all that they hold is freed
//!   on the way out. The allocator itself never unwinds, which would be undefined behaviour.
//! - **Stack.** The caller's thread may have as little as 16 KiB. If it is short, the call runs on
//!   a temporary stack. That is for Unix; a thread on Windows has 1 MiB unless it asks for less.
//! - **Bugs.** A panic stops here, and does not unwind into C.
//!
//! Linking this crate sets the global allocator.
#![cfg_attr(has_hook, feature(alloc_error_hook))]

mod reserve;
#[cfg(unix)]
mod stack;

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Why a call was cut short. Whatever it was changing may be half changed, and must be dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// An allocation failed.
    OutOfMemory,
    /// The code panicked.
    Bug,
}

/// What a failed allocation unwinds with. It has no size, so boxing it allocates nothing.
struct AllocationFailed;

/// Runs `call` with enough stack.
///
/// # Errors
/// If an allocation fails or the code panics, here or on a worker thread that `call` waits for.
pub fn guard<T>(call: impl FnOnce() -> T) -> Result<T, Fault> {
    let (mut call, mut value) = (Some(call), None);
    run(&mut || value = call.take().map(|call| call()))?;
    value.ok_or(Fault::Bug)
}

/// This is never inlined, so that the frame of `call` stays off the caller's stack.
#[inline(never)]
fn run(call: &mut dyn FnMut()) -> Result<(), Fault> {
    unwind_when_memory_runs_out();
    let classify = |cause: Box<dyn Any + Send>| match cause.is::<AllocationFailed>() {
        true => Fault::OutOfMemory,
        false => Fault::Bug,
    };
    let caught = || catch_unwind(AssertUnwindSafe(call)).map_err(classify);
    cfg_select! {
        unix => stack::with_enough(caught),
        _ => caught(),
    }
}

fn unwind_when_memory_runs_out() {
    #[cfg(has_hook)]
    {
        static HOOK: std::sync::Once = std::sync::Once::new();
        let unwind = |_| std::panic::resume_unwind(Box::new(AllocationFailed));
        HOOK.call_once(|| std::alloc::set_alloc_error_hook(unwind));
    }
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    #[test]
    fn a_failed_allocation_is_told_from_a_bug() {
        let too_much = || black_box(Vec::<u8>::with_capacity(isize::MAX as usize)).len();
        assert_eq!(guard(too_much), Err(Fault::OutOfMemory));
        assert_eq!(guard(|| unreachable!("on purpose")), Err::<(), _>(Fault::Bug));
        assert_eq!(guard(|| 7), Ok(7));
    }

    #[test]
    #[cfg(unix)]
    fn a_call_may_need_more_stack_than_its_thread_has() {
        let deep = || guard(|| black_box(&mut [1u8; 1 << 19])[9] + 9);
        let thread = std::thread::Builder::new().stack_size(32 << 10).spawn(deep).unwrap();
        assert_eq!(thread.join().unwrap(), Ok(10));
    }
}
