//! Remembers a stream's first error, so that a caller who ignores it cannot mistake the remaining
//! data for a valid stream.

use crate::{Error, Result};

/// The first error of a stream, if it has had one.
#[derive(Debug, Default)]
pub struct Sticky(Option<Error>);

impl Sticky {
    /// # Errors
    /// A copy of the remembered error, with the same kind, offset and text.
    pub fn check(&self) -> Result<()> {
        self.0.as_ref().map_or(Ok(()), |error| Err(error.duplicate()))
    }

    /// Returns `outcome` unchanged, and remembers its error.
    ///
    /// # Errors
    /// The error of `outcome`. It is remembered only if it is the first.
    pub fn keep<T>(&mut self, outcome: Result<T>) -> Result<T> {
        outcome.inspect_err(|error| {
            self.0.get_or_insert_with(|| error.duplicate());
        })
    }
}
