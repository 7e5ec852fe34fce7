//! The `Huffman` filter.

fn main() {}
