//! Removes named drafts when a signal ends the process.
//!
//! The handler only sets a flag, since little else is safe there. A thread watches the flag,
//! removes the files and lets the signal take its usual course.

use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, Once, PoisonError};
use std::time::Duration;
use std::{fs, io, process, thread};

use signal_hook::consts::{SIGINT, SIGTERM};
use tempfile::TempPath;

static DRAFTS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The signal that has arrived, or 0.
static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// While this lives, an interrupt removes a file.
pub(super) struct Cleanup(PathBuf);

impl Cleanup {
    /// Guards the file that `create` makes, from the moment it exists.
    pub(super) fn after<T>(
        create: impl FnOnce() -> io::Result<(T, TempPath)>,
    ) -> io::Result<(T, TempPath, Self)> {
        static WATCHING: Once = Once::new();
        WATCHING.call_once(watch);
        let mut drafts = drafts();
        let (file, name) = create()?;
        let cleanup = Self(name.to_path_buf());
        drafts.push(cleanup.0.clone());
        Ok((file, name, cleanup))
    }
}

impl Drop for Cleanup {
    fn drop(&mut self) {
        drafts().retain(|draft| *draft != self.0);
    }
}

fn drafts() -> MutexGuard<'static, Vec<PathBuf>> {
    DRAFTS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Without the thread or a handler, signals keep their usual effect.
fn watch() {
    let watcher = thread::Builder::new().spawn(|| {
        loop {
            thread::sleep(Duration::from_millis(20));
            obey();
        }
    });
    for signal in watcher.map_or(Vec::new(), |_| fatal_signals()) {
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
    }
}

fn fatal_signals() -> Vec<i32> {
    // A handler would undo nohup, which leaves neither of these streams on the terminal.
    #[cfg(unix)]
    if io::IsTerminal::is_terminal(&io::stdout()) || io::IsTerminal::is_terminal(&io::stderr()) {
        return vec![SIGINT, SIGTERM, signal_hook::consts::SIGHUP, signal_hook::consts::SIGQUIT];
    }
    vec![SIGINT, SIGTERM]
}

/// Ends the process if a signal has arrived. Call it before a draft gets its name: the signal may
/// also have ended the command that feeds us, which looks like the end of the input.
pub(super) fn obey() {
    let signal = SIGNAL.load(Ordering::SeqCst) as i32;
    if signal != 0 {
        // The lock is kept, so that no new draft can appear.
        let drafts = drafts();
        for draft in drafts.iter() {
            let _ = fs::remove_file(draft);
        }
        let _ = signal_hook::low_level::emulate_default_handler(signal);
        process::exit(128 + signal);
    }
}

/// Turns passing `ulimit -f` from a fatal signal into a failed write.
pub(super) fn survive_size_limit() {
    #[cfg(unix)]
    {
        static HANDLED: Once = Once::new();
        let signal = signal_hook::consts::SIGXFSZ;
        HANDLED.call_once(|| drop(signal_hook::flag::register(signal, Arc::default())));
    }
}
