//! The layout of bytes, as docs/spec/container.md gives it, and its one parser.

#[cfg(feature = "chain")]
pub(crate) mod chained;
pub(crate) mod check;
pub(crate) mod fields;
pub(crate) mod flushed;
pub(crate) mod frame;
pub(crate) mod header;
pub(crate) mod kind;
pub(crate) mod linked;
pub(crate) mod lookahead;
pub(crate) mod parity;
pub(crate) mod parser;
