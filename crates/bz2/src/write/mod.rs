//! Writing. The [`encoder`] cuts the input into blocks with [`packer`], and threads take each
//! through the other three stages in [`block`].

mod block;
mod encoder;
mod lengths;
mod packer;
mod symbols;
mod tables;

pub use encoder::Encoder;
