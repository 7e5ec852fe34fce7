//! Replaces the deflate streams in a block with their content, and restores them bit for bit.
//!
//! Zip files, gzip files, PDF and PNG are compressed already, so no compressor gains much on them.
//! Their content compresses far better, but many deflate streams have the same content. To tell
//! which one it was, this crate predicts each match and each Huffman code as zlib would choose it,
//! and codes the corrections. A stream from zlib or GNU gzip needs almost none, and any other valid
//! stream can still be restored. The idea is that of Dirk Steinke's preflate.
//!
//! ```
//! use std::io::Read;
//!
//! use blocks::Pool;
//!
//! let (text, mut gzipped) = (testkit::text(5000, 1), Vec::new());
//! flate2::read::GzEncoder::new(&text[..], Default::default()).read_to_end(&mut gzipped)?;
//!
//! let split = deflate::split(&gzipped, None, 1 << 20, &Pool::serial()).expect("it has a stream");
//! let streams = Vec::from_iter(split.streams.into_iter().map(|stream| stream.bytes));
//! assert_eq!(streams[2][10..5010], text);
//! assert_eq!(deflate::join(&streams, gzipped.len(), &Pool::serial())?, gzipped);
//! # Ok::<(), codec::Error>(())
//! ```

mod corrections;
mod find;
mod format;
mod join;
mod model;
mod plain;
mod predict;
mod split;
mod table;
mod wrappers;

pub use find::{Cutter, Part, Resume};
pub use join::join;
pub use plain::{compress, decompress};
pub use split::split;
