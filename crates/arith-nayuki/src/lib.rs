//! Arithmetic coding, bit for bit that of Project Nayuki's reference programs.
//!
//! [`encode`] and [`decode`] code bytes with the adaptive model; [`Arithmetic`] also offers the
//! static one.
//!
//! ```
//! let encoded = arith_nayuki::encode(b"ABRACADABRA!")?;
//! assert_eq!(encoded, b"\x41\x01\xcb\xdf\x3b\x35\x41\xd5\xaf\xf5\x36\xea");
//! assert_eq!(arith_nayuki::decode(&encoded, arith_nayuki::Limit::bytes(12))?, b"ABRACADABRA!");
//! # Ok::<(), arith_nayuki::Error>(())
//! ```
//!
//! [`Encoder`] and [`Decoder`] keep no statistics. Each symbol comes with a [`Model`], such as a
//! table of [`Frequencies`], so one stream can interleave several alphabets.
//!
//! ```
//! use arith_nayuki::{Decoder, Encoder, Frequencies};
//!
//! let lengths = Frequencies::new(&[45, 13, 10, 7])?;
//! let mut letters = Frequencies::new(&[1; 256])?;
//! let mut encoder = Encoder::new();
//! encoder.encode(&lengths, 2)?;
//! encoder.encode(&letters, 109)?;
//! let bytes = encoder.finish();
//!
//! let mut decoder = Decoder::new(&bytes[..])?;
//! assert_eq!(decoder.decode(&lengths)?, 2);
//! assert_eq!(decoder.decode(&letters)?, 109);
//! decoder.finish()?;
//!
//! // A table adapts when both sides make the same change after each symbol.
//! letters.add(109, 1)?;
//! # Ok::<(), arith_nayuki::Error>(())
//! ```
#![forbid(unsafe_code)]

mod byte_models;
mod decoder;
mod encoder;
mod frequencies;
mod interval;
mod model;
mod stage;
mod step;
mod sums;
pub mod trace;

pub use codec::{Error, Limit, Result, Stage};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use frequencies::Frequencies;
pub use model::{MAX_TOTAL, Model};
pub use stage::{Arithmetic, ModelKind, decode, encode};
