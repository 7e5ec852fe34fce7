//! An adapter that has failed stays failed, so that a caller who carries on cannot mistake the
//! rest for a sound stream.

use std::io;

use crate::{Error, ErrorKind};

/// What an adapter remembers of its first error.
pub(crate) struct Failure {
    kind: ErrorKind,
    message: String,
}

impl Failure {
    pub(crate) fn of(error: &Error) -> Self {
        Self { kind: error.kind(), message: error.to_string() }
    }

    /// An error of the same kind that reads the same.
    pub(crate) fn again(&self) -> Error {
        match self.kind {
            ErrorKind::Io => io::Error::other(self.message.clone()).into(),
            kind => Error::new(kind, self.message.clone()),
        }
    }
}
