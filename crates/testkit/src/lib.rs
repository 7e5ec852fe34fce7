//! Seeded inputs and checks that the workspace's tests share.

mod c_program;
mod checks;
pub mod content;
mod inputs;
#[cfg(doctest)]
mod pages;
mod streams;
mod synthetic;

use std::path::{Path, PathBuf};

pub use c_program::CProgram;
pub use checks::{assert_goldens, assert_orderly, assert_round_trip, assert_survives_damage};
pub use inputs::{bytes, cases, damaged};
pub use streams::{Flaky, resumed, run_in_pieces};
pub use synthetic::{Rng, fibonacci, periodic, random, text};

/// The path of `relative` under the workspace's `testdata` folder.
pub fn testdata(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata").join(relative)
}
