//! `cargo xtask bench`.

use anyhow::{Result, bail};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<()> {
    bail!("bench has nothing to run in {}", crate::workspace::release_binaries()?.display())
}
