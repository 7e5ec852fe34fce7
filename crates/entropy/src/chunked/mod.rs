//! Codes a column in chunks that can be decoded independently, and the byte counts with which an
//! FM-index finds them.
//!
//! A chunk is coded as the fast coder codes a column: each run is one Huffman code and some plain
//! (uncoded) bits. All chunks of a column share their Huffman tables, so a short chunk pays for no
//! tables of its own. Its decoder is also told how often each byte occurs in it, which gives a
//! context for that byte's first run and identifies its last.
//!
//! Encoding takes two passes. The first makes a [`Draft`] of each chunk and of each list of counts.
//! An [`Encoder`] then chooses tables that suit all the drafts, and writes them.

mod codebook;
mod counts;
mod runs;
mod tokens;

pub use codebook::{Decoder, Encoder};
pub use counts::Counts;
pub use runs::cut;
pub use tokens::Draft;
