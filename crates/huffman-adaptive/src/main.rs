//! The `AdaptiveHuffman` command.

use std::process::ExitCode;

use huffman_adaptive::{AdaptiveHuffman, Scheme};

const EXAMPLES: &str = "\
Examples:
  AdaptiveHuffman - book book.ahuff               Encode a file
  AdaptiveHuffman + < book.ahuff                  Decode it to standard output
  AdaptiveHuffman - --scheme fgk book book.fgk    Use the FGK algorithm";

/// One-pass Huffman coding: Project Nayuki's scheme, or FGK
#[derive(clap::Parser)]
#[command(name = "AdaptiveHuffman", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// nayuki rebuilds the tree at intervals, and fgk updates it after every byte. Decode with the
    /// same scheme
    #[arg(long, default_value = "nayuki", value_parser = frontend::choice::<Scheme>())]
    scheme: Scheme,
}

fn main() -> ExitCode {
    frontend::main(|arguments: Arguments| {
        arguments.job.run(&AdaptiveHuffman::new(arguments.scheme))
    })
}
