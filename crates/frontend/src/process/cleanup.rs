//! The list of drafts that have a temporary name, which are removed when a signal ends the process.
//!
//! Invariant: whenever the lock is free, the list holds exactly those names. A signal handler must
//! not wait for the lock, since its own thread may hold it. It leaves the signal pending instead,
//! and the lock's holder acts on it when it releases the lock.
#![allow(unsafe_code)]

use std::cell::UnsafeCell;
use std::sync::atomic::{AtomicBool, AtomicI32, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crate::system::{self, RawPath};

struct Drafts(UnsafeCell<Vec<RawPath>>);

// SAFETY: the list is only touched by whoever has set `LOCKED`.
unsafe impl Sync for Drafts {}

static DRAFTS: Drafts = Drafts(UnsafeCell::new(Vec::new()));
static LOCKED: AtomicBool = AtomicBool::new(false);
/// The signal that has arrived, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);
/// Threads queue here, so that they only ever find `LOCKED` set when the process is ending.
static QUEUE: Mutex<()> = Mutex::new(());

/// Whether SIGHUP and SIGTERM are only noted in [`POSTPONED`].
pub(super) static POSTPONES: AtomicBool = AtomicBool::new(false);
/// The last of those two signals to arrive, or 0.
pub(super) static POSTPONED: AtomicI32 = AtomicI32::new(0);

/// Calls `change` with the list, and puts off any fatal signal until it returns.
pub(crate) fn uninterrupted<T>(change: impl FnOnce(&mut Vec<RawPath>) -> T) -> T {
    struct Unlock;
    impl Drop for Unlock {
        fn drop(&mut self) {
            LOCKED.store(false, SeqCst);
            match PENDING.load(SeqCst) {
                0 => {}
                signal => on_signal(signal),
            }
        }
    }

    let _turn = QUEUE.lock().unwrap_or_else(PoisonError::into_inner);
    system::catch_fatal_signals(on_signal);
    while LOCKED.swap(true, SeqCst) {
        thread::sleep(Duration::from_millis(10));
    }
    let _unlock = Unlock;
    // SAFETY: the lock is held until `change` has returned.
    change(unsafe { &mut *DRAFTS.0.get() })
}

pub(super) fn on_signal(signal: i32) {
    #[cfg(unix)]
    if matches!(signal, libc::SIGHUP | libc::SIGTERM) {
        // Store the signal first, so that a thread that is ending the postponement right now sees
        // it.
        POSTPONED.store(signal, SeqCst);
        if POSTPONES.load(SeqCst) {
            return;
        }
    }
    PENDING.store(signal, SeqCst);
    if try_remove_drafts() {
        system::die_of(signal);
    }
}

/// Removes every draft, and lets no new one appear. For a process that is about to end.
pub(super) fn remove_drafts_for_good() {
    // The lock never comes free if this very thread holds it.
    for _ in 0..200 {
        if try_remove_drafts() {
            return;
        }
        thread::sleep(Duration::from_millis(10));
    }
}

fn try_remove_drafts() -> bool {
    let is_ours = !LOCKED.swap(true, SeqCst);
    if is_ours {
        // SAFETY: the lock is held, and is never given back.
        unsafe { &*DRAFTS.0.get() }.iter().for_each(system::remove_raw);
    }
    is_ours
}
