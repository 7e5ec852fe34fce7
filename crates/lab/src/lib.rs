//! The library behind `bwlab`, the web page and the workspace's benchmark.
//!
//! Explaining, inspecting and diagnosing work on bytes alone, and build for WebAssembly. All that
//! needs a process, a file or a clock is behind the default feature `host`.

// The page has no terminal and no program at hand, and leaves those parts unused.
#![cfg_attr(not(feature = "host"), allow(dead_code, unused_imports))]

mod container;
mod diagnose;
mod direction;
mod explain;
mod inspect;
pub mod markup;
pub mod page;
mod rotations;
mod show;
pub mod table;
mod typed;

#[cfg(feature = "host")]
mod command;
#[cfg(feature = "host")]
pub mod interrupt;
#[cfg(feature = "host")]
pub mod measure;
#[cfg(feature = "host")]
pub mod plot;
#[cfg(feature = "host")]
mod process;
#[cfg(feature = "host")]
mod usage;

#[cfg(feature = "host")]
pub use command::main;
