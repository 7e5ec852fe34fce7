//! From what the user typed to the automata that match lines, and the needles for an index.

mod brackets;
mod compiled;
mod needles;
mod posix;
mod query;
mod rewrite;
mod syntax;

pub use compiled::Pattern;
pub use query::Query;
pub use syntax::{Encoding, Extent, Syntax};
