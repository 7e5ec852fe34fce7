//! The `Huffman` filter.

use std::process::ExitCode;

/// Static Huffman coding, byte for byte that of algs4
#[derive(clap::Parser)]
#[command(name = "Huffman", version)]
struct Arguments {
    #[command(flatten)]
    job: filter::Job,
}

fn main() -> ExitCode {
    filter::main(|arguments: Arguments| arguments.job.run(&huffman_algs4::Huffman))
}
