//! The `WordHuffman` filter.

fn main() {}
