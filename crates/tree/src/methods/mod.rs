//! The methods of the [table](crate::table), one kind to a file.

pub(crate) mod coder;
pub(crate) mod crlf;
pub(crate) mod deflated;
pub(crate) mod filter;
pub(crate) mod inflate;
mod long_matches;
mod lz_mixing;
pub(crate) mod parts;
pub(crate) mod records;
pub(crate) mod searchable;
pub(crate) mod sort;
pub(crate) mod stored;
pub(crate) mod utf16;
