//! The `Arithmetic` command.

use std::process::ExitCode;

use arith_nayuki::{Arithmetic, ModelKind};

const EXAMPLES: &str = "\
Examples:
  Arithmetic - book book.arith                 Encode a file
  Arithmetic + < book.arith                    Decode it to standard output
  Arithmetic - --model static book book.out    Store the byte counts first";

/// Arithmetic coding, with the same output as Project Nayuki's reference programs
#[derive(clap::Parser)]
#[command(name = "Arithmetic", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// adaptive learns the byte counts as it goes, and static stores them first. Decode with the
    /// same model
    #[arg(long, default_value = "adaptive", value_parser = frontend::choice::<ModelKind>())]
    model: ModelKind,
}

fn main() -> ExitCode {
    frontend::main(|arguments: Arguments| arguments.job.run(&Arithmetic::new(arguments.model)))
}
