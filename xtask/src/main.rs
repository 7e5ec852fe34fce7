//! The workspace's own chores, run as `cargo xtask COMMAND`.

mod bench;
mod interop;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// The workspace's own chores
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Measure size, time and memory beside the installed peers
    Bench(bench::Arguments),
    /// Exchange .bz2 files with the installed peers
    Interop(interop::Arguments),
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Bench(arguments) => bench::run(arguments),
        Task::Interop(arguments) => interop::run(arguments),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
