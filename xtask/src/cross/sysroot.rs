//! The standard library for another target.
//!
//! A target that rustup has installed is used as it is. Otherwise its standard library is built
//! once, from the source in the toolchain that `BWC_TOOLCHAIN` names, and kept there.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result, ensure};

use super::targets::{Means, Target};

const SOURCE: &str = "lib/rustlib/src/rust/library";

/// The machine that rustc runs on.
pub fn host() -> Result<String> {
    rustc(Path::new("rustc"), &["--print=host-tuple"])
}

/// The sysroot that rustc must be given for `triple`, or `None` if rustup has installed that
/// target.
pub fn find_or_build(triple: &str) -> Result<Option<PathBuf>> {
    (!is_installed(triple)?).then(|| built_sysroot(triple)).transpose()
}

/// How to get the standard library for `triple`, unless it can be had already.
pub fn missing(triple: &str) -> Result<Option<String>> {
    Ok((!is_installed(triple)? && toolchain_with_source().is_none()).then(|| how_to_add(triple)))
}

fn how_to_add(triple: &str) -> String {
    format!("`rustup target add {triple}`, or BWC_TOOLCHAIN set to this Rust with its rust-src")
}

fn is_installed(triple: &str) -> Result<bool> {
    let folder = rustc(Path::new("rustc"), &["--print=target-libdir", "--target", triple])?;
    Ok(Path::new(&folder).is_dir())
}

fn toolchain_with_source() -> Option<PathBuf> {
    let toolchain = std::path::absolute(env::var_os("BWC_TOOLCHAIN")?).ok()?;
    toolchain.join(SOURCE).is_dir().then_some(toolchain)
}

fn built_sysroot(triple: &str) -> Result<PathBuf> {
    let toolchain = toolchain_with_source()
        .with_context(|| format!("{triple} needs {}", how_to_add(triple)))?;
    let their_rustc = toolchain.join("bin/rustc");
    let (ours, theirs) = (rustc(Path::new("rustc"), &["-V"])?, rustc(&their_rustc, &["-V"])?);
    ensure!(ours == theirs, "BWC_TOOLCHAIN holds {theirs}, but this is {ours}");
    let sysroot = toolchain.join("bwc-sysroot");
    let libraries = sysroot.join("lib/rustlib").join(triple).join("lib");
    if !libraries.is_dir() {
        eprintln!("Building the standard library for {triple}");
        build_standard_library(&toolchain, triple, &libraries)
            .with_context(|| format!("cannot build the standard library for {triple}"))?;
    }
    Ok(sysroot)
}

/// Builds an empty crate with `-Zbuild-std`, and moves what that made to `libraries`.
fn build_standard_library(toolchain: &Path, triple: &str, libraries: &Path) -> Result<()> {
    let parent = libraries.with_file_name("");
    fs::create_dir_all(&parent)?;
    let scratch = tempfile::tempdir_in(parent)?;
    let manifest =
        "package = { name = 'empty', edition = '2024' }\nlib.path = 'empty.rs'\n[workspace]";
    fs::write(scratch.path().join("Cargo.toml"), manifest)?;
    fs::write(scratch.path().join("empty.rs"), "")?;
    let run = |tool: &str, arguments: &[&str]| {
        let mut command = Command::new(toolchain.join("bin").join(tool));
        command.args(arguments).args(["--target", triple]).current_dir(&scratch);
        command.env("RUSTC_BOOTSTRAP", "1").env("RUSTC", toolchain.join("bin/rustc"));
        // Under `cargo xtask` these point to our own compiler's library, which would select its
        // sysroot.
        command.env_remove("LD_LIBRARY_PATH").env_remove("DYLD_FALLBACK_LIBRARY_PATH");
        ensure!(command.status()?.success(), "{tool} failed");
        Ok(())
    };
    let cannot_link = Target::find(triple).is_some_and(|target| target.means == Means::Unable);
    let verb = if cannot_link { "check" } else { "build" };
    run("cargo", &[verb, "-q", "--release", "--target-dir=.", "-Zbuild-std=std,panic_abort,test"])?;
    let built = scratch.path().join(triple).join("release/deps");
    if triple.ends_with("windows-gnu") {
        // The linker asks for these two, which cargo does not build.
        for name in ["rsbegin", "rsend"] {
            let source = toolchain.join(SOURCE).join(format!("rtstartup/{name}.rs"));
            let object = format!("--emit=obj={}/{name}.o", built.display());
            run("rustc", &["-O", &object, &source.to_string_lossy()])?;
        }
    }
    Ok(fs::rename(built, libraries)?)
}

fn rustc(program: &Path, arguments: &[&str]) -> Result<String> {
    let output = Command::new(program).args(arguments).output();
    let output = output.with_context(|| format!("cannot run {}", program.display()))?;
    let complaint = String::from_utf8_lossy(&output.stderr);
    ensure!(output.status.success(), "{}", complaint.lines().next().unwrap_or("rustc failed"));
    Ok(String::from_utf8(output.stdout)?.trim().to_owned())
}
