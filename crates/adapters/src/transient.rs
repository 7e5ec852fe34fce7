//! Distinguishes temporary I/O errors from those that end a stream.

use std::io::{self, ErrorKind};

use codec::{Result, Sticky};

/// Keeps the error of `outcome` in `failure`, unless the same call may succeed later.
pub(crate) fn keep_if_lasting<T>(failure: &mut Sticky, outcome: io::Result<T>) -> Result<T> {
    match outcome {
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
            Err(error.into())
        }
        other => failure.keep(other.map_err(Into::into)),
    }
}

pub(crate) fn uninterrupted<T>(mut call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            outcome => return outcome,
        }
    }
}
