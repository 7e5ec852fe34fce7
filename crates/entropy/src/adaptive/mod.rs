//! The adaptive coder, which range codes each run's rank and length under a weighted mean of
//! adaptive distributions.
//!
//! Ranks and lengths have a range coder each, so that a processor can work on both at once,
//! and so can two threads.
//! Contexts made of a byte's own history are the idea of Ghido's quantized local frequency coding.
//!
//! Invariant: the encoder and the decoder use the same two models, and the model of the ranks does
//! not depend on the lengths.

mod classes;
mod model;
mod shared;

use blocks::Pool;
use codec::Result;
use simd::Simd;

use crate::method::Method;
use crate::range::{Decoder, Encoder};
use crate::ranks::{self, Queue, Ranked};
use crate::runs::{RunEnds, RunWriter};
use model::{LengthModel, RankModel};

pub(crate) struct Adaptive;

impl Method for Adaptive {
    const NUMBER: u8 = 2;
    const NAME: &str = "adaptive";

    fn encode(pool: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
        if shared::is_worthwhile(pool, column.len()) {
            return shared::encode(pool, column, output);
        }
        simd::dispatch!(|simd| encode(simd, column, output))
    }

    fn decode(pool: &Pool, input: &[u8], column: &mut [u8]) -> Result<()> {
        if shared::is_worthwhile(pool, input.len()) {
            return shared::decode(pool, input, column);
        }
        simd::dispatch!(|simd| decode(simd, input, column))
    }
}

#[inline(always)]
fn encode(simd: impl Simd, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let ranked = Ranked::new(simd, column)?;
    let (mut rank_bytes, mut length_bytes) = (Vec::new(), Vec::new());
    let mut coders = [Encoder::new(&mut rank_bytes), Encoder::new(&mut length_bytes)];
    let (mut rank_model, mut length_model) = (RankModel::new(), LengthModel::new());
    let (mut scanner, mut ranks, mut start) = (RunEnds::new(column), ranked.ranks(), 0);
    while let Some(ends) = scanner.next_batch(simd) {
        for (&end, rank) in ends.iter().zip(&mut ranks) {
            let byte = column[end as usize];
            let (classes, _) = rank_model.code(simd, &mut coders[0], byte, rank);
            length_model.code(simd, &mut coders[1], byte, classes, end + 1 - start);
            start = end + 1;
        }
    }
    coders.into_iter().for_each(Encoder::finish);
    ranked.write(&[&rank_bytes, &length_bytes], output);
    Ok(())
}

#[inline(always)]
fn decode(simd: impl Simd, input: &[u8], column: &mut [u8]) -> Result<()> {
    let (order, [ranks, lengths]) = ranks::split(input)?;
    let mut coders = [Decoder::new(ranks), Decoder::new(lengths)];
    let (mut rank_model, mut length_model) = (RankModel::new(), LengthModel::new());
    let mut tail = [0; _];
    let (mut queue, mut writer) = (Queue::new(simd, order, &mut tail), RunWriter::new(column));
    while !writer.is_full() {
        let byte = queue.front();
        let (classes, rank) = rank_model.code(simd, &mut coders[0], byte, 1);
        let length = length_model.code(simd, &mut coders[1], byte, classes, 1);
        queue.send_back(rank);
        writer.write(byte, length)?;
    }
    let [ranks, lengths] = coders;
    ranks.finish().and(lengths.finish())
}
