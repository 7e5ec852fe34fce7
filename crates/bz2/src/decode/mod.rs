//! Decoding. [`framing`] follows the streams, and [`block`] undoes a block's four stages;
//! [`decompress`] drives them, with help from [`prefetch`] if it has threads.

mod block;
mod decoder;
mod decompress;
mod framing;
mod header;
mod huffman;
mod input;
mod list;
mod magic;
mod output;
mod prefetch;
mod randomised;
mod ranks;
mod runs;

pub(crate) use block::BlockDecoder;
pub use decoder::Decoder;
pub use decompress::Decompress;
pub(crate) use input::Input;
pub(crate) use output::Block;
