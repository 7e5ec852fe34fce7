//! The one table of stages. A row here makes a stage known to every command.
//!
//! A row's growth bounds the layers of a recipe that is decoded under a limit, so it must hold for
//! every input and option. A stage that shrinks most data can still grow some.

use std::sync::Arc;

use crate::info::{AnyStage, Built};
use crate::options::Options;
use crate::{OptionInfo, StageInfo};

/// Every stage. Those that share a command are adjacent, the command's default first.
pub static STAGES: &[StageInfo] = &[
    StageInfo {
        summary: "the Burrows-Wheeler transform of the Princeton assignment",
        ..row("bwt", "BurrowsWheeler", |_| ready(bwt::BurrowsWheeler))
    },
    StageInfo {
        summary: "the move-to-front coding of the Princeton assignment",
        options: &[option("alphabet", "BYTES", "the starting list; %2E is a dot, %2C a comma")],
        ..row("mtf", "MoveToFront", move_to_front)
    },
    // An optimal code is no worse than eight bits a byte.
    StageInfo {
        summary: "the static Huffman coding of algs4",
        aliases: &["huf"],
        ..row("huff", "Huffman", |_| ready(huffman_algs4::Huffman))
    },
    arithmetic("arith", "adaptive", "Nayuki's adaptive arithmetic coding"),
    arithmetic("arith-static", "static", "Nayuki's arithmetic coding, the counts stored first"),
    run_length("rle", "algs4", 8.0, "runs of bits, eight bits a length, as in algs4"),
    run_length("rle-gamma", "gamma", 1.5, "runs of bits, as Elias gamma codes"),
    run_length("rle-pairs", "pairs", 2.0, "each run as a byte and a count"),
    run_length("rle-doubled", "doubled", 1.5, "a count after two equal bytes"),
    run_length("rle-zeros", "zeros", 1.5, "a count after each zero byte"),
    run_length("rle-bzip2", "bzip2", 1.25, "a count after four equal bytes"),
    // Each code, of at most 16 bits, stands for at least one byte.
    StageInfo {
        summary: "the LZW of algs4",
        options: &[
            option("width", "9..16", "the bits in a code"),
            switch("ascii", "start with 128 characters, not 256 bytes"),
        ],
        growth: 2.0,
        ..row("lzw", "LZW", lzw)
    },
];

/// A stage that has one name and no options, and adds no more than a header.
const fn row(name: &'static str, command: &'static str, build: fn(&Options) -> Built) -> StageInfo {
    StageInfo {
        name,
        aliases: &[],
        command,
        selector: None,
        options: &[],
        summary: "",
        growth: 1.0,
        build,
    }
}

const fn option(name: &'static str, value: &'static str, summary: &'static str) -> OptionInfo {
    OptionInfo { name, value: Some(value), summary }
}

const fn switch(name: &'static str, summary: &'static str) -> OptionInfo {
    OptionInfo { name, value: None, summary }
}

fn ready(stage: impl AnyStage) -> Built {
    Ok(Arc::new(stage))
}

fn move_to_front(options: &Options) -> Built {
    match options.bytes("alphabet") {
        Some(alphabet) => ready(mtf::MoveToFront::with_alphabet(alphabet)?),
        None => ready(mtf::MoveToFront::default()),
    }
}

/// Either model averages little over 8 bits a byte, and rounding loses at most one more.
const fn arithmetic(name: &'static str, model: &'static str, summary: &'static str) -> StageInfo {
    let build = |options: &Options| ready(arith_nayuki::Arithmetic::new(options.selected()?));
    StageInfo {
        summary,
        selector: Some(("model", model)),
        growth: 1.25,
        ..row(name, "Arithmetic", build)
    }
}

const fn run_length(
    name: &'static str,
    scheme: &'static str,
    growth: f64,
    summary: &'static str,
) -> StageInfo {
    let build = |options: &Options| ready(rle::RunLength::new(options.selected()?));
    StageInfo {
        summary,
        selector: Some(("scheme", scheme)),
        growth,
        ..row(name, "RunLength", build)
    }
}

fn lzw(options: &Options) -> Built {
    let is_ascii = options.bytes("ascii").is_some();
    let alphabet = if is_ascii { lzw::Alphabet::Ascii } else { lzw::Alphabet::Bytes };
    ready(lzw::Lzw::new(options.parsed("width")?.unwrap_or_default(), alphabet))
}
