//! The `MoveToFront` command.

use std::ffi::OsString;
use std::process::ExitCode;

use mtf::MoveToFront;

const EXAMPLES: &str = "\
Examples:
  MoveToFront - book book.mtf              Encode a file
  MoveToFront + < book.mtf                 Decode it to standard output
  BurrowsWheeler - book | MoveToFront -    Use it after the transform";

/// Move-to-front coding, as in the Princeton assignment
#[derive(clap::Parser)]
#[command(name = "MoveToFront", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// Start with a list of exactly these bytes, such as ABCDEF [default: bytes 0 to 255]
    #[arg(long, value_name = "BYTES", allow_hyphen_values = true)]
    alphabet: Option<OsString>,
}

fn main() -> ExitCode {
    frontend::main(|Arguments { job, alphabet }| match alphabet {
        Some(alphabet) => job.run(&MoveToFront::with_alphabet(alphabet.as_encoded_bytes())?),
        None => job.run(&MoveToFront::default()),
    })
}
