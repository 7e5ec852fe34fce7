//! What both commands use: the run over many files, and each file's way through a coder.

pub(crate) mod batch;
pub(crate) mod coders;
pub(crate) mod destination;
pub(crate) mod flags;
pub(crate) mod format;
pub(crate) mod live;
pub(crate) mod names;
pub(crate) mod outcome;
pub(crate) mod progress;
pub(crate) mod pump;
mod read_ahead;
pub(crate) mod reports;
mod reservations;
pub(crate) mod sizes;
pub(crate) mod source;
pub(crate) mod trailer;
mod write_behind;
