//! Reed-Solomon parity: the code, and the grouping of a frame's records under it.

pub(crate) mod code;
pub(crate) mod grouper;
mod record;
