//! `cargo xtask interop`.

use anyhow::{Result, bail};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_: Arguments) -> Result<()> {
    bail!("interop has nothing to run in {}", crate::workspace::release_binaries()?.display())
}
