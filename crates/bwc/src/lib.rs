//! A block-sorting compressor and its `.bwc` format.
//!
//! [`compress`] and [`decompress`] work on slices.
//!
//! ```
//! let text = b"ABRACADABRA! ".repeat(100);
//! let packed = bwc::compress(&text, &bwc::Options::new())?;
//! assert_eq!(bwc::decompress(&packed, bwc::Limit::bytes(1 << 20))?, text);
//! # Ok::<(), bwc::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | compress a stream | [`Encoder`], a `Write` |
//! | decompress a stream | [`Decoder`], a `Read` and `BufRead` |
//! | read part of a file | [`SeekableDecoder`], a `Read + Seek` |
//! | learn the sizes without decoding | [`SeekableDecoder::summary`], or [`summarize`] for a stream |
//! | save what is left of a damaged file | [`recover`] |
//!
//! Files that are joined end to end decode as one. No byte is handed out before its block's
//! checksum has passed. The same input and options give the same bytes at any thread count.
#![forbid(unsafe_code)]

mod block;
mod chained;
mod check;
mod decoder;
mod encoder;
mod frame;
mod header;
mod index;
#[doc(hidden)]
pub mod inspect;
mod memory;
mod options;
mod records;
mod recover;
mod seekable;
mod sorted;
mod source;
mod timings;
mod unpacking;
mod window;

use std::io::Write;

pub use blocks::Threads;
pub use chain::Recipe;
pub use codec::{Bound, Error, ErrorKind, Limit, Result};
pub use decoder::Decoder;
pub use encoder::Encoder;
pub use frame::{MAGIC, Summary};
use inspect::Field;
pub use options::{DecodeOptions, Filters, Level, Options};
pub use records::summarize;
pub use recover::{Loss, Recovery, recover};
pub use seekable::SeekableDecoder;
#[doc(hidden)]
pub use timings::{StageTiming, Timings};

/// The longest block: 1 GiB.
pub const MAX_BLOCK_SIZE: usize = 1 << 30;

const STAGE: &str = "bwc";

/// Compresses `input` into a whole `.bwc` file.
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut encoder = Encoder::new(Vec::new(), options);
    encoder.write_all(input)?;
    encoder.finish()
}

/// Decompresses one or more joined `.bwc` files into no more bytes than `limit` allows.
pub fn decompress(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    let mut decoder = Decoder::with_options(input, &DecodeOptions::new().limit(limit));
    let mut output = Vec::new();
    codec::for_each_chunk(&mut decoder, |chunk| Ok(output.write_all(chunk)?))?;
    Ok(output)
}

/// The error for something that a later release may have added.
fn made_by_newer(unknown: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Unsupported, format!("made by a newer bwc: {unknown}"))
}

/// The error to give on every call after the one that failed with `error`.
fn echo(error: &Error) -> Error {
    match error.io_error() {
        Some(cause) => std::io::Error::new(cause.kind(), cause.to_string()).into(),
        None => Error::new(error.kind(), error.to_string()),
    }
}
