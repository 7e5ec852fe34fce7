//! The steps of the assignment's three stages. The others step through their tables.

pub mod huffman;
pub mod inverse;
pub mod list;
mod matrix;
pub mod search;
pub mod sorting;
