//! The pages whose Rust examples are compiled and run as doc tests.

#[doc = include_str!("../../../README.md")]
mod readme {}
#[doc = include_str!("../../../docs/acb.md")]
mod acb {}
#[doc = include_str!("../../../docs/bz2.md")]
mod bz2 {}
#[doc = include_str!("../../../docs/library.md")]
mod library {}
#[doc = include_str!("../../../docs/bwcgrep.md")]
mod bwcgrep {}
