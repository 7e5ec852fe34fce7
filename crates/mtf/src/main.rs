//! The `MoveToFront` filter.

fn main() {}
