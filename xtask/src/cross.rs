//! `cargo xtask cross`: builds for other processors and systems, and runs what can be run here.

mod cases;
mod child;
mod conformance;
mod runner;
mod suite;
mod sysroot;
mod targets;
mod toolchain;
mod wine;

use std::cell::LazyCell;
use std::time::Instant;

use anyhow::{Result, anyhow, ensure};

use self::cases::Case;
pub use self::runner::Runner;
pub use self::sysroot::host;
use self::targets::{Step, TARGETS, Target};
pub use self::toolchain::{cargo, cargo_with, missing};

const HOST: &str = "x86_64-unknown-linux-gnu";

#[derive(clap::Args)]
pub struct Arguments {
    /// The targets, by their short names [default: all]
    #[arg(value_name = "TARGET", value_parser = TARGETS.map(|target| target.name))]
    targets: Vec<String>,

    /// Lint every target, but run only the ARM kernel tests and the ARM and WebAssembly byte checks
    #[arg(long)]
    quick: bool,

    /// Take only these steps
    #[arg(long, value_name = "STEP", value_delimiter = ',', conflicts_with = "quick")]
    only: Vec<Step>,
}

pub fn run(Arguments { targets, quick, only }: Arguments) -> Result<()> {
    ensure!(host()? == HOST, "the emulators and cross compilers are those for {HOST}");
    let is_chosen =
        |target: &&Target| targets.is_empty() || targets.iter().any(|name| name == target.name);
    let steps_of = |target: &Target| match (quick, &only[..]) {
        (true, _) => target.quick_steps.to_vec(),
        (false, []) => target.steps.to_vec(),
        (false, only) => only.iter().copied().filter(|step| target.has(*step)).collect(),
    };
    let cases = LazyCell::<_>::new(cases::all);
    let (mut lines, mut failed, mut skipped) = (Vec::new(), 0, 0);
    for target in TARGETS.iter().filter(is_chosen) {
        let steps = steps_of(target);
        if let Some(missing) = missing(target.triple)?.filter(|_| !steps.is_empty()) {
            lines.push(format!("{:8} SKIPPED: it needs {missing}", target.name));
            skipped += 1;
            continue;
        }
        for step in steps {
            eprintln!("== {}: {step}", target.triple);
            let started = Instant::now();
            let verdict = match take(step, target, &cases) {
                Ok(summary) => format!("passed: {summary}"),
                Err(error) => {
                    failed += 1;
                    format!("FAILED: {error:#}")
                }
            };
            let seconds = started.elapsed().as_secs();
            lines.push(format!(
                "{:8} {:8} {seconds:4} s  {verdict}",
                target.name,
                step.to_string()
            ));
        }
    }
    ensure!(!lines.is_empty(), "those targets have none of those steps");
    println!("{}", lines.join("\n"));
    ensure!(
        failed + skipped == 0,
        "steps that failed: {failed}; targets that were skipped: {skipped}"
    );
    Ok(())
}

/// Takes one step, and says what it covered.
fn take(step: Step, target: &Target, cases: &LazyCell<Result<Vec<Case>>>) -> Result<String> {
    let cases = || cases.as_ref().map_err(|error| anyhow!("on this machine: {error:#}"));
    match step {
        Step::Clippy => suite::clippy(target),
        Step::Bytes => conformance::libraries(target, cases()?),
        Step::Kernels => suite::kernels(target),
        Step::Tests => suite::whole(target),
        Step::Goldens => conformance::commands(target, cases()?),
    }
}
