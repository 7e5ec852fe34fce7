//! Catching the signals that would end the process, and the machine's load.
#![allow(unsafe_code)]

use std::sync::OnceLock;
use std::{mem, ptr};

use libc::{c_int, sighandler_t};

/// What ends a process that writes to a closed pipe.
pub(crate) const BROKEN_PIPE: i32 = libc::SIGPIPE;

/// Signals that cannot be caught, or that do not end a process.
const HARMLESS: &[c_int] = &[
    libc::SIGKILL,
    libc::SIGSTOP,
    libc::SIGCHLD,
    libc::SIGCONT,
    libc::SIGTSTP,
    libc::SIGTTIN,
    libc::SIGTTOU,
    libc::SIGURG,
    libc::SIGWINCH,
    #[cfg(not(target_os = "linux"))]
    libc::SIGIO,
    #[cfg(any(target_vendor = "apple", target_os = "freebsd"))]
    libc::SIGINFO,
];

/// Signals that come again at once if their handler returns.
const FAULTS: [c_int; 4] = [libc::SIGSEGV, libc::SIGBUS, libc::SIGILL, libc::SIGFPE];

/// The last real-time signal of Linux. Numbers that a system lacks are refused, harmlessly.
const LAST: c_int = 64;

static ON_SIGNAL: OnceLock<fn(i32)> = OnceLock::new();

/// Has `on_signal` called, in a signal handler, for each signal that would end the process. One
/// that the parent ignored stays ignored.
pub(crate) fn catch_fatal_signals(on_signal: fn(i32)) {
    if ON_SIGNAL.set(on_signal).is_err() {
        return;
    }
    for signal in (1..=LAST).filter(|signal| !HARMLESS.contains(signal)) {
        // Rust's own handler for faults only reports stack overflows, so it can be replaced.
        let is_fault = FAULTS.contains(&signal);
        match handler_of(signal) {
            Some(libc::SIG_IGN) | None => {}
            Some(_) if is_fault => set_handler(signal, address(dispatch), libc::SA_RESETHAND),
            Some(libc::SIG_DFL) => set_handler(signal, address(dispatch), 0),
            Some(_) => {}
        }
    }
}

extern "C" fn dispatch(signal: c_int) {
    // A handler that was installed later may chain to this one, and then ends the process itself.
    let is_ours = [Some(address(dispatch)), Some(libc::SIG_DFL)].contains(&handler_of(signal));
    if is_ours && let Some(on_signal) = ON_SIGNAL.get() {
        on_signal(signal);
    }
}

/// Lets `signal` take its usual course, so that the parent sees what ended the process.
pub(crate) fn die_of(signal: i32) -> ! {
    set_handler(signal, libc::SIG_DFL, 0);
    // SAFETY: the set is initialised before use, and all these calls are safe in a handler.
    unsafe {
        let mut only = mem::zeroed();
        libc::sigemptyset(&raw mut only);
        libc::sigaddset(&raw mut only, signal);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &raw const only, ptr::null_mut());
        libc::raise(signal);
        libc::_exit(128 + signal)
    }
}

/// Turns passing `ulimit -f` from a fatal signal into a failed write. Ignoring the signal would do
/// that too, but child processes would inherit it.
pub(crate) fn survive_size_limit() {
    extern "C" fn do_nothing(_signal: c_int) {}
    if handler_of(libc::SIGXFSZ) == Some(libc::SIG_DFL) {
        set_handler(libc::SIGXFSZ, address(do_nothing), 0);
    }
}

fn address(handler: extern "C" fn(c_int)) -> sighandler_t {
    handler as sighandler_t
}

fn handler_of(signal: c_int) -> Option<sighandler_t> {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only reads.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        (libc::sigaction(signal, ptr::null(), &raw mut action) == 0).then_some(action.sa_sigaction)
    }
}

fn set_handler(signal: c_int, handler: sighandler_t, flags: c_int) {
    // SAFETY: zeros are a valid `sigaction`. The handlers are those of this module, which take no
    // lock that could wait and no memory.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler;
        action.sa_flags = flags | libc::SA_RESTART | libc::SA_ONSTACK;
        libc::sigfillset(&raw mut action.sa_mask);
        libc::sigaction(signal, &raw const action, ptr::null_mut());
    }
}

/// How many processes wanted a core during the last minute, where the system says.
pub fn load_average() -> Option<f64> {
    let mut load = 0.0;
    // SAFETY: there is room for the one sample that is asked for.
    (unsafe { libc::getloadavg(&raw mut load, 1) } == 1).then_some(load)
}
