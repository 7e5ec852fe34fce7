//! One-pass Huffman coding: both sides learn the code from the bytes so far, so no table is sent.
//!
//! [`encode`] and [`decode`] speak the format of Project Nayuki's reference programs, which
//! rebuild the tree now and then.
//!
//! ```
//! let encoded = huffman_adaptive::encode(b"")?;
//! assert_eq!(encoded, [0xfe]);
//! assert_eq!(huffman_adaptive::decode(&encoded, huffman_adaptive::Limit::bytes(0))?, b"");
//! # Ok::<(), huffman_adaptive::Error>(())
//! ```
//!
//! [`Scheme::Fgk`] is the algorithm of Faller, Gallager and Knuth, which repairs the tree after
//! every byte.
//!
//! ```
//! use huffman_adaptive::{AdaptiveHuffman, Scheme, Stage};
//!
//! assert_eq!(AdaptiveHuffman::new(Scheme::Fgk).encode(b"aaaaaaa")?, [0x30, 0xfe, 0x80, 0x00]);
//! # Ok::<(), huffman_adaptive::Error>(())
//! ```
#![forbid(unsafe_code)]

mod fgk;
mod fgk_tree;
mod nayuki;
mod nayuki_tree;
mod stage;
mod step;
pub mod trace;

pub use codec::{Error, Limit, Result, Stage};
pub use stage::{AdaptiveHuffman, Scheme, decode, encode};

/// The symbol that ends a stream, after the 256 bytes.
const END: usize = 256;
const SYMBOLS: usize = END + 1;

/// The width of a symbol that follows FGK's escape.
const LITERAL_BITS: u32 = 9;

/// The part that the error for a truncated stream names.
const PART: &str = "the list of codes";
