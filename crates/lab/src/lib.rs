//! The measuring engine that `bwlab compare` and the workspace's benchmark share, with its tables
//! and its plot.
//!
//! This library serves the workspace's own binaries and is not a stable interface.

#[doc(hidden)]
pub mod interrupt;
#[doc(hidden)]
pub mod markup;
#[doc(hidden)]
pub mod measure;
#[doc(hidden)]
pub mod plot;
#[doc(hidden)]
pub mod table;
#[doc(hidden)]
pub mod usage;
