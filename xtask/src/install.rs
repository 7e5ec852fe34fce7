//! `cargo xtask install`: one release build of the workspace, copied to where cargo installs.

pub mod documents;
pub mod libraries;

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use anyhow::{Context, Result};

use self::libraries::Entry;
use crate::cross::Runner;
use crate::workspace::{self, executable};

#[derive(clap::Args)]
pub struct Arguments {
    /// Install into DIR/bin, DIR/share, DIR/lib/bwc and DIR/include/bwc
    /// [default: $CARGO_INSTALL_ROOT, else $CARGO_HOME, else ~/.cargo]
    #[arg(long, value_name = "DIR")]
    root: Option<PathBuf>,
}

pub fn run(Arguments { root }: Arguments) -> Result<()> {
    let root = root.or_else(default_root).context("there is no home folder: pass --root")?;
    let folder = std::path::absolute(root.join("bin"))?;
    let commands = workspace::release_commands()?;
    for (name, binary) in &commands {
        replace(&executable(&folder, name), &Entry::Program(workspace::read(binary)?))?;
    }
    let names = Vec::from_iter(commands.iter().map(|(name, _)| &**name));
    eprintln!("Installed in {}: {}", folder.display(), names.join(", "));
    if !is_on_path(&folder) {
        eprintln!("Add that folder to PATH to run them by name.");
    }
    for (path, entry) in documents::entries(&commands, &Runner::default())? {
        replace(&root.join(path), &entry)?;
    }
    eprintln!("Installed the manual pages and completions in {}", root.join("share").display());
    if install_libraries(&root)? > 0 {
        eprintln!("Installed the C libraries in {}", root.join("lib/bwc").display());
    }
    Ok(())
}

/// Returns the number of files.
pub fn install_libraries(root: &Path) -> Result<usize> {
    let entries = libraries::entries()?;
    entries.iter().try_for_each(|(path, entry)| replace(&root.join(path), entry))?;
    Ok(entries.len())
}

fn default_root() -> Option<PathBuf> {
    let variables = ["CARGO_INSTALL_ROOT", "CARGO_HOME"].into_iter().filter_map(env::var_os);
    let mut roots = variables.filter(|root| !root.is_empty()).map(PathBuf::from);
    roots.next().or_else(|| Some(env::home_dir()?.join(".cargo")))
}

/// Writes a temporary file and renames it. This leaves no half-written file, and does not disturb a
/// program that is running.
fn replace(destination: &Path, entry: &Entry) -> Result<()> {
    let folder = destination.parent().context("the destination has no folder")?;
    let install = || {
        fs::create_dir_all(folder)?;
        let drafts = tempfile::tempdir_in(folder)?;
        let draft = drafts.path().join("draft");
        write(&draft, entry)?;
        fs::rename(draft, destination)
    };
    install().with_context(|| format!("cannot install {}", destination.display()))
}

#[cfg(unix)]
fn write(path: &Path, entry: &Entry) -> io::Result<()> {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let (bytes, mode) = match entry {
        Entry::Program(bytes) => (bytes, 0o755),
        Entry::Data(bytes) => (bytes, 0o644),
        Entry::Link(target) => return symlink(target, path),
    };
    fs::write(path, bytes)
        .and_then(|()| fs::set_permissions(path, fs::Permissions::from_mode(mode)))
}

#[cfg(not(unix))]
fn write(path: &Path, entry: &Entry) -> io::Result<()> {
    match entry {
        Entry::Program(bytes) | Entry::Data(bytes) => fs::write(path, bytes),
        Entry::Link(target) => fs::copy(path.with_file_name("..").join(target), path).map(drop),
    }
}

fn is_on_path(folder: &Path) -> bool {
    let path = env::var_os("PATH").unwrap_or_default();
    env::split_paths(&path).any(|entry| entry.canonicalize().ok() == folder.canonicalize().ok())
}
