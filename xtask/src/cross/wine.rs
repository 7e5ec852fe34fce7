//! Makes wine ready for this workspace's programs.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use super::child;
use super::targets::Target;
use crate::workspace::Metadata;

type Environment = [(&'static str, PathBuf); 4];

/// A private wine prefix. Rust's standard library imports `ProcessPrng`, which wine 8 lacks, so
/// a library in the prefix forwards that to `RtlGenRandom`.
pub fn prepare(target: &Target) -> Result<Environment> {
    let home = Metadata::of_members()?.target_directory.join("wine");
    let environment = [
        ("WINEPREFIX", home.join("prefix")),
        ("WINEDEBUG", "-all".into()),
        // Otherwise wine offers to download .NET and a browser, and adds to the user's menus.
        ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe=".into()),
        // Wine reads file names in the locale's encoding.
        ("LC_ALL", "C.UTF-8".into()),
    ];
    fs::create_dir_all(home.join("prefix"))?;
    restart_server(&environment)?;
    let library = home.join("prefix/drive_c/windows/system32/bcryptprimitives.dll");
    if !library.exists() {
        let mut boot = Command::new("wine");
        let booted = child::finish(boot.arg("wineboot").envs(environment.clone()), b"")?;
        ensure!(booted.status.success(), "wine does not start: {}", booted.errors.trim());
    }
    if !library.exists() {
        fs::write(home.join("exports.def"), "EXPORTS\nProcessPrng = advapi32.SystemFunction036\n")?;
        let mut compiler = Command::new(target.compiler().context("there is no compiler")?);
        compiler.args(["-shared", "exports.def", "-o"]).arg(&library).current_dir(&home);
        ensure!(compiler.status()?.success(), "cannot build bcryptprimitives.dll");
    }
    Ok(environment)
}

/// By default the prefix's server exits with its last program, and can drop a program that starts
/// at that moment. This one waits a minute for the next program.
fn restart_server(environment: &Environment) -> Result<()> {
    let server =
        |flag| child::finish(Command::new("wineserver").arg(flag).envs(environment.clone()), b"");
    // This fails if no server is running, which is fine.
    server("--kill")?;
    let started = server("--persistent=60")?;
    ensure!(started.status.success(), "wineserver does not start: {}", started.errors.trim());
    Ok(())
}
