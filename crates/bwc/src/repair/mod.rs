//! Gives back a damaged file as it was written.
//!
//! The file is walked record by record. One that fails its check is taken from another copy, from
//! the parity, or from a search that its checksum steers; signatures and endings follow from the
//! records. All that is written also goes through a decoder, which has the last word.

pub(crate) mod copies;
mod gap;
pub(crate) mod groups;
pub(crate) mod guesses;
mod locate;
mod merge;
pub(crate) mod record;
mod report;
mod walk;
mod witness;

pub use groups::has_parity;
pub use report::{Mend, Method, Repair};
pub use walk::{can_repair, repair};
