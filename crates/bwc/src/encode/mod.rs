//! Encoding. The input is cut into blocks, worker threads encode them, and their records form a
//! frame.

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
