//! The bzip2 format, read and written in parallel.
//!
//! ```
//! let compressed = bz2::compress(b"ABRACADABRA!", &bz2::Options::new())?;
//! assert!(compressed.starts_with(b"BZh9"));
//! assert_eq!(bz2::decompress(&compressed, bz2::Limit::bytes(12))?, b"ABRACADABRA!");
//! # Ok::<(), bz2::Error>(())
//! ```
//!
//! [`Encoder`] and [`Decoder`] stream in bounded memory, on as many threads as they are given.
//!
//! ```
//! use std::io::{BufRead, Write};
//! use bz2::{DecodeOptions, Decoder, Encoder, Level, Options, Threads};
//!
//! let options = Options::new().level(Level::new(5)?).threads(Threads::all_cores());
//! let mut encoder = Encoder::new(Vec::new(), &options);
//! encoder.write_all(b"one\ntwo\n")?;
//! let compressed = encoder.finish()?;
//!
//! let options = DecodeOptions::new().threads(Threads::all_cores());
//! let decoder = Decoder::with_options(&compressed[..], &options);
//! assert_eq!(decoder.lines().collect::<Result<Vec<_>, _>>()?, ["one", "two"]);
//! # Ok::<(), bz2::Error>(())
//! ```
//!
//! The decoder accepts what bzip2 1.0.8 accepts, and [`recover`] saves what it can of the rest.
#![deny(unsafe_code)]

mod failure;
mod format;
mod lanes;
mod options;
mod read;
#[doc(hidden)]
pub mod trace;
mod write;

use std::io::{BufRead, Write};

pub use blocks::Threads;
pub use codec::{Bound, Error, ErrorKind, Limit, Result};
pub use options::{DecodeOptions, Level, Options};
pub use read::{Decoder, Loss, Recovery, recover};
pub use write::Encoder;

const STAGE: &str = "bz2";

/// Compresses `input` into one bzip2 stream.
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut encoder = Encoder::new(Vec::new(), options);
    encoder.write_all(input)?;
    encoder.finish()
}

/// Decompresses every stream in `input`, on one thread, into no more bytes than `limit` allows.
///
/// Like bzip2, it ignores what follows a stream without beginning another; a [`Decoder`] can
/// [tell](Decoder::trailing_garbage).
pub fn decompress(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    let mut decoder = Decoder::with_options(input, &DecodeOptions::new().limit(limit));
    let mut output = Vec::new();
    while let bytes @ [_, ..] = decoder.fill_buf()? {
        let length = bytes.len();
        output.extend_from_slice(bytes);
        decoder.consume(length);
    }
    Ok(output)
}

/// Whether `prefix` begins with the four bytes that open a bzip2 stream, `BZh1` to `BZh9`.
pub fn is_bzip2(prefix: &[u8]) -> bool {
    matches!(prefix.strip_prefix(format::SIGNATURE), Some([b'1'..=b'9', ..]))
}
