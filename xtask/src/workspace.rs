//! Where the workspace is, which commands it has, and how they are built.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

/// Names a folder of binaries to use as they are, such as an unpacked archive's.
const PREBUILT: &str = "BWC_BIN_DIR";

/// The top of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask lies inside the workspace")
}

/// The file of the command `name` in `folder`.
pub fn executable(folder: &Path, name: &str) -> PathBuf {
    folder.join(format!("{name}{}", env::consts::EXE_SUFFIX))
}

/// Builds every command with the release profile, and gives the folder that holds them.
pub fn release_binaries() -> Result<PathBuf> {
    if let Some(folder) = env::var_os(PREBUILT) {
        return Ok(std::path::absolute(folder)?);
    }
    let messages = cargo(&[
        "build",
        "--release",
        "--workspace",
        "--exclude=xtask",
        "--bins",
        "--message-format=json-render-diagnostics",
    ])?;
    // Cargo's configuration can move the folder, so only its report can be trusted.
    #[derive(Deserialize)]
    struct Message {
        executable: Option<PathBuf>,
    }
    serde_json::Deserializer::from_slice(&messages)
        .into_iter::<Message>()
        .find_map(|message| Some(message.ok()?.executable?.parent()?.to_owned()))
        .context("cargo built no command")
}

/// Runs cargo in the workspace and gives its standard output.
fn cargo(arguments: &[&str]) -> Result<Vec<u8>> {
    let output = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
        .args(arguments)
        .current_dir(root())
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "cargo {} failed", arguments[0]);
    Ok(output.stdout)
}
