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
//! Both are thin layers on [`Compress`] and [`Decompress`], which are handed bytes and do no I/O.
//! So are the adapters in [`read`], [`write`](mod@write) and [`bufread`], and with the feature
//! `tokio`, in `tokio`.
//!
//! The decoder accepts what bzip2 1.0.8 accepts, and [`recover`] saves what it can of the rest.
#![deny(unsafe_code)]

mod decode;
mod encode;
mod field;
mod format;
mod options;
mod recover;
mod scan;
pub mod trace;

pub use blocks::Threads;
pub use codec::{Bound, Core, Error, ErrorKind, Flush, Limit, Progress, Result, Status};
pub use decode::{Decoder, Decompress};
pub use encode::{Compress, Encoder};
pub use format::is_bzip2;
pub use options::{DecodeOptions, Level, Options};
pub use recover::{Loss, Recovery, recover};

/// Adapters that are read, around a `Read`.
pub mod read {
    pub use crate::Decoder;
    /// Gives all of a reader as one stream.
    pub type Encoder<R> = adapters::Reader<crate::Compress, R>;
}

/// Adapters that are written to.
pub mod write {
    pub use crate::Encoder;
    /// Decompresses the streams that are written to it.
    pub type Decoder<W> = adapters::Writer<crate::Decompress, W>;
}

/// Adapters that are read, around a `BufRead`.
pub mod bufread {
    /// Gives all of a reader as one stream.
    pub type Encoder<R> = adapters::BufReader<crate::Compress, R>;
    /// Decompresses one stream, and leaves the reader at the first byte after it.
    pub type Decoder<R> = adapters::BufReader<crate::Decompress, R>;
}

/// Adapters for tokio's `AsyncRead` and `AsyncWrite`.
#[cfg(feature = "tokio")]
pub mod tokio {
    /// Compresses what is written to it; `shutdown` ends the stream.
    pub type Encoder<W> = adapters::tokio::Writer<crate::Compress, W>;
    /// Decompresses all the streams that a reader holds.
    pub type Decoder<R> = adapters::tokio::Reader<crate::Decompress, R>;
    /// Gives all of a reader as one stream.
    pub type ReadEncoder<R> = adapters::tokio::Reader<crate::Compress, R>;
    /// Decompresses the streams that are written to it.
    pub type WriteDecoder<W> = adapters::tokio::Writer<crate::Decompress, W>;
}

/// Compresses `input` into one bzip2 stream.
///
/// # Errors
/// The same as for [`Compress::run`].
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    adapters::run_to_end(&mut Compress::new(options), input)
}

/// Decompresses every stream in `input`, on one thread, into no more bytes than `limit` allows.
///
/// Only zeros may follow the last stream. A [`Decoder`] can
/// [ignore](DecodeOptions::ignore_garbage) other bytes there, as bzip2 does.
///
/// # Errors
/// If `input` is not bzip2, is damaged or cut, or would pass `limit`.
pub fn decompress(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    adapters::run_to_end(&mut Decompress::joined(&DecodeOptions::new().limit(limit)), input)
}
