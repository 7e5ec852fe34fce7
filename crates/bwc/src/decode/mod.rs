//! Decoding. The parser or the index finds the records, and worker threads decode them.

mod decoder;
mod decompress;
pub(crate) mod index;
pub(crate) mod queue;
mod seekable;

pub use decoder::Decoder;
pub use decompress::Decompress;
pub use seekable::SeekableDecoder;
