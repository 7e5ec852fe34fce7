//! Putting off SIGTERM and SIGHUP, so that a command can first store what it holds in memory.

use std::sync::atomic::Ordering::SeqCst;

use super::cleanup::{self, POSTPONED, POSTPONES};

/// While this exists, SIGTERM and SIGHUP are only noted. Dropping it lets the signal end the
/// process. A signal that the parent ignored stays ignored, and Windows has neither signal.
pub struct PostponedTermination(());

impl PostponedTermination {
    /// Starts to postpone the two signals.
    pub fn begin() -> Self {
        // This call installs the signal handlers.
        cleanup::uninterrupted(|_| POSTPONES.store(true, SeqCst));
        Self(())
    }

    /// Whether one of the signals has arrived.
    pub fn is_requested(&self) -> bool {
        POSTPONED.load(SeqCst) != 0
    }

    /// Ends the postponement, and the process too if a signal has arrived.
    pub fn end(&self) {
        POSTPONES.store(false, SeqCst);
        if self.is_requested() {
            cleanup::on_signal(POSTPONED.load(SeqCst));
        }
    }
}

impl Drop for PostponedTermination {
    fn drop(&mut self) {
        self.end();
    }
}
