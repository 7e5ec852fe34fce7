//! Turns a step's options into its crate's stage, with a bound on how much that can grow data.
//!
//! The bound limits the layers of a recipe that is being decoded, so it must hold for every input.

use std::any::Any;
use std::sync::Arc;

use codec::Choice;

use crate::options::Options;
use crate::{Error, Result, Stage};

/// A stage whose type can be recovered.
pub trait AnyStage: Stage + Any {}

impl<S: Stage + Any> AnyStage for S {}

#[derive(Clone)]
pub struct Built {
    pub stage: Arc<dyn AnyStage>,
    /// No encoding is longer than this many times its input, plus a header.
    pub growth: f64,
}

fn built(stage: impl AnyStage, growth: f64) -> Result<Built> {
    Ok(Built { stage: Arc::new(stage), growth })
}

pub fn burrows_wheeler(_: &Options) -> Result<Built> {
    built(bwt::BurrowsWheeler::default(), 1.0)
}

pub fn move_to_front(options: &Options) -> Result<Built> {
    let stage = options.bytes("alphabet").map(mtf::MoveToFront::with_alphabet).transpose()?;
    built(stage.unwrap_or_default(), 1.0)
}

/// An optimal code is no worse than eight bits a byte.
pub fn huffman(_: &Options) -> Result<Built> {
    built(huffman_algs4::Huffman, 1.0)
}

/// Either model averages little over eight bits a byte, and rounding loses at most one more.
pub fn arithmetic(options: &Options) -> Result<Built> {
    built(arith_nayuki::Arithmetic::new(options.selected()?), 1.25)
}

/// Nayuki's codes have at most 26 bits, and FGK's average at most 17.
pub fn adaptive_huffman(options: &Options) -> Result<Built> {
    built(huffman_adaptive::AdaptiveHuffman::new(options.selected()?), 3.25)
}

pub fn run_length(options: &Options) -> Result<Built> {
    let scheme = options.selected()?;
    // Alternating bits take a byte each; under the other schemes a lone byte takes two at worst.
    built(rle::RunLength::new(scheme), if scheme == rle::Scheme::Algs4 { 8.0 } else { 2.0 })
}

/// Each code, of at most 16 bits, stands for at least one byte.
pub fn lzw(options: &Options) -> Result<Built> {
    let is_ascii = options.bytes("ascii").is_some();
    let alphabet = if is_ascii { lzw::Alphabet::Ascii } else { lzw::Alphabet::Bytes };
    built(lzw::Lzw::new(options.read("width", str::parse)?.unwrap_or_default(), alphabet), 2.0)
}

/// At worst every word is spelt out in the table and then coded once, and short words are few.
pub fn word_huffman(options: &Options) -> Result<Built> {
    built(
        huffman_words::WordHuffman::new(options.read("top", str::parse)?.unwrap_or_default()),
        4.0,
    )
}

/// Runs on one thread and with the default index, since a recipe may come from an untrusted file.
pub fn associative(options: &Options) -> Result<Built> {
    /// A block's header, and how far a block may grow before it is stored.
    const BLOCK_OVERHEAD: f64 = 45.0;
    let mut acb = acb::Acb::default();
    let counts = |text: &str| text.split(',').map(str::parse).collect();
    options.read_into(&mut acb.distance_bits, "distance", str::parse)?;
    options.read_into(&mut acb.length_bits, "length", str::parse)?;
    options.read_into(&mut acb.depth, "depth", str::parse)?;
    options.read_into(&mut acb.form, "triplets", Choice::parse)?;
    options.read_into(&mut acb.coder, "coder", Choice::parse)?;
    options.read_into(&mut acb.length_counts, "length-counts", counts)?;
    options.read_into(&mut acb.block_size, "block-size", codec::parse_size)?;
    if options.bytes("length-counts").is_some() && acb.coder != acb::Coder::Arith {
        return Err(Error::invalid_option("length-counts needs coder=arith"));
    }
    acb.validate()?;
    // Only the range coder stores the blocks that grow.
    let coded = if acb.coder == acb::Coder::Range { 1.0 } else { 12.0 };
    let growth = coded + BLOCK_OVERHEAD / acb.block_size as f64;
    built(acb, growth)
}
