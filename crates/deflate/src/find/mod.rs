//! Finds the deflate streams in a block and inflates them. Only the encoder runs this.

mod cutter;
mod scan;
mod signatures;
mod walk;

pub use cutter::{Cutter, Part};

pub(crate) use scan::{Piece, Scan};
pub use walk::Resume;
