//! The `RunLength` filter.

fn main() {}
