//! The context-mixing coder. It codes each run as a few binary decisions, first for its byte and
//! then for its length, and predicts each decision from sixteen inputs.
//!
//! The inputs are log odds, and a weighted sum with learnt weights turns them into one probability.
//! That is the logistic mixing of Mahoney's PAQ (2005). Unlike move-to-front ranks, the decisions
//! preserve the identity of the bytes.
//!
//! Invariant: encoder and decoder run the same binary32 operations in the same order, none fused,
//! so they agree on every probability on every processor. All constants here are part of the
//! format. Those called *empirical* were chosen for the coded size alone.

mod bytes;
mod lengths;
mod mixer;
mod past;

use blocks::Pool;
use codec::Result;
use simd::Simd;

use crate::method::Method;
use crate::range::{Decoder, Encoder, RangeCoder};
use crate::runs::{RunEnds, RunWriter};
use crate::tree::Tree;
use bytes::ByteModel;
use lengths::LengthModel;
use past::Past;

struct Model {
    past: Past,
    bytes: ByteModel,
    lengths: LengthModel,
}

impl Model {
    fn new(tree: Tree) -> Box<Self> {
        Box::new(Self {
            past: Past::new(),
            bytes: ByteModel::new(tree),
            lengths: LengthModel::new(),
        })
    }

    #[inline(always)]
    fn code_run(
        &mut self,
        simd: impl Simd,
        coder: &mut impl RangeCoder,
        byte: u8,
        length: u32,
    ) -> (u8, u32) {
        let (byte, path) = self.bytes.code(simd, coder, &self.past, byte);
        let length = self.lengths.code(simd, coder, &self.past, byte, length);
        self.past.record(simd, path, byte, length);
        (byte, length)
    }
}

pub(crate) struct Mixing;

impl Method for Mixing {
    const NUMBER: u8 = 3;
    const NAME: &str = "mixing";

    fn encode(_: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
        simd::dispatch!(|simd| encode(simd, column, output))
    }

    fn decode(_: &Pool, input: &[u8], column: &mut [u8]) -> Result<()> {
        simd::dispatch!(|simd| decode(simd, input, column))
    }
}

#[inline(always)]
fn encode(simd: impl Simd, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let (mut scanner, mut counts) = (RunEnds::new(column), [0; 256]);
    while let Some(ends) = scanner.next_batch(simd) {
        ends.iter().for_each(|&end| counts[usize::from(column[end as usize])] += 1);
    }
    let mut coder = Encoder::new(output);
    let mut model = Model::new(Tree::code(&mut coder, &counts, &[]));
    let (mut scanner, mut start) = (RunEnds::new(column), 0);
    while let Some(ends) = scanner.next_batch(simd) {
        for &end in ends {
            model.code_run(simd, &mut coder, column[end as usize], end + 1 - start);
            start = end + 1;
        }
    }
    coder.finish();
    Ok(())
}

#[inline(always)]
fn decode(simd: impl Simd, input: &[u8], column: &mut [u8]) -> Result<()> {
    let mut coder = Decoder::new(input);
    let mut model = Model::new(Tree::code(&mut coder, &[0; 256], &[]));
    let mut writer = RunWriter::new(column);
    while !writer.is_full() && !coder.is_overrun() {
        let (byte, length) = model.code_run(simd, &mut coder, 0, 1);
        writer.write(byte, length)?;
    }
    coder.finish()
}
