//! The `AdaptiveHuffman` filter.

fn main() {}
