//! The C libraries, with their headers and pkg-config files, laid out under a prefix.
//!
//! They get folders of their own, so that no program finds our libbz2 unless it is told to.

use std::path::PathBuf;

use anyhow::{Context, Result};

use crate::artifacts;
use crate::workspace::{self, Metadata, root};

/// What goes at a path.
pub enum Entry {
    /// A shared library.
    Program(Vec<u8>),
    Data(Vec<u8>),
    /// A symbolic link to this name in the same folder.
    Link(String),
}

struct Library {
    /// The folder of its crate; it is linked as `-lNAME` for the `NAME` after `lib`.
    folder: &'static str,
    header: &'static str,
    /// The version in the name that programs load it by, then those of further names.
    versions: &'static [&'static str],
    pkg_config: &'static str,
    /// The version of its interface, unless that is the workspace's.
    interface: Option<&'static str>,
    description: &'static str,
}

const LIBRARIES: &[Library] = &[
    Library {
        folder: "libbwc",
        header: "bwc.h",
        versions: &["0"],
        pkg_config: "bwc",
        interface: None,
        description: "The .bwc format",
    },
    Library {
        folder: "libbz2",
        header: "bzlib.h",
        // Debian's programs ask for the first, and Fedora's for the second.
        versions: &["1.0", "1"],
        pkg_config: "bzip2",
        interface: Some("1.0.8"),
        description: "The interface of libbz2, implemented by bwc",
    },
];

/// Builds the libraries, and gives each file with its path under the prefix. Windows gets none.
pub fn entries() -> Result<Vec<(PathBuf, Entry)>> {
    if !cfg!(unix) {
        return Ok(Vec::new());
    }
    let mut cargo = workspace::cargo_command();
    let built = artifacts::build(cargo.args(["build", "--release"]).args(packages()))?;
    lay_out(&built.files, cfg!(target_vendor = "apple"))
}

/// The flags that make cargo build the libraries.
pub fn packages() -> Vec<String> {
    LIBRARIES.iter().map(|library| format!("--package=bwc-{}", library.folder)).collect()
}

/// The same as [`entries`], from the files that cargo has `built` for some Unix.
pub fn lay_out(built: &[PathBuf], is_apple: bool) -> Result<Vec<(PathBuf, Entry)>> {
    let (metadata, shared) = (Metadata::of_members()?, if is_apple { "dylib" } else { "so" });
    let version = &metadata.products().next().context("the workspace is empty")?.version;
    let mut entries = Vec::new();
    for library in LIBRARIES {
        let Library { folder: name, header, pkg_config, .. } = *library;
        let read = |extension: &str| {
            let file = format!("libbwc_{name}.{extension}");
            let path = built.iter().find(|path| path.ends_with(&file));
            workspace::read(path.with_context(|| format!("cargo did not build {file}"))?)
        };
        let versioned = |version| match is_apple {
            true => format!("{name}.{version}.dylib"),
            false => format!("{name}.so.{version}"),
        };
        let mut add = |path: String, entry| entries.push((PathBuf::from(path), entry));
        let soname = versioned(library.versions[0]);
        add(format!("lib/bwc/{soname}"), Entry::Program(read(shared)?));
        let others = library.versions[1..].iter().copied().map(versioned);
        for link in others.chain([format!("{name}.{shared}")]) {
            add(format!("lib/bwc/{link}"), Entry::Link(soname.clone()));
        }
        add(format!("lib/bwc/{name}.a"), Entry::Data(read("a")?));
        let source = root().join(format!("crates/{name}/include/{header}"));
        add(format!("include/bwc/{header}"), Entry::Data(workspace::read(&source)?));
        let description = describe(library, version).into_bytes();
        add(format!("lib/bwc/pkgconfig/{pkg_config}.pc"), Entry::Data(description));
    }
    Ok(entries)
}

/// A pkg-config file that stays valid if the prefix is moved.
fn describe(library: &Library, version: &str) -> String {
    let Library { folder, pkg_config, description, interface, .. } = library;
    format!(
        "prefix=${{pcfiledir}}/../../..\n\
         libdir=${{prefix}}/lib/bwc\n\
         includedir=${{prefix}}/include/bwc\n\n\
         Name: {pkg_config}\n\
         Description: {description}\n\
         Version: {version}\n\
         Cflags: -I${{includedir}}\n\
         Libs: -L${{libdir}} -l{name}\n\
         Libs.private: -lpthread -ldl -lm\n",
        version = interface.unwrap_or(version),
        name = folder.trim_start_matches("lib"),
    )
}
