//! The commands and the C libraries that an archive is made of.

use std::env::consts::{ARCH, OS};
use std::path::PathBuf;

use anyhow::{Result, bail};

use crate::artifacts;
use crate::cross::{self, Runner};
use crate::install::libraries::{self, Entry};
use crate::workspace::{self, Metadata};

pub struct Build {
    pub triple: String,
    /// What the archive's name calls the platform.
    pub label: String,
    /// Each command's name and file.
    pub commands: Vec<(String, PathBuf)>,
    pub libraries: Vec<(PathBuf, Entry)>,
    pub runner: Runner,
    /// Whether the commands hold a copy of glibc.
    pub holds_glibc: bool,
}

impl Build {
    /// The build that `cargo xtask install` copies.
    pub fn of_this_machine() -> Result<Self> {
        Ok(Self {
            triple: cross::host()?,
            label: format!("{ARCH}-{OS}"),
            commands: workspace::release_commands()?,
            libraries: libraries::entries()?,
            runner: Runner::default(),
            holds_glibc: false,
        })
    }

    /// A build whose commands need no library that the oldest system of the kind could lack.
    pub fn for_target(triple: &str) -> Result<Self> {
        let [is_apple, is_windows] = ["apple", "windows"].map(|word| triple.contains(word));
        if triple.starts_with("wasm") {
            bail!("{triple} has no commands");
        } else if let Some(missing) = cross::missing(triple)? {
            bail!("{triple} needs {missing}");
        }
        let (runner, metadata) = (Runner::new(triple)?, Metadata::of_members()?);
        let is_static = triple.contains("linux") || triple.ends_with("msvc");
        let flags = if is_static { &["-Ctarget-feature=+crt-static"][..] } else { &[] };
        let mut cargo = cross::cargo_with(triple, flags)?;
        cargo.args(["build", "--release", "--bins"]).args(command_packages(&metadata));
        let built = artifacts::build(&mut cargo)?;
        let locate = |name: &str| Ok((name.to_owned(), built.command(name)?.clone()));
        // musl's targets link only statically, so they get no shared libraries.
        let libraries = if is_windows || triple.contains("musl") {
            Vec::new()
        } else {
            let mut cargo = cross::cargo(triple)?;
            cargo.args(["build", "--release"]).args(libraries::packages());
            libraries::lay_out(&artifacts::build(&mut cargo)?.files, is_apple)?
        };
        Ok(Self {
            triple: triple.into(),
            label: triple.into(),
            commands: metadata.commands().into_iter().map(locate).collect::<Result<_>>()?,
            libraries,
            runner,
            holds_glibc: triple.contains("linux-gnu"),
        })
    }

    pub fn is_windows(&self) -> bool {
        self.triple.contains("windows")
    }
}

/// The flags that make cargo build the commands.
pub fn command_packages(metadata: &Metadata) -> Vec<String> {
    let packages = metadata.products().filter(|package| package.has_commands());
    packages.map(|package| format!("--package={}", package.name)).collect()
}
