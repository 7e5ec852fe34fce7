//! Codes the corrections: how a stream differs from what was predicted.
//!
//! Each model is one function for both directions. The encoder passes it the true value. The decoder
//! passes it any value, and gets back the true one, or `None` if the corrections are damaged.

mod blocks;
mod headers;
mod number;
mod tokens;

pub(crate) use blocks::{Edges, Model};
