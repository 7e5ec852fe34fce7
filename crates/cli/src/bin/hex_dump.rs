//! The `HexDump` command.

mod dump;

use std::process::ExitCode;

const EXAMPLES: &str = "\
Examples:
  HexDump 8 book.huff           Print 8 bytes on each line
  Huffman - book | HexDump 0    Print only the count";

/// Print bytes in hexadecimal, and then their count
#[derive(clap::Parser)]
#[command(name = "HexDump", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    dump: dump::Dump,

    /// Give the count in bits, as algs4's HexDump does
    #[arg(long)]
    bits: bool,
}

fn spell(byte: u8) -> [[u8; 2]; 1] {
    [[byte >> 4, byte & 15].map(|digit| b"0123456789abcdef"[usize::from(digit)])]
}

fn main() -> ExitCode {
    frontend::main(|Arguments { dump, bits }| {
        let count = if bits { dump::count_bits } else { |bytes| format!("{bytes} bytes") };
        dump.run(spell, Some(b' '), count)
    })
}
