//! A compressed block that can be searched without decoding it (Ferragina and Manzini, 2000).
//!
//! The rotations of a block that start with a given string are neighbours once they are sorted. If
//! we know their rows, and how often a byte occurs in the last column above those rows, we know the
//! rows of the rotations that start with that byte and then the string. So a search takes one step
//! for each byte of the string, from last to first, however long the block is.
//!
//! Here the column is coded in chunks that decode alone, and two levels of tables count the bytes
//! before each chunk. A step reads and decodes one or two chunks.
//!
//! ```
//! use fm_index::{Index, Needle};
//!
//! let text = b"alf eats alfalfa\nwith salt\n";
//! let payload = fm_index::encode(text)?;
//! assert_eq!(fm_index::decode(&payload, text.len())?, text);
//!
//! let index = Index::open(&payload[..], text.len())?;
//! assert_eq!(index.find(&[Needle::literal(b"alf")])?.count(), 3);
//! let hits = index.find(&[Needle::literal(b"oats")])?;
//! assert_eq!(hits.count(), 0);
//! # Ok::<(), codec::Error>(())
//! ```
#![forbid(unsafe_code)]

mod column;
mod decode;
mod encode;
mod header;
mod index;
mod lines;
mod needle;
mod outline;
mod page;
mod samples;
mod section;
mod table;

pub use decode::{decode, decode_into};
pub use encode::{RUNS_PER_CHUNK, encode, encode_in_place};
pub use header::Layout;
pub use index::{Hits, Index};
pub use lines::{Around, Excerpt};
pub use needle::Needle;
pub use outline::{Outline, count_lines};
pub use section::Source;
