//! The `BurrowsWheeler` filter.

use std::process::ExitCode;

/// The Burrows-Wheeler transform, as in the Princeton assignment
#[derive(clap::Parser)]
#[command(name = "BurrowsWheeler", version)]
struct Arguments {
    #[command(flatten)]
    job: filter::Job,
}

fn main() -> ExitCode {
    filter::main(|arguments: Arguments| arguments.job.run(&bwt::BurrowsWheeler))
}
