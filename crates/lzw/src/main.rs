//! The `LZW` command.

use std::process::ExitCode;

use lzw::{Alphabet, Lzw, Width};

const EXAMPLES: &str = "\
Examples:
  LZW - book book.lzw               Encode a file
  LZW + < book.lzw                  Decode it to standard output
  LZW - --width 16 book book.lzw    Use 16-bit codes";

/// LZW compression, as in algs4
#[derive(clap::Parser)]
#[command(name = "LZW", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// The number of bits in a code, from 9 to 16. Decode with the same width
    #[arg(long, value_name = "BITS", default_value_t)]
    width: Width,

    /// Start the table with the 128 ASCII characters only. Decoding needs this flag too
    #[arg(long)]
    ascii: bool,
}

fn main() -> ExitCode {
    frontend::main(|arguments: Arguments| {
        let alphabet = if arguments.ascii { Alphabet::Ascii } else { Alphabet::Bytes };
        arguments.job.run(&Lzw::new(arguments.width, alphabet))
    })
}
