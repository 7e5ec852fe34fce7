//! What every source offers.

use std::io;

use codec::{Error, Result};

use crate::line::Position;

/// The most bytes that a source gives at once. A batch of this size stays in a processor's cache.
pub(super) const PORTION: usize = 256 << 10;

/// A zero byte before this offset makes all of the content binary, as it does for GNU grep.
pub(crate) const BINARY_PROBE: u64 = 96 << 10;

pub(crate) enum Step {
    /// Text was appended, and more is at hand.
    More,
    /// Text was appended, and the next may take long.
    Rest,
    /// Nothing was appended. Whole lines are skipped, and the text goes on at this position.
    Gap(Position),
    /// Any last text was appended.
    End,
}

pub(crate) trait Source: Send {
    /// Appends the next text. It may do so even if it then fails.
    fn read(&mut self, text: &mut Vec<u8>) -> Result<Step>;

    /// The offset of the first zero byte, if binary data is detected. It is known by the time that
    /// the text reaches it.
    fn first_zero(&self) -> Option<u64>;
}

/// Whether `error` only says that the input has nothing to give for now.
pub(crate) fn is_stall(error: &Error) -> bool {
    let kind = error.io_error().map(io::Error::kind);
    matches!(kind, Some(io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut))
}
