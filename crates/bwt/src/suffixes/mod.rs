//! Suffix sorting in linear time on any text: the last resort of the transform.
//!
//! A text at its least rotation has suffixes that sort as its rotations do. The feature `libsais`
//! picks Ilya Grebnov's library of that name, and otherwise `sais` does the work. Both sort by
//! induction (Nong, Zhang and Chan, 2009).
//!
//! Invariant: the suffix order is unique, so the choice never affects the output.

#[cfg(feature = "libsais")]
mod library;
#[cfg(any(test, not(feature = "libsais")))]
mod sais;

#[cfg(feature = "libsais")]
pub(crate) use library::{sort_bytes, sort_names};
#[cfg(not(feature = "libsais"))]
pub(crate) use sais::{sort_bytes, sort_names};
