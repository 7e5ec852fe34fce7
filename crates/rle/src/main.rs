//! The `RunLength` command.

use std::process::ExitCode;

use rle::{RunLength, Scheme};

const EXAMPLES: &str = "\
Examples:
  RunLength - book book.rle                   Encode a file
  RunLength + < book.rle                      Decode it to standard output
  RunLength - --scheme pairs book book.out    Count runs of bytes";

/// Run-length coding of bits, as in algs4, or of bytes
#[derive(clap::Parser)]
#[command(name = "RunLength", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// algs4 and gamma count runs of bits, and the others runs of bytes. Decode with the same
    /// scheme
    #[arg(long, default_value = "algs4", value_parser = frontend::choice::<Scheme>())]
    scheme: Scheme,
}

fn main() -> ExitCode {
    frontend::main(|arguments: Arguments| arguments.job.run(&RunLength::new(arguments.scheme)))
}
