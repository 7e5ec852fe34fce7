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

/// Reads a file, with an error that names it.
pub fn read(path: &Path) -> Result<Vec<u8>> {
    std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// Builds every command with the release profile, and gives the folder that holds them.
pub fn release_binaries() -> Result<PathBuf> {
    binaries(&["build", "--release", "--workspace", "--exclude=xtask", "--bins"])
}

/// Like [`release_binaries`], but returns each command's name and file.
pub fn release_commands() -> Result<Vec<(String, PathBuf)>> {
    let (folder, metadata) = (release_binaries()?, Metadata::of_members()?);
    let locate = |name: &str| (name.to_owned(), executable(&folder, name));
    Ok(metadata.commands().into_iter().map(locate).collect())
}

/// The folder of the commands that `cargo test --workspace` builds. Under that command they are
/// fresh already.
#[cfg(test)]
pub fn test_binaries() -> Result<PathBuf> {
    let profile = if cfg!(debug_assertions) { "--profile=test" } else { "--release" };
    binaries(&["build", profile, "--workspace", "--bins", "--tests", "--quiet"])
}

fn binaries(build: &[&str]) -> Result<PathBuf> {
    if let Some(folder) = env::var_os(PREBUILT) {
        return Ok(std::path::absolute(folder)?);
    }
    let programs = crate::artifacts::build(cargo_command().args(build))?.programs.into_iter();
    programs
        .filter_map(|program| Some(program.path.parent()?.to_owned()))
        .find(|folder| !folder.ends_with("deps"))
        .context("cargo built no command")
}

/// What `cargo metadata` says of the workspace and its dependencies.
#[derive(Deserialize)]
pub struct Metadata {
    pub packages: Vec<Package>,
    pub target_directory: PathBuf,
}

#[derive(Deserialize)]
pub struct Package {
    pub name: String,
    pub version: String,
    pub license: Option<String>,
    pub manifest_path: PathBuf,
    /// The registry; the workspace's own packages have none.
    pub source: Option<String>,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
}

impl Package {
    fn commands(&self) -> impl Iterator<Item = &str> {
        self.targets.iter().filter(|target| target.kind == ["bin"]).map(|target| &*target.name)
    }

    pub fn has_commands(&self) -> bool {
        self.commands().next().is_some()
    }
}

impl Metadata {
    /// The workspace's own packages.
    pub fn of_members() -> Result<Self> {
        Self::read(&["--no-deps"])
    }

    /// Those and all that they can depend on when built for `triple`.
    pub fn with_dependencies(triple: &str) -> Result<Self> {
        Self::read(&["--all-features", "--filter-platform", triple])
    }

    fn read(scope: &[&str]) -> Result<Self> {
        Ok(serde_json::from_str(&cargo(&[&["metadata", "--format-version=1"], scope].concat())?)?)
    }

    /// The packages that the workspace ships.
    pub fn products(&self) -> impl Iterator<Item = &Package> {
        let ours = self.packages.iter().filter(|package| package.source.is_none());
        ours.filter(|package| package.name != env!("CARGO_PKG_NAME"))
    }

    /// The names of the commands that the workspace ships, sorted.
    pub fn commands(&self) -> Vec<&str> {
        let mut names = Vec::from_iter(self.products().flat_map(Package::commands));
        names.sort_unstable();
        names
    }
}

/// A command for cargo in the workspace. It still needs its arguments.
pub fn cargo_command() -> Command {
    let mut cargo = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    cargo.current_dir(root());
    cargo
}

/// Runs cargo in the workspace and gives its standard output.
pub fn cargo(arguments: &[&str]) -> Result<String> {
    let output = cargo_command()
        .args(arguments)
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run cargo")?;
    ensure!(output.status.success(), "cargo {} failed", arguments[0]);
    Ok(String::from_utf8(output.stdout)?)
}
