//! The four byte schemes, which are one algorithm with different parameters.
//!
//! Bytes are copied unchanged until a *head* appears, which is what announces a run. Depending on
//! the scheme, a head is any byte, a zero, two equal bytes or four equal bytes. A count follows the
//! head. A head looks the same before and after coding, so the encoder and the decoder share one
//! search, which tests eight positions at a time.

use std::io::{self, BufRead, Write};

use crate::lookahead::{Lookahead, Progress, transcribe};
use crate::step::{Run, Step};
use crate::{Error, Limit, Result};

const WORD: usize = 8;
const ONES: u64 = u64::MAX / 0xff;

#[inline]
fn word_at(bytes: &[u8], start: usize) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|index| bytes[start..start + WORD][index]))
}

/// The place of the first zero byte, or [`WORD`].
#[inline]
fn first_zero(word: u64) -> usize {
    (word.wrapping_sub(ONES) & !word & ONES << 7).trailing_zeros() as usize / 8
}

/// The length of the run at the start of `bytes`, up to `longest`.
#[inline]
fn run_length(bytes: &[u8], longest: usize) -> usize {
    let run = u64::from(bytes[0]) * ONES;
    for start in (1..longest).step_by(WORD) {
        let different = word_at(bytes, start) ^ run;
        if different != 0 {
            return longest.min(start + different.trailing_zeros() as usize / 8);
        }
    }
    longest
}

/// One byte scheme.
pub(crate) trait Rule {
    /// The number of bytes in a head.
    const HEAD: usize;
    /// The length of a run whose count is 0.
    const BASE: usize;
    /// The longest run that the encoder writes.
    const LONGEST: usize;

    /// The number of bytes before the first head, up to [`WORD`].
    #[inline]
    fn literals(bytes: &[u8]) -> usize {
        let first = word_at(bytes, 0);
        first_zero((1..Self::HEAD).fold(0, |found, start| found | word_at(bytes, start) ^ first))
    }

    fn encode(input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
        transcribe(input, output, Limit::NONE, |ahead, room| {
            let literals = Self::literals(ahead.bytes).min(WORD);
            room[..2 * WORD].copy_from_slice(&ahead.bytes[..2 * WORD]);
            if literals == WORD {
                return Ok(Progress { read: WORD, written: WORD });
            }
            let length = Self::run_length(&ahead.bytes[literals..]);
            room[literals + Self::HEAD] = (length - Self::BASE) as u8;
            Ok(Progress { read: literals + length, written: literals + Self::HEAD + 1 })
        })
    }

    #[inline]
    fn run_length(bytes: &[u8]) -> usize {
        run_length(bytes, Self::LONGEST)
    }

    fn decode(
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        limit: Limit,
        mut watch: impl FnMut(Step),
    ) -> Result<()> {
        transcribe(input, output, limit, |Lookahead { bytes, real, offset }, room| {
            let literals = Self::literals(bytes).min(WORD);
            room[..WORD].copy_from_slice(&bytes[..WORD]);
            for (offset, &byte) in (offset..).zip(&bytes[..literals.min(real)]) {
                watch(Step::of_bytes(Run::Literal(byte), offset, 1));
            }
            if literals == WORD {
                return Ok(Progress { read: WORD, written: WORD });
            }
            let count_at = literals + Self::HEAD;
            let (byte, length) = (bytes[literals], Self::BASE + usize::from(bytes[count_at]));
            if count_at >= real {
                return Err(Error::truncated("the last run").at(offset + real as u64));
            }
            if length == 0 {
                let error = Error::corrupt("a run has length 0");
                return Err(error.with_value(0).at(offset + count_at as u64));
            }
            fill(&mut room[literals..], byte, length);
            let run = Run::Bytes { byte, length: length as u64 };
            watch(Step::of_bytes(run, offset + literals as u64, Self::HEAD as u64 + 1));
            Ok(Progress { read: count_at + 1, written: literals + length })
        })
    }

    fn list_runs(mut encoded: &[u8], watch: impl FnMut(Step)) -> Result<()> {
        Self::decode(&mut encoded, &mut io::sink(), Limit::NONE, watch)
    }
}

/// Most runs are short, and a fill of fixed size is one store.
#[inline]
fn fill(bytes: &mut [u8], byte: u8, length: usize) {
    bytes[..2 * WORD].fill(byte);
    if length > 2 * WORD {
        bytes[..length].fill(byte);
    }
}

pub(crate) struct Pairs;

impl Rule for Pairs {
    const HEAD: usize = 1;
    const BASE: usize = 0;
    const LONGEST: usize = 255;

    /// Most runs in this scheme are single bytes. With a branch for that case, the processor can go
    /// on without waiting for the search.
    #[inline]
    fn run_length(bytes: &[u8]) -> usize {
        if bytes[0] == bytes[1] { run_length(bytes, Self::LONGEST) } else { 1 }
    }
}

pub(crate) struct Doubled;

impl Rule for Doubled {
    const HEAD: usize = 2;
    const BASE: usize = 2;
    const LONGEST: usize = 2 + 255;
}

pub(crate) struct Zeros;

impl Rule for Zeros {
    const HEAD: usize = 1;
    const BASE: usize = 0;
    const LONGEST: usize = 255;

    #[inline]
    fn literals(bytes: &[u8]) -> usize {
        first_zero(word_at(bytes, 0))
    }
}

pub(crate) struct Bzip2;

impl Rule for Bzip2 {
    const HEAD: usize = 4;
    const BASE: usize = 4;
    const LONGEST: usize = 4 + 251;
}
