//! File handling that both commands use.

pub(crate) mod flags;
pub(crate) mod format;
pub(crate) mod names;
pub(crate) mod progress;
pub(crate) mod sizes;
pub(crate) mod source;
pub(crate) mod transfer;

use std::fmt::Display;
use std::io::{self, Write};

/// Prints one line on standard error. If that is gone, there is nobody to tell.
pub(crate) fn say(line: impl Display) {
    let _ = writeln!(io::stderr(), "{}", filter::printable(&line.to_string()));
}
