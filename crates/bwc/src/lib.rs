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
//! | learn the sizes without decoding | [`SeekableDecoder::summary`], or [`inspect::list`] for a stream |
//! | guard a file against lost sectors | [`Options::parity`], or [`add_parity`] later |
//! | mend a damaged file | [`repair`] |
//! | save what is left of a damaged file | [`recover`] |
//! | hand bytes over yourself, with no I/O | [`Compress`] and [`Decompress`], on which all streams are built |
//! | stream in another direction | [`read`], [`write`](mod@write), [`bufread`], and `tokio` |
//!
//! Files that are joined end to end decode as one. No byte is handed out before its block's
//! checksum has passed. The same input and options give the same bytes at any thread count.
//!
//! | Feature | Default | Gives |
//! | --- | --- | --- |
//! | `threads` | on | more than one thread |
//! | `libsais` | on | the C library of that name for the blocks that are hardest to sort; the bytes are the same |
//! | `chain` | on | recipes: `Options::chain`, and the decoding of blocks that were made with one |
//! | `tokio` | off | adapters for `AsyncRead` and `AsyncWrite` |
#![forbid(unsafe_code)]

#[doc(hidden)]
pub mod advice;
mod decode;
mod encode;
mod format;
pub mod inspect;
mod level;
mod long;
mod memory;
mod options;
mod parity;
mod recover;
mod repair;
#[doc(hidden)]
pub mod search;
mod timings;

pub use blocks::Threads;
#[cfg(feature = "chain")]
pub use chain::Recipe;
pub use codec::{Bound, Core, Error, ErrorKind, Flush, Limit, Progress, Result, Status};
pub use decode::{Decoder, Decompress, SeekableDecoder};
pub use encode::{Compress, Encoder, add_parity};
pub use format::frame::{MAGIC, Summary};
pub use level::{Filters, Level};
pub use options::{DecodeOptions, Options, window_bytes};
pub use recover::{Loss, Recovery, recover};
pub use repair::{Mend, Method, Repair, can_repair, has_parity, repair};
pub use timings::{StageTiming, Timings};

/// The longest block: 1 GiB.
pub const MAX_BLOCK_SIZE: usize = 1 << 30;

/// The widest window for [`Options::long`]: 1 GiB.
pub const MAX_WINDOW: usize = 1 << 30;

/// A window for [`Options::long`] that suits most backups: 256 MiB.
pub const DEFAULT_WINDOW: usize = 256 << 20;

const STAGE: &str = "bwc";

/// Adapters that are read, around a `Read`.
pub mod read {
    pub use crate::Decoder;
    /// Gives all of a reader as one `.bwc` file.
    pub type Encoder<R> = adapters::Reader<crate::Compress, R>;
}

/// Adapters that are written to.
pub mod write {
    pub use crate::Encoder;
    /// Decompresses the joined files that are written to it.
    pub type Decoder<W> = adapters::Writer<crate::Decompress, W>;
}

/// Adapters that are read, around a `BufRead`.
pub mod bufread {
    /// Gives all of a reader as one `.bwc` file.
    pub type Encoder<R> = adapters::BufReader<crate::Compress, R>;
    /// Decompresses one file, and leaves the reader at the first byte after it.
    pub type Decoder<R> = adapters::BufReader<crate::Decompress, R>;
}

/// Adapters for tokio's `AsyncRead` and `AsyncWrite`.
#[cfg(feature = "tokio")]
pub mod tokio {
    /// Compresses what is written to it; `shutdown` ends the file.
    pub type Encoder<W> = adapters::tokio::Writer<crate::Compress, W>;
    /// Decompresses all the joined files that a reader holds.
    pub type Decoder<R> = adapters::tokio::Reader<crate::Decompress, R>;
    /// Gives all of a reader as one `.bwc` file.
    pub type ReadEncoder<R> = adapters::tokio::Reader<crate::Compress, R>;
    /// Decompresses the joined files that are written to it.
    pub type WriteDecoder<W> = adapters::tokio::Writer<crate::Decompress, W>;
}

/// Compresses `input` into a whole `.bwc` file.
///
/// # Errors
/// The same as for [`Compress::run`].
pub fn compress(input: &[u8], options: &Options) -> Result<Vec<u8>> {
    adapters::run_to_end(&mut Compress::new(options), input)
}

/// Decompresses one or more joined `.bwc` files into no more bytes than `limit` allows.
///
/// # Errors
/// The same as for [`Decompress::run`].
pub fn decompress(input: &[u8], limit: Limit) -> Result<Vec<u8>> {
    adapters::run_to_end(&mut Decompress::joined(&DecodeOptions::new().limit(limit)), input)
}

/// The error for something that a later release may have added.
fn made_by_newer(unknown: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Unsupported, format!("made by a newer bwc: {unknown}"))
}
