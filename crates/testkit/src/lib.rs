//! Seeded inputs and checks that the workspace's tests share.

mod checks;
mod inputs;

use std::path::{Path, PathBuf};

pub use checks::{assert_goldens, assert_orderly, assert_round_trip, assert_survives_damage};
pub use inputs::{Rng, bytes, cases, damaged, fibonacci, periodic, random, text};

/// The path of `relative` under the workspace's `testdata` folder.
pub fn testdata(relative: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../testdata").join(relative)
}
