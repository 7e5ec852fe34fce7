//! The deflate format (RFC 1951), read into blocks that keep every choice that their writer made,
//! and written back from them.

mod block;
mod codes;
mod parser;
mod writer;

pub(crate) use block::*;
pub(crate) use codes::lengths_of;
pub(crate) use parser::{Open, Parser};
pub(crate) use writer::Writer;
