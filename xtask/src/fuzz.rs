//! Runs the coverage-guided fuzz targets in `xtask/fuzz`, one after another.

use std::process::Command;

use anyhow::{Context, Result, ensure};

use crate::workspace::root;

/// Outputs are limited to kilobytes, so to pass any of these bounds is a fault.
const BOUNDS: [&str; 4] =
    ["-max_len=4096", "-malloc_limit_mb=32", "-rss_limit_mb=1024", "-timeout=120"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The targets to run [default: all]
    #[arg(value_name = "TARGET")]
    targets: Vec<String>,
    /// How long to run each
    #[arg(long, value_name = "N", default_value_t = 180)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    seconds: u32,
    /// Do without AddressSanitizer and the tracing of comparisons, to try far more inputs
    #[arg(long)]
    quick: bool,
}

pub fn run(Arguments { targets, seconds, quick }: Arguments) -> Result<()> {
    let known = known_targets()?;
    for target in &targets {
        ensure!(known.contains(target), "no target {target}: choose from {}", known.join(", "));
    }
    let build: &[&str] = if quick { &["--sanitizer=none", "--no-trace-compares"] } else { &[] };
    let task = |action, target: &str| {
        let mut command = cargo_fuzz(action);
        command.args(build).arg(target);
        command
    };
    let mut failed = Vec::new();
    for target in if targets.is_empty() { known } else { targets } {
        ensure!(task("build", &target).status()?.success(), "cannot build {target}");
        let time = format!("-max_total_time={seconds}");
        if !task("run", &target).args(["--", &time]).args(BOUNDS).status()?.success() {
            failed.push(target);
        }
    }
    ensure!(failed.is_empty(), "faults in {}: see xtask/fuzz/artifacts", failed.join(", "));
    Ok(())
}

fn known_targets() -> Result<Vec<String>> {
    let advice = "fuzzing needs `rustup toolchain install nightly` and `cargo install cargo-fuzz`";
    let output = cargo_fuzz("list").output().context(advice)?;
    ensure!(output.status.success(), advice);
    Ok(String::from_utf8(output.stdout)?.lines().map(str::to_owned).collect())
}

fn cargo_fuzz(action: &str) -> Command {
    // Only rustup's `cargo`, on the path, can change toolchains.
    let mut command = Command::new("cargo");
    command.args(["+nightly", "fuzz", action, "--fuzz-dir=xtask/fuzz"]).current_dir(root());
    command
}
