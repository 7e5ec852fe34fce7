//! LZ77 with context mixing: a match predicts each byte, and a mixing model codes the bytes that it
//! does not predict reliably.
//!
//! The block sort discards positions, so it cannot follow a copy that has small changes in it. Such
//! copies are most of the redundancy in machine code, database pages, logs and text tables. Here a
//! long match costs one binary flag per byte, and a shorter match serves as context for the literal
//! model. The whole block goes into the filter's record.

mod literals;
mod matcher;

use std::fmt;

use blocks::Pool;
use codec::Result;
use codec::range::{Counter, Decoder, Encoder, RangeCoder};
use simd::Simd;

use crate::fields::{put_string, take_string};
use crate::filter::Filter;
use crate::survey::Survey;
use literals::{CONTEXTS, Literals, MatchHint, STATES, Tables};
use matcher::{Matcher, WINDOW, hash, index};

/// If the match is right with at least this probability, in units of 1/65,536, a flag is coded
/// first, and a correctly predicted byte skips the literal model. At 48,000 the output is 2 %
/// larger, and takes a tenth less time.
const SURE: u16 = 56_000;
const FLAGS: usize = 1 << 17;

/// Codes bytes by LZ77 matches, with context mixing for the literals. It leaves nothing to sort.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LzMixing;

pub struct Coded<'a>(&'a [u8]);

impl Filter for LzMixing {
    type Record<'a> = Coded<'a>;

    fn propose(_: &Survey) -> Vec<Self> {
        vec![Self]
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, _: &Pool) -> Option<()> {
        let mut coded = Vec::new();
        let mut coder = Encoder::new(&mut coded);
        simd::dispatch!(|simd| code(simd, &mut coder, block));
        coder.finish();
        (coded.len() < block.len()).then(|| {
            put_string(fields, &coded);
            block.clear();
        })
    }

    fn read<'a>(input: &mut &'a [u8], _: usize) -> Result<(Coded<'a>, usize)> {
        Ok((Coded(take_string(input)?), 0))
    }

    fn undo(Coded(coded): Coded, block: &mut Vec<u8>, length: usize, _: &Pool) -> Result<()> {
        block.resize(length, 0);
        simd::dispatch!(|simd| code(simd, &mut Decoder::new(coded), block));
        Ok(())
    }
}

/// Codes `block`, or decodes into it.
#[inline(always)]
fn code(simd: impl Simd, coder: &mut impl RangeCoder, block: &mut [u8]) {
    // The literal model takes about three bytes of memory per input byte, and the match table one
    // more. Short blocks get more than that.
    let pairs = (block.len() / 22).max(block.len().min(1 << 17)).clamp(64, 1 << 20);
    let mut tables = Tables::new(pairs);
    let mut literals = Literals::new(&mut tables);
    let mut matcher =
        Matcher::new((block.len() / 4).max(2 * block.len().min(1 << 19)).clamp(64, 1 << 23));
    let mut flags = vec![Counter::EVEN; FLAGS];
    let mut recent = 0u64;
    for position in 0..block.len() {
        let (expected, mut byte) = (matcher.expected(&block[..position]), block[position]);
        let (is_long, state) = (matcher.agreed == u32::MAX, state(matcher.agreed));
        let class =
            (matcher.run / WINDOW).checked_ilog2().map_or(0, |octave| 1 + octave.min(4) / 2);
        let key = if is_long {
            256 + u64::from(class)
        } else {
            (recent & 0xff) << 12 | (position as u64 % 4) << 10 | state as u64
        };
        let flag = &mut flags[index(hash(key << 8 | u64::from(expected)), FLAGS)];
        let is_sure = is_long | (flag.probability >= SURE);
        if is_sure && coder.bit(byte == expected, flag.probability.into()) {
            byte = expected;
        } else {
            let state = if is_sure { STATES - 1 } else { state };
            let contexts = contexts(recent, expected, state, position);
            byte =
                literals.code(simd, coder, byte, contexts, MatchHint { expected, state, position });
        }
        flag.learn(byte == expected);
        block[position] = byte;
        recent = recent << 8 | u64::from(byte);
        matcher.advance(simd, &block[..=position], byte == expected);
    }
}

/// Summarises the match: its length, how much of the window agreed, and whether the byte four back
/// (one instruction earlier) agreed.
#[inline(always)]
fn state(agreed: u32) -> usize {
    let length = match agreed.leading_ones() {
        short @ 0..4 => short + 4 * (agreed >> 28 & 1),
        long => 8 + long / 4,
    };
    (4 * length + (agreed.count_ones() / 8).min(3)).min(STATES as u32 - 2) as usize
}

/// The contexts of the literal model, each of at most 56 bits. The latest of the `recent` bytes is
/// the lowest.
#[inline(always)]
fn contexts(recent: u64, expected: u8, state: usize, position: usize) -> [u64; CONTEXTS] {
    let place = position as u64 % 4;
    [
        recent & 0xff00 | place,
        recent & 0xff | place << 8,
        recent & 0xffff,
        recent & 0xff_ffff,
        recent & 0xffff_ffff,
        recent & 0xffff_ffff_ffff,
        recent & 0xff_ff00,
        u64::from(expected) << 8 | (state as u64 / 4),
    ]
}

impl fmt::Display for Coded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("LZ77 with context mixing")
    }
}
