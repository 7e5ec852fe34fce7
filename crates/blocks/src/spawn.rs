//! Starts a thread that does not disturb the program around it.

use std::hint::black_box;

const STACK: usize = 2 << 20;

/// Runs `work` on a new thread that nobody joins. Returns false if the system refuses one.
///
/// The thread blocks signals. A program that waits for them with `sigwait` or `signalfd`, or that
/// counts on them to interrupt its own calls, would otherwise lose some to it.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    // In a library that is loaded at run time, glibc ends the process if a new thread cannot
    // allocate its thread-local variables. So there must be room for more than the stack.
    let has_room = black_box(Vec::<u8>::new()).try_reserve_exact(STACK + (1 << 20)).is_ok();
    has_room && start(Box::new(work))
}

type Work = Box<dyn FnOnce() + Send>;

#[cfg(not(unix))]
fn start(work: Work) -> bool {
    std::thread::Builder::new().stack_size(STACK).spawn(work).is_ok()
}

/// The standard library's threads register destructors with glibc, which ends the process if that
/// runs out of memory. So this calls the system directly.
#[cfg(unix)]
#[allow(unsafe_code)]
fn start(work: Work) -> bool {
    use std::ffi::c_void;
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::{mem, ptr};

    /// These are sent to the thread that caused them, and cannot wait.
    const FAULTS: [libc::c_int; 6] =
        [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE, libc::SIGTRAP, libc::SIGSYS];

    extern "C" fn run(work: *mut c_void) -> *mut c_void {
        // SAFETY: `start` has handed this box over.
        let work = unsafe { Box::from_raw(work.cast::<Work>()) };
        drop(catch_unwind(AssertUnwindSafe(work)));
        ptr::null_mut()
    }

    let work = Box::into_raw(Box::new(work));
    // SAFETY: each structure is initialised by its own call before it is used. The box is `Send`
    // and `'static`, and is freed either by the new thread or, if there is none, here.
    unsafe {
        let (mut attributes, mut thread, mut blocked, mut before) = mem::zeroed();
        let mut has_started = false;
        if libc::pthread_attr_init(&raw mut attributes) == 0 {
            libc::pthread_attr_setstacksize(&raw mut attributes, STACK);
            libc::pthread_attr_setdetachstate(&raw mut attributes, libc::PTHREAD_CREATE_DETACHED);
            libc::sigfillset(&raw mut blocked);
            for signal in FAULTS {
                libc::sigdelset(&raw mut blocked, signal);
            }
            // A thread begins with the mask of the one that starts it.
            libc::pthread_sigmask(libc::SIG_BLOCK, &raw const blocked, &raw mut before);
            has_started =
                libc::pthread_create(&raw mut thread, &raw const attributes, run, work.cast()) == 0;
            libc::pthread_sigmask(libc::SIG_SETMASK, &raw const before, ptr::null_mut());
            libc::pthread_attr_destroy(&raw mut attributes);
        }
        if !has_started {
            drop(Box::from_raw(work));
        }
        has_started
    }
}
