//! Encoding. [`compress`] cuts the input into blocks with [`packer`], and threads take each
//! through the other three stages in [`block`].

mod block;
mod compress;
mod lengths;
mod packer;
mod symbols;
mod tables;

pub use compress::Compress;

/// Compresses what is written to it into one bzip2 stream. The writer needs no buffer.
///
/// Call `finish` at the end. Dropping the encoder writes nothing more, and leaves
/// a stream that every reader reports as cut. After `WouldBlock` or `TimedOut`, call again.
///
/// `flush` ends the current block, so that a reader can restore all that was written. Frequent
/// flushes make the stream larger; without any it depends only on the input and the level.
pub type Encoder<W> = adapters::Writer<Compress, W>;
