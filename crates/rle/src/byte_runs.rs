//! The four byte schemes, which are one scheme with different numbers.
//!
//! Bytes stand for themselves until a *head* appears: any byte, a zero, two equal bytes or four.
//! A count follows the head. A head looks the same before and after coding, so both directions
//! search for it alike, eight places at a time.

use std::io::{self, BufRead, Write};

use crate::trace::{Run, Step};
use crate::window::{MARGIN, Outbox, slide};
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

/// The [`MARGIN`] bytes from `start`, so that the compiler knows their number.
#[inline]
fn ahead(bytes: &[u8], start: usize) -> &[u8] {
    &bytes[start..start + MARGIN]
}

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
        let mut outbox = Outbox::new(output, Limit::NONE);
        slide(input, |window| {
            let mut read = 0;
            while read < window.end {
                let mut written = 0;
                while read < window.end && written < Outbox::FULL {
                    let (from, to) = (ahead(window.bytes, read), &mut outbox.bytes[written..]);
                    let literals = Self::literals(from).min(WORD);
                    to[..2 * WORD].copy_from_slice(&from[..2 * WORD]);
                    let (mut taken, mut given) = (literals, literals);
                    if literals < WORD {
                        let length = Self::run_length(&from[literals..]);
                        to[literals + Self::HEAD] = (length - Self::BASE) as u8;
                        (taken, given) = (literals + length, literals + Self::HEAD + 1);
                    }
                    (read, written) = (read + taken, written + given);
                }
                outbox.send(written - read.saturating_sub(window.real))?;
            }
            Ok(read)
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
        let mut outbox = Outbox::new(output, limit);
        slide(input, |window| {
            let mut read = 0;
            while read < window.end {
                let mut written = 0;
                while read < window.end && written < Outbox::FULL {
                    let (from, to) = (ahead(window.bytes, read), &mut outbox.bytes[written..]);
                    let literals = Self::literals(from).min(WORD);
                    to[..WORD].copy_from_slice(&from[..WORD]);
                    for (index, &byte) in (read..window.real).zip(&from[..literals]) {
                        watch(Step::of_bytes(Run::Literal(byte), window.offset + index as u64, 1));
                    }
                    (read, written) = (read + literals, written + literals);
                    if literals < WORD {
                        let (byte, offset) = (from[literals], window.offset + read as u64);
                        let length = Self::BASE + usize::from(from[literals + Self::HEAD]);
                        read += Self::HEAD + 1;
                        if read > window.real || length == 0 {
                            return Err(bad_count(read > window.real, offset + Self::HEAD as u64));
                        }
                        fill(&mut to[literals..], byte, length);
                        written += length;
                        let run = Run::Bytes { byte, length: length as u64 };
                        watch(Step::of_bytes(run, offset, Self::HEAD as u64 + 1));
                    }
                }
                outbox.send(written - read.saturating_sub(window.real))?;
            }
            Ok(read)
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

#[cold]
fn bad_count(missing: bool, offset: u64) -> Error {
    if missing {
        return Error::truncated("the last run").at(offset);
    }
    Error::corrupt("a run has length 0").with_value(0).at(offset)
}

pub(crate) struct Pairs;

impl Rule for Pairs {
    const HEAD: usize = 1;
    const BASE: usize = 0;
    const LONGEST: usize = 255;

    /// Most runs here are single bytes, and a predicted branch does not wait for the search.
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
