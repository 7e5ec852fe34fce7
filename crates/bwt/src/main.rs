//! The `BurrowsWheeler` command.

use std::process::ExitCode;

use bwt::{BurrowsWheeler, Pool, Threads};

const EXAMPLES: &str = "\
Examples:
  BurrowsWheeler - book book.bwt     Encode a file
  BurrowsWheeler + < book.bwt        Decode it to standard output
  BurrowsWheeler - book | HexDump    Look at the result";

/// The Burrows-Wheeler transform, as in the Princeton assignment
#[derive(clap::Parser)]
#[command(name = "BurrowsWheeler", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// Use up to N threads, or one per core for 0. This does not change the output
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0)]
    threads: usize,
}

fn main() -> ExitCode {
    frontend::main(|arguments: Arguments| {
        let threads = frontend::threads_that_fit(Threads::new(arguments.threads).get(), 0);
        arguments.job.run(&BurrowsWheeler::new(&Pool::new(Threads::new(threads))))
    })
}
