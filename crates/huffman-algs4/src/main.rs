//! The `Huffman` command.

use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  Huffman - book book.huff         Encode a file
  Huffman + < book.huff            Decode it to standard output
  Huffman - book | BinaryDump 0    Count the bits of the result";

/// Static Huffman coding, with the same output as Sedgewick and Wayne's algs4
#[derive(clap::Parser)]
#[command(name = "Huffman", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,
}

fn main() -> ExitCode {
    frontend::main(|arguments: Arguments| arguments.job.run(&huffman_algs4::Huffman))
}
