//! Lints and the test suite on another target.

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Result, ensure};

use super::child::{self, Ending};
use super::runner::Runner;
use super::sysroot;
use super::targets::{Means, Scope, Target};
use super::toolchain;
use crate::artifacts::{self, Built, Program};
use crate::workspace::{self, Metadata, Package};

/// The packages that only the building machine needs, or that link against its Python.
const LEFT_OUT: [&str; 2] = ["xtask", "bwc-python"];

/// The packages with vector code.
const KERNELS: [&str; 6] =
    ["bwc-simd", "bwc-mtf", "bwc-bwt", "bwc-bz2", "bwc-entropy", "bwc-prefilter"];

/// Cargo for builds that are only tested.
pub fn cargo(target: &Target) -> Result<Command> {
    let mut cargo = toolchain::cargo(target.triple)?;
    // Optimising libsais would take longer than the tests spend in it.
    cargo.env("TARGET_CFLAGS", "-O0").env("CARGO_INCREMENTAL", "0");
    // The coders' portable path takes minutes under an emulator unless it is fully optimised.
    for setting in ["opt-level=3", "debug-assertions=false"] {
        cargo.arg(format!("--config=profile.dev.package.bwc-entropy.{setting}"));
    }
    Ok(cargo)
}

/// The flags that choose the packages of `scope`. Every step passes the same ones, so that they
/// agree on features and share what they build.
pub fn packages(scope: Scope) -> Result<Vec<String>> {
    let is_inside = |package: &&Package| match scope {
        Scope::Everything => true,
        Scope::Commands => package.has_commands() || package.name == "bwc-frontend",
        Scope::Formats => ["bwc", "bwc-bz2"].contains(&&*package.name),
    };
    let members = Metadata::of_members()?.packages;
    let names = members.iter().filter(is_inside).map(|package| &*package.name).chain(["probe"]);
    let kept = names.filter(|name| !LEFT_OUT.contains(name));
    Ok(kept.map(|name| format!("--package={name}")).collect())
}

pub fn clippy(target: &Target) -> Result<String> {
    let mut cargo = cargo(target)?;
    cargo.args(["clippy", "--quiet", "--keep-going"]);
    let covered = match target.means {
        Means::Node => {
            cargo.args(["--package=probe", "--lib", "--examples", "--no-default-features"]);
            "the stages and both formats, with no feature but `chain`"
        }
        // Only another operating system has tests that this machine's own lints do not cover.
        Means::Wine | Means::Unable => {
            cargo.args(packages(Scope::Everything)?).arg("--all-targets");
            "the libraries, the commands and their tests"
        }
        Means::Qemu(_) | Means::Loader(_) => {
            cargo.args(packages(Scope::Everything)?);
            "the libraries and the commands"
        }
    };
    cargo.args(["--", "-Dwarnings"]);
    if target.means == Means::Wine {
        // There the lint also fires on initializers that are `const` already.
        cargo.arg("-Aclippy::missing_const_for_thread_local");
    }
    ensure!(cargo.status()?.success(), "see clippy's messages above");
    Ok(covered.into())
}

/// Builds the tests and the commands of the target's scope.
pub fn build_tests(target: &Target) -> Result<Built> {
    let mut cargo = cargo(target)?;
    artifacts::build(cargo.args(["test", "--quiet", "--no-run"]).args(packages(target.scope)?))
}

pub fn kernels(target: &Target) -> Result<String> {
    let mut cargo = cargo(target)?;
    cargo.args(["test", "--quiet", "--no-run", "--lib"]);
    cargo.args([
        "--test=operations",
        "--test=paths",
        "--test=wavelet",
        "--test=coders",
        "--test=filters",
    ]);
    cargo.args(KERNELS.map(|name| format!("--package={name}")));
    run_tests(target, &artifacts::build(&mut cargo)?.programs)
}

pub fn whole(target: &Target) -> Result<String> {
    let programs = build_tests(target)?.programs;
    #[cfg(unix)]
    if target.means != Means::Wine {
        let runner = Runner::new(target.triple)?;
        let mut commands = programs.iter().filter(|program| !program.is_test);
        commands.try_for_each(|command| runner.wrap(&command.path))?;
    }
    run_tests(target, &programs)
}

/// The program that `bwlab check` is tested on. Elsewhere those tests compile it themselves.
fn build_student(target: &Target) -> Result<PathBuf> {
    let program = Metadata::of_members()?.target_directory.join("wine/student.exe");
    let mut rustc = Command::new("rustc");
    rustc.args(["--edition=2024", "-Copt-level=1", "--target", target.triple]);
    if let Some(sysroot) = sysroot::find_or_build(target.triple)? {
        rustc.arg("--sysroot").arg(sysroot);
    }
    rustc.arg(workspace::root().join("crates/lab/tests/programs/student.rs"));
    ensure!(rustc.arg("-o").arg(&program).status()?.success(), "student.rs does not build");
    Ok(program)
}

fn run_tests(target: &Target, programs: &[Program]) -> Result<String> {
    let runner = Runner::new(target.triple)?;
    let student = (target.means == Means::Wine).then(|| build_student(target)).transpose()?;
    let (mut passed, mut left_out, mut failed) = (0, 0, Vec::new());
    for test in programs.iter().filter(|program| program.is_test) {
        let package = test.package.file_name().unwrap_or_default().to_string_lossy();
        let name = format!("{package}/{}", test.name);
        let mut command = runner.command(&test.path);
        command.current_dir(&test.package).env("CARGO_MANIFEST_DIR", &test.package);
        // Insta would ask cargo for the root, and wine has no cargo.
        command.env("INSTA_WORKSPACE_ROOT", workspace::root()).env("INSTA_UPDATE", "no");
        command.envs(student.iter().map(|student| ("BWC_TEST_STUDENT", student)));
        // This machine's peer programs cannot be used there, and the tests require them if CI is
        // set.
        command.env_remove("CI").arg("--exact");
        for (skipped, reason) in target.unfit_tests {
            if let Some(skipped) = skipped.strip_prefix(&format!("{name}/")) {
                eprintln!("{name}: leaving out {skipped}: {reason}");
                command.args(["--skip", skipped]);
                left_out += 1;
            }
        }
        let Ending { status, output, errors } = child::finish(&mut command, b"")?;
        let output = String::from_utf8_lossy(&output);
        let result = output.lines().rfind(|line| line.starts_with("test result: "));
        let count = result.and_then(|line| line.split(' ').nth(3)?.parse::<usize>().ok());
        eprintln!("{name}: {}", result.unwrap_or("no result"));
        passed += count.unwrap_or(0);
        if !status.success() || count.is_none() {
            eprintln!("{output}{errors}");
            failed.push(name);
        }
    }
    ensure!(failed.is_empty(), "{}", failed.join(", "));
    ensure!(passed > 0, "no test ran");
    Ok(format!("{passed} tests, with {left_out} left out"))
}
