//! The workspace's own chores, run as `cargo xtask COMMAND`.

mod artifacts;
mod bench;
mod cross;
mod dist;
mod fuzz;
mod install;
mod interop;
#[cfg(all(test, target_os = "linux"))]
mod manual;
mod python;
mod sizes;
mod verify;
mod web;
mod workspace;

use std::process::ExitCode;

use clap::Parser;

/// The workspace's own chores
#[derive(Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask")]
enum Task {
    /// Check the real commands against golden files and snapshots
    Verify(verify::Arguments),
    /// Check the compressed sizes of real files at every level
    Sizes(sizes::Arguments),
    /// Build and install the commands, their manual pages and completions, and the C libraries
    Install(install::Arguments),
    /// Pack the commands, manual pages, completions and licences into an archive
    Dist(dist::Arguments),
    /// Build for ARM, Windows, macOS, WebAssembly, 32-bit and big-endian, and run what can run here
    Cross(cross::Arguments),
    /// Measure size, time and memory beside the installed peers
    Bench(bench::Arguments),
    /// Exchange .bz2 files with the installed peers
    Interop(interop::Arguments),
    /// Install the Python package in a virtual environment, and lint, type-check and test it
    Python(python::Arguments),
    /// Feed every decoder with coverage-guided random input
    Fuzz(fuzz::Arguments),
    /// Write the page, with the crates inside it as WebAssembly, to target/web/index.html
    Web,
}

fn main() -> ExitCode {
    let outcome = match Task::parse() {
        Task::Verify(arguments) => verify::run(arguments),
        Task::Sizes(arguments) => sizes::run(arguments),
        Task::Install(arguments) => install::run(arguments),
        Task::Dist(arguments) => dist::run(arguments),
        Task::Cross(arguments) => cross::run(arguments),
        Task::Bench(arguments) => bench::run(arguments),
        Task::Interop(arguments) => interop::run(arguments),
        Task::Python(arguments) => python::run(arguments),
        Task::Fuzz(arguments) => fuzz::run(arguments),
        Task::Web => web::run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("xtask: {error:#}");
            ExitCode::FAILURE
        }
    }
}
