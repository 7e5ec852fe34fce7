//! The one table of stages. A row here makes a stage known to every command.

use std::sync::Arc;

use crate::info::AnyStage;
use crate::options::Options;
use crate::{OptionInfo, Result, StageInfo};

/// Every stage. Those that share a command are adjacent, the command's default first.
pub static STAGES: &[StageInfo] = &[
    StageInfo {
        name: "bwt",
        aliases: &[],
        command: "BurrowsWheeler",
        selector: None,
        options: &[],
        summary: "Burrows-Wheeler transform, as in the Princeton assignment",
        growth: 1.0,
        build: |_| ready(bwt::BurrowsWheeler),
    },
    StageInfo {
        name: "mtf",
        aliases: &[],
        command: "MoveToFront",
        selector: None,
        options: &[OptionInfo {
            name: "alphabet",
            value: Some("BYTES"),
            summary: "the starting list; %2E is a dot, %2C a comma, and so on",
        }],
        summary: "move-to-front, as in the Princeton assignment",
        growth: 1.0,
        build: move_to_front,
    },
    StageInfo {
        name: "huff",
        aliases: &["huf"],
        command: "Huffman",
        selector: None,
        options: &[],
        summary: "static Huffman coding, as in algs4",
        // An optimal code is no worse than eight bits a byte.
        growth: 1.0,
        build: |_| ready(huffman_algs4::Huffman),
    },
];

fn ready(stage: impl AnyStage) -> Result<Arc<dyn AnyStage>> {
    Ok(Arc::new(stage))
}

fn move_to_front(options: &Options) -> Result<Arc<dyn AnyStage>> {
    match options.bytes("alphabet") {
        Some(alphabet) => ready(mtf::MoveToFront::with_alphabet(alphabet)?),
        None => ready(mtf::MoveToFront::default()),
    }
}
