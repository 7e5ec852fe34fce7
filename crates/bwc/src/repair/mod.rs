//! Restores a damaged file to the bytes that were written.
//!
//! The file is read record by record. A record that fails its check is taken from another copy,
//! from the parity, or from a search that its checksum guides. Signatures and end records are
//! derived from the other records. All output also goes through a decoder, as a final check.

pub(crate) mod copies;
mod gap;
pub(crate) mod groups;
pub(crate) mod guesses;
mod locate;
mod merge;
pub(crate) mod record;
mod report;
mod walk;
mod writer;

pub use groups::has_parity;
pub use report::{Mend, Method, Repair};
pub use walk::{can_repair, repair};
