//! Buyanovsky's associative coder.
