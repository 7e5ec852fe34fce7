//! `cargo xtask install`: one release build of the workspace, copied to where cargo installs.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};

use crate::workspace::{self, Metadata, executable};

#[derive(clap::Args)]
pub struct Arguments {
    /// Install into DIR/bin [default: $CARGO_INSTALL_ROOT, else $CARGO_HOME, else ~/.cargo]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
}

pub fn run(Arguments { root }: Arguments) -> Result<()> {
    let root = root.or_else(default_root).context("there is no home folder: pass --root")?;
    let folder = std::path::absolute(root.join("bin"))?;
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;

    let built = workspace::release_binaries()?;
    let metadata = Metadata::of_members()?;
    for name in metadata.commands() {
        replace(&executable(&built, name), &executable(&folder, name))
            .with_context(|| format!("cannot install {name} in {}", folder.display()))?;
    }
    eprintln!("Installed in {}: {}", folder.display(), metadata.commands().join(", "));
    if !is_on_path(&folder) {
        eprintln!("Add that folder to PATH to run them by name.");
    }
    Ok(())
}

fn default_root() -> Option<PathBuf> {
    let variables = ["CARGO_INSTALL_ROOT", "CARGO_HOME"].into_iter().filter_map(env::var_os);
    let mut roots = variables.filter(|root| !root.is_empty()).map(PathBuf::from);
    roots.next().or_else(|| Some(env::home_dir()?.join(".cargo")))
}

/// Copies and then renames, which leaves no half-written command and spares one that is running.
fn replace(source: &Path, destination: &Path) -> Result<()> {
    let folder = destination.parent().context("the destination has no folder")?;
    let temporary = tempfile::NamedTempFile::new_in(folder)?.into_temp_path();
    fs::copy(source, &temporary)?;
    Ok(temporary.persist(destination)?)
}

fn is_on_path(folder: &Path) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|entry| entry.canonicalize().ok() == folder.canonicalize().ok())
}
