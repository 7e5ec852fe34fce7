//! The way in: input is cut into blocks, workers encode them, and their records make a frame.

mod block;
mod compress;
mod encoder;
mod flusher;
mod framer;
mod inflation;
mod reframe;

pub use compress::Compress;
pub use encoder::Encoder;
pub use reframe::add_parity;
