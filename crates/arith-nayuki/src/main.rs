//! The `Arithmetic` filter.

fn main() {}
