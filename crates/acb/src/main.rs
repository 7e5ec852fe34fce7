//! The `ACB` filter.

fn main() {}
