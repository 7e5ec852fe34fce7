//! `cargo xtask dist`: a release archive, laid out as `/usr/local` is.

use std::collections::HashSet;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;
use walkdir::WalkDir;

use crate::workspace::{self, Metadata, Package, executable};

/// Each kind of `--generate`, and where its document goes. `*` is the command's name.
const DOCUMENTS: [(&str, &str); 5] = [
    ("man", "share/man/man1/*.1"),
    ("bash", "share/bash-completion/completions/*"),
    ("zsh", "share/zsh/site-functions/_*"),
    ("fish", "share/fish/vendor_completions.d/*.fish"),
    ("powershell", "share/powershell/*.ps1"),
];

const PROGRAM: u32 = 0o755;
const DOCUMENT: u32 = 0o644;

#[derive(clap::Args)]
pub struct Arguments {
    /// Write the archive into DIR [default: target/dist]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

pub fn run(Arguments { out }: Arguments) -> Result<()> {
    let built = workspace::release_binaries()?;
    let metadata = Metadata::with_dependencies()?;
    let version = &metadata.products().next().context("the workspace is empty")?.version;
    let name = format!("bwc-{version}-{ARCH}-{OS}");

    let mut archive = Archive::new(&name);
    for command in metadata.commands() {
        archive.add_command(command, &executable(&built, command))?;
    }
    archive.add_project_files()?;
    for package in linked_packages(&metadata)? {
        archive.add_licences(package)?;
    }

    let folder = out.unwrap_or_else(|| metadata.target_directory.join("dist"));
    let path = folder.join(format!("{name}.tar.gz"));
    let bytes = archive.tar.into_inner()?.finish()?;
    fs::create_dir_all(&folder)
        .and_then(|()| fs::write(&path, bytes))
        .with_context(|| format!("cannot write {}", path.display()))?;
    println!("{}", path.display());
    Ok(())
}

/// The packages of others whose code is inside the commands.
fn linked_packages(metadata: &Metadata) -> Result<Vec<&Package>> {
    let tree = workspace::cargo(&[
        "tree",
        "--workspace",
        "--exclude=xtask",
        "--exclude=testkit",
        "--edges=normal,no-proc-macro",
        "--prefix=none",
    ])?;
    let linked: HashSet<_> = tree.lines().map(|line| line.trim_end_matches(" (*)")).collect();
    let is_linked =
        |package: &&Package| linked.contains(&*format!("{} v{}", package.name, package.version));
    Ok(metadata
        .packages
        .iter()
        .filter(|package| package.source.is_some())
        .filter(is_linked)
        .collect())
}

struct Archive {
    tar: tar::Builder<GzEncoder<Vec<u8>>>,
    /// The one folder that everything unpacks into.
    top: PathBuf,
}

impl Archive {
    fn new(top: &str) -> Self {
        let tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::best()));
        Self { tar, top: top.into() }
    }

    fn add_command(&mut self, name: &str, binary: &Path) -> Result<()> {
        self.add(format!("bin/{name}{EXE_SUFFIX}"), PROGRAM, &workspace::read(binary)?)?;
        for (kind, pattern) in DOCUMENTS {
            let output = Command::new(binary).args(["--generate", kind]).output()?;
            let generated = output.status.success() && !output.stdout.is_empty();
            ensure!(generated, "{name} --generate {kind} failed");
            self.add(pattern.replace('*', name), DOCUMENT, &output.stdout)?;
        }
        Ok(())
    }

    fn add_project_files(&mut self) -> Result<()> {
        let root = workspace::root();
        for top in ["README.md", "LICENSE-APACHE", "LICENSE-MIT", "docs"] {
            self.add_files(WalkDir::new(root.join(top)), root, Path::new(""), |_| true)?;
        }
        Ok(())
    }

    /// Adds a package's licence files, those of any C library inside it included.
    fn add_licences(&mut self, package: &Package) -> Result<()> {
        let source = package.manifest_path.parent().context("a manifest has no folder")?;
        let folder = Path::new("third-party").join(format!("{}-{}", package.name, package.version));
        let terms = package.license.as_deref().unwrap_or("see the licence files");
        self.add(folder.join("SPDX"), DOCUMENT, format!("{terms}\n").as_bytes())?;
        self.add_files(WalkDir::new(source).max_depth(2), source, &folder, |name| {
            let name = name.to_uppercase();
            ["LICEN", "UNLICENSE", "COPY", "NOTICE"].iter().any(|start| name.starts_with(start))
        })
    }

    /// Adds the files of `walk` whose names are `wanted`, moving them from `from` to `to`.
    fn add_files(
        &mut self,
        walk: WalkDir,
        from: &Path,
        to: &Path,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<()> {
        for entry in walk.sort_by_file_name() {
            let entry = entry?;
            if entry.file_type().is_file() && wanted(&entry.file_name().to_string_lossy()) {
                let bytes = workspace::read(entry.path())?;
                self.add(to.join(entry.path().strip_prefix(from)?), DOCUMENT, &bytes)?;
            }
        }
        Ok(())
    }

    /// Owner and time are fixed, so that the same binaries give the same archive.
    fn add(&mut self, path: impl AsRef<Path>, mode: u32, bytes: &[u8]) -> Result<()> {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        header.set_mode(mode);
        header.set_uid(0);
        header.set_gid(0);
        header.set_mtime(tar::DETERMINISTIC_TIMESTAMP);
        Ok(self.tar.append_data(&mut header, self.top.join(path), bytes)?)
    }
}
