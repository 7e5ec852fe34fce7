//! The `BinaryDump` command.

mod dump;

use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  BinaryDump 64 book.huff          Print 64 bits on each line
  Huffman - book | BinaryDump 0    Print only the count";

/// Print bits as zeros and ones, and then their count
#[derive(clap::Parser)]
#[command(name = "BinaryDump", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    dump: dump::Dump,
}

fn spell(byte: u8) -> [[u8; 1]; 8] {
    std::array::from_fn(|place| [b'0' + (byte >> (7 - place) & 1)])
}

fn main() -> ExitCode {
    frontend::main(|Arguments { dump }| dump.run(spell, None, dump::count_bits))
}
