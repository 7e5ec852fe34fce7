//! `cargo xtask dist`: a release archive, laid out as `/usr/local` is, and the Python wheel.

mod archive;
mod builds;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use walkdir::WalkDir;

use self::builds::Build;
use crate::install::documents;
use crate::install::libraries::{self, Entry};
use crate::python;
use crate::workspace::{self, Metadata, Package};

/// The further names of `bwzip2`. Windows has no commands of these names for them to shadow, and
/// its links need a privilege, so its archive holds copies.
const BZIP2_NAMES: [&str; 2] = ["bunzip2", "bzcat"];

const GLIBC_NOTICE: &str = "\
The commands are linked statically with the GNU C Library, which is under the GNU Lesser General
Public License, version 2.1 or later. Its source and that licence are at
https://www.gnu.org/software/libc/. To link them with another copy, build them from bwc's source.
";

#[derive(clap::Args)]
pub struct Arguments {
    /// Build for this target, such as aarch64-unknown-linux-gnu; Linux commands are then static
    /// [default: pack what `install` builds]
    #[arg(long, value_name = "TRIPLE")]
    target: Option<String>,

    /// Write the archive into DIR [default: target/dist]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,

    /// Build no Python wheel beside the archive; --target builds none either
    #[arg(long)]
    no_wheel: bool,
}

pub fn run(Arguments { target, out, no_wheel }: Arguments) -> Result<()> {
    let mut build = target.as_deref().map_or_else(Build::of_this_machine, Build::for_target)?;
    let metadata = Metadata::with_dependencies(&build.triple)?;
    let version = &metadata.products().next().context("the workspace is empty")?.version;
    let name = format!("bwc-{version}-{}", build.label);

    let mut contents = Contents(std::mem::take(&mut build.libraries));
    for (command, binary) in &build.commands {
        contents.add_command(&build, command, binary)?;
    }
    contents.0.extend(documents::entries(&build.commands, &build.runner)?);
    contents.add_project_files()?;
    let packages = [builds::command_packages(&metadata), libraries::packages()].concat();
    for package in linked_packages(&metadata, &build.triple, &packages)? {
        contents.add_licences(package)?;
    }
    if build.holds_glibc {
        contents.add("third-party/glibc/NOTICE", Entry::Data(GLIBC_NOTICE.into()));
    }

    let (extension, bytes) = match build.is_windows() {
        true => ("zip", archive::zip(Path::new(&name), &contents.0)?),
        false => ("tar.gz", archive::tar_gz(Path::new(&name), &contents.0)?),
    };
    let folder = out.unwrap_or_else(|| metadata.target_directory.join("dist"));
    let path = folder.join(format!("{name}.{extension}"));
    fs::create_dir_all(&folder)
        .and_then(|()| fs::write(&path, bytes))
        .with_context(|| format!("cannot write {}", path.display()))?;
    if target.is_none() && !no_wheel {
        add_wheel(&folder, &metadata, &build.triple)?;
    }
    println!("{}", path.display());
    Ok(())
}

fn add_wheel(folder: &Path, metadata: &Metadata, triple: &str) -> Result<()> {
    if python::interpreter().is_none() {
        eprintln!("No wheel is built: that needs Python 3.11 or later.");
        return Ok(());
    }
    let mut licences = Contents(Vec::new());
    for package in linked_packages(metadata, triple, &python::PACKAGE.map(String::from))? {
        licences.add_licences(package)?;
    }
    let mut text = Vec::new();
    for (path, entry) in licences.0 {
        if let Entry::Data(bytes) = entry {
            text.extend(format!("\n==> {} <==\n\n", path.display()).bytes().chain(bytes));
        }
    }
    eprintln!("Built {}", python::build_wheel(folder, &text)?.display());
    Ok(())
}

/// The third-party packages that are linked into what the flags `packages` build.
fn linked_packages<'a>(
    metadata: &'a Metadata,
    triple: &str,
    packages: &[String],
) -> Result<Vec<&'a Package>> {
    let mut arguments =
        vec!["tree", "--edges=normal,no-proc-macro", "--prefix=none", "--target", triple];
    arguments.extend(packages.iter().map(String::as_str));
    let tree = workspace::cargo(&arguments)?;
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

/// Each file, with its path under the one folder that everything unpacks into.
struct Contents(Vec<(PathBuf, Entry)>);

impl Contents {
    fn add(&mut self, path: impl Into<PathBuf>, entry: Entry) {
        self.0.push((path.into(), entry));
    }

    fn add_command(&mut self, build: &Build, name: &str, binary: &Path) -> Result<()> {
        let suffix = if build.is_windows() { ".exe" } else { "" };
        let copies = if build.is_windows() && name == "bwzip2" { &BZIP2_NAMES[..] } else { &[] };
        for name in [name].iter().chain(copies) {
            self.add(format!("bin/{name}{suffix}"), Entry::Program(workspace::read(binary)?));
        }
        Ok(())
    }

    fn add_project_files(&mut self) -> Result<()> {
        let root = workspace::root();
        for top in ["README.md", "CHANGELOG.md", "LICENSE-APACHE", "LICENSE-MIT", "docs"] {
            self.add_files(WalkDir::new(root.join(top)), root, Path::new(""), |_| true)?;
        }
        Ok(())
    }

    /// Adds a package's licence files, those of any C library inside it included.
    fn add_licences(&mut self, package: &Package) -> Result<()> {
        let source = package.manifest_path.parent().context("a manifest has no folder")?;
        let folder = Path::new("third-party").join(format!("{}-{}", package.name, package.version));
        let terms = package.license.as_deref().unwrap_or("see the licence files");
        self.add(folder.join("SPDX"), Entry::Data(format!("{terms}\n").into()));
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
                self.add(to.join(entry.path().strip_prefix(from)?), Entry::Data(bytes));
            }
        }
        Ok(())
    }
}
