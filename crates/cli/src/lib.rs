//! The `bwc`, `bwccat` and `bwzip2` commands.
//!
//! This library serves those binaries and is not a stable interface. Programs should use the
//! crates `bwc` and `bwc-bz2`.
#![forbid(unsafe_code)]

pub mod bwc_command;
pub mod bwzip2_command;
mod shared;
