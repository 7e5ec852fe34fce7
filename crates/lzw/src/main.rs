//! The `LZW` filter.

fn main() {}
