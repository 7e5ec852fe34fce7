//! `cargo xtask fuzz`: builds the targets in `xtask/fuzz` for libFuzzer, and runs them in turn.

use std::fs;
use std::process::Command;

use anyhow::{Result, ensure};

use crate::artifacts::{self, Program};
use crate::cross;
use crate::workspace::{self, Metadata};

/// The coverage that guides libFuzzer. The stable compiler passes these flags on to LLVM.
const INSTRUMENTATION: [&str; 8] = [
    "--cfg=fuzzing",
    "-Cdebug-assertions",
    "-Ccodegen-units=1",
    "-Cpasses=sancov-module",
    "-Cllvm-args=-sanitizer-coverage-level=4",
    "-Cllvm-args=-sanitizer-coverage-inline-8bit-counters",
    "-Cllvm-args=-sanitizer-coverage-pc-table",
    "-Cllvm-args=-sanitizer-coverage-trace-compares",
];

/// Outputs are limited to kilobytes, so exceeding any of these bounds is a bug.
const BOUNDS: [&str; 4] =
    ["-max_len=4096", "-malloc_limit_mb=32", "-rss_limit_mb=1024", "-timeout=120"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The targets to run [default: all]
    #[arg(value_name = "TARGET")]
    targets: Vec<String>,

    /// How long to run each target [default: 180, or 2 with --quick]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    seconds: Option<u32>,

    /// Run as CI does: optimise lightly, trace no comparisons, and use a fixed seed
    #[arg(long)]
    quick: bool,

    /// Add AddressSanitizer, which needs RUSTUP_TOOLCHAIN=nightly
    #[arg(long)]
    sanitize: bool,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let seconds = arguments.seconds.unwrap_or(if arguments.quick { 2 } else { 180 });
    let home = workspace::root().join("xtask/fuzz");
    let (programs, mut failed) = (build(&arguments)?, Vec::new());
    ensure!(!programs.is_empty(), "cargo built no fuzz target");
    fs::create_dir_all(home.join("artifacts"))?;
    for Program { path, name, .. } in programs {
        fs::create_dir_all(home.join("corpus").join(&name))?;
        let mut fuzzer = Command::new(path);
        fuzzer.current_dir(&home).arg(format!("corpus/{name}")).args(BOUNDS);
        fuzzer.arg(format!("-artifact_prefix=artifacts/{name}-"));
        fuzzer.arg(format!("-max_total_time={seconds}")).args(arguments.quick.then_some("-seed=1"));
        let run = fuzzer.output()?;
        let log = String::from_utf8_lossy(&run.stderr);
        if run.status.success() {
            println!("ok    {name}: {}", log.lines().next_back().unwrap_or_default());
        } else {
            println!("FAIL  {name}:\n{log}");
            failed.push(name);
        }
    }
    ensure!(failed.is_empty(), "faults in {}: see xtask/fuzz/artifacts", failed.join(", "));
    Ok(())
}

fn build(Arguments { targets, quick, sanitize, .. }: &Arguments) -> Result<Vec<Program>> {
    let mut flags = INSTRUMENTATION.to_vec();
    flags.retain(|flag| !(*quick && flag.ends_with("trace-compares")));
    flags.extend(sanitize.then_some("-Zsanitizer=address"));
    // Naming the target keeps the flags away from build scripts.
    let mut cargo = cross::cargo_with(&cross::host()?, &flags)?;
    cargo.args(["build", "--release", "--manifest-path=xtask/fuzz/Cargo.toml", "--target-dir"]);
    cargo.arg(Metadata::of_members()?.target_directory.join("fuzz"));
    cargo.args(quick.then_some("--config=profile.release.opt-level=1"));
    cargo.args(targets.iter().map(|target| format!("--bin={target}")));
    let mut programs = artifacts::build(&mut cargo)?.programs;
    programs.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(programs)
}
