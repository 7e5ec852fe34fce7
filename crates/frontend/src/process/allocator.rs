//! Running out of memory ends a command like any other failure: one line, exit 1, no draft left.
//! Left alone, Rust would abort.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering::SeqCst};
use std::time::Duration;
use std::{io, panic, thread};

use super::cleanup;
use crate::{messages, system};

#[global_allocator]
static ALLOCATOR: Reporting = Reporting;

/// Whether this process is a command, as opposed to a test or a tool that links this crate.
static IS_COMMAND: AtomicBool = AtomicBool::new(false);

static EXIT_CODE: AtomicU8 = AtomicU8::new(1);

/// Changes the exit code for running out of memory, in a command whose exit 1 is not a failure.
pub fn set_exit_code_for_no_memory(code: u8) {
    EXIT_CODE.store(code, SeqCst);
}

struct Reporting;

// SAFETY: each call goes to the system's allocator unchanged, and none unwinds.
unsafe impl GlobalAlloc for Reporting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        exit_if_null(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        exit_if_null(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        exit_if_null(unsafe { System.realloc(memory, layout, size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(memory, layout) }
    }
}

#[inline]
fn exit_if_null(memory: *mut u8) -> *mut u8 {
    if memory.is_null() && IS_COMMAND.load(SeqCst) {
        out_of_memory();
    }
    memory
}

pub(super) fn report_failed_allocations() {
    IS_COMMAND.store(true, SeqCst);
    // Memory that C code or a starting thread cannot get shows as a panic.
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |panic| match io::Error::last_os_error().kind() {
        io::ErrorKind::OutOfMemory => out_of_memory(),
        _ => usual(panic),
    }));
}

#[cold]
pub(super) fn out_of_memory() -> ! {
    static IS_ENDING: AtomicBool = AtomicBool::new(false);
    if IS_ENDING.swap(true, SeqCst) {
        // Another thread is already ending the process, so wait for it. The wait is bounded, in
        // case this thread has failed a second time.
        thread::sleep(Duration::from_secs(5));
    } else {
        for part in [messages::command_name(), ": out of memory\n"] {
            system::write_to_standard_error(part.as_bytes());
        }
        cleanup::remove_drafts_for_good();
    }
    system::exit_now(EXIT_CODE.load(SeqCst).into())
}
