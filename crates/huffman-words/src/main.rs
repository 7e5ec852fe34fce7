//! The `WordHuffman` command.

use std::process::ExitCode;

use huffman_words::{Top, WordHuffman};

const EXAMPLES: &str = "\
Examples:
  WordHuffman - book book.words              Encode a file
  WordHuffman + < book.words                 Decode it to standard output
  WordHuffman - --top 100 book book.words    Give codes to 100 words only";

/// Huffman coding over bytes and frequent words
#[derive(clap::Parser)]
#[command(name = "WordHuffman", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: frontend::Job,

    /// How many of the most frequent words get codes; auto gives the smallest output
    #[arg(long, value_name = "N|all|auto", default_value_t)]
    top: Top,
}

fn main() -> ExitCode {
    frontend::main(|arguments: Arguments| arguments.job.run(&WordHuffman::new(arguments.top)))
}
