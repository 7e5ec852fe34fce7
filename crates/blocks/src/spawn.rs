//! Starts a thread that does not disturb the program around it.

const STACK: usize = 2 << 20;

/// Runs `work` on a new thread that nobody joins. Returns false if the system refuses one.
///
/// The thread blocks signals. Otherwise it could receive some that the program waits for with
/// `sigwait` or `signalfd`, or that should interrupt the program's own system calls.
pub fn spawn(work: impl FnOnce() + Send + 'static) -> bool {
    cfg_select! {
        unix => unix::spawn(Box::new(work)),
        _ => std::thread::Builder::new().stack_size(STACK).spawn(work).is_ok(),
    }
}

/// The standard library's threads register destructors with glibc, which ends the process if that
/// runs out of memory. So this calls the system directly.
#[cfg(unix)]
#[allow(unsafe_code)]
mod unix {
    use std::ffi::{c_int, c_void};
    use std::panic::{AssertUnwindSafe, catch_unwind};
    use std::{mem, ptr};

    use libc::{SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP};

    /// These signals go to the thread that caused them, so they must not be blocked.
    const FAULTS: [c_int; 6] = [SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGSYS];

    /// Memory that is kept for a new thread until it starts. In a library that was loaded at run
    /// time, glibc ends the process if a thread cannot allocate its thread-local variables.
    struct Headroom(*mut c_void);

    impl Headroom {
        const SIZE: usize = 256 << 10;

        fn new() -> Option<Self> {
            let access = libc::PROT_READ | libc::PROT_WRITE;
            let kind = libc::MAP_PRIVATE | libc::MAP_ANON;
            // SAFETY: this makes a new mapping, at an address of the system's choice.
            let start = unsafe { libc::mmap(ptr::null_mut(), Self::SIZE, access, kind, -1, 0) };
            (start != libc::MAP_FAILED).then(|| Self(start))
        }
    }

    impl Drop for Headroom {
        fn drop(&mut self) {
            // SAFETY: the mapping is ours, and nothing points into it.
            unsafe { libc::munmap(self.0, Self::SIZE) };
        }
    }

    type Work = Box<dyn FnOnce() + Send>;
    type Start = (Headroom, Work);

    extern "C" fn run(start: *mut c_void) -> *mut c_void {
        // SAFETY: `spawn` has handed this box over.
        let (headroom, work) = *unsafe { Box::from_raw(start.cast::<Start>()) };
        drop(headroom);
        allocate_thread_locals();
        drop(catch_unwind(AssertUnwindSafe(work)));
        ptr::null_mut()
    }

    /// Using one thread-local variable allocates them all. If this were inlined, the compiler could
    /// move that before the release of the headroom.
    #[inline(never)]
    fn allocate_thread_locals() {
        thread_local!(static ANY: u8 = const { 0 });
        ANY.with(|variable| _ = std::hint::black_box(variable));
    }

    pub(super) fn spawn(work: Work) -> bool {
        let Some(headroom) = Headroom::new() else { return false };
        let start = Box::into_raw(Box::<Start>::new((headroom, work)));
        // SAFETY: each structure is initialised by its own call before it is used. The box may go
        // to another thread, and is freed either by the new one or, if there is none, here.
        unsafe {
            let (mut attributes, mut thread, mut blocked, mut before) = mem::zeroed();
            let mut code = libc::pthread_attr_init(&raw mut attributes);
            if code == 0 {
                libc::pthread_attr_setstacksize(&raw mut attributes, super::STACK);
                libc::pthread_attr_setdetachstate(
                    &raw mut attributes,
                    libc::PTHREAD_CREATE_DETACHED,
                );
                libc::sigfillset(&raw mut blocked);
                for signal in FAULTS {
                    libc::sigdelset(&raw mut blocked, signal);
                }
                // A thread begins with the mask of the one that starts it.
                libc::pthread_sigmask(libc::SIG_BLOCK, &raw const blocked, &raw mut before);
                code =
                    libc::pthread_create(&raw mut thread, &raw const attributes, run, start.cast());
                libc::pthread_sigmask(libc::SIG_SETMASK, &raw const before, ptr::null_mut());
                libc::pthread_attr_destroy(&raw mut attributes);
            }
            if code != 0 {
                drop(Box::from_raw(start));
            }
            code == 0
        }
    }
}
