//! Long repeats, cut out of the block and listed beside it.
//!
//! Each repeat is replaced by one marker byte, so that the block sort sees a break in the context
//! there. The marker is a rare byte value that may also occur as data. The list says which of its
//! occurrences stand for repeats.

mod common;
mod finder;

use std::fmt;

use blocks::Pool;
use codec::copies::repeat;
use codec::{BitReader, BitWriter, Error, Result};

use crate::fields::take;
use crate::filter::Filter;
use crate::golomb;
use crate::survey::{Aim, Survey};
use finder::Match;

/// The format's shortest match.
const SHORTEST: usize = 32;
/// The low bits of a length that are written plainly.
const LENGTH_BITS: u32 = 6;
/// In a block under this length, long matches are only cut out if they make up an eighth of it.
pub const SHORT: usize = 32 << 10;
const PART: &str = "a list of matches";

/// Cuts out long repeats.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LongMatches {
    shortest: usize,
    /// Whether to keep the repeats that have many copies. They cost less to code in place than to
    /// list.
    only_rare: bool,
}

impl LongMatches {
    /// Cuts out every repeat of at least `shortest` bytes, and at least 32, that it finds. It misses
    /// few that are twice as long.
    pub fn all(shortest: usize) -> Self {
        Self { shortest: shortest.max(SHORTEST), only_rare: false }
    }
}

pub struct Cuts<'a> {
    marker: u8,
    list: &'a [u8],
}

impl Filter for LongMatches {
    type Record<'a> = Cuts<'a>;

    fn propose(survey: &Survey) -> Vec<Self> {
        // The stronger the coder, the less a short repeat costs it.
        vec![Self { shortest: if survey.aim == Aim::Speed { 64 } else { 96 }, only_rare: true }]
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, pool: &Pool) -> Option<()> {
        let matches = finder::find(block, self.shortest, self.only_rare, pool);
        // If fewer bytes than this are removed, the saving does not pay for the record.
        let fewest = 256 + block.len() / if block.len() < SHORT { 8 } else { 1024 };
        if matches.iter().map(|found| found.length).sum::<usize>() < fewest {
            return None;
        }
        let marker = rare_byte(block);
        let list = cut(block, matches, marker);
        fields.push(marker);
        fields.extend([block.len(), list.len()].iter().flat_map(|&n| (n as u32).to_le_bytes()));
        fields.extend(list);
        Some(())
    }

    fn read<'a>(input: &mut &'a [u8], length: usize) -> Result<(Cuts<'a>, usize)> {
        let [marker] = take(input)?;
        let kept = u32::from_le_bytes(take(input)?) as usize;
        if kept > length {
            let message = format!("a filter claims to keep {kept} of {length} bytes");
            return Err(Error::corrupt(message).with_value(kept as u64));
        }
        let list_len = u32::from_le_bytes(take(input)?) as usize;
        let list = input.split_off(..list_len).ok_or_else(|| Error::truncated(PART))?;
        Ok((Cuts { marker, list }, kept))
    }

    fn undo(cuts: Cuts, block: &mut Vec<u8>, length: usize, _: &Pool) -> Result<()> {
        cuts.restore(block, length)
    }
}

impl fmt::Display for Cuts<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("long matches")
    }
}

/// Replaces each of `matches` by `marker`, and returns their list.
fn cut(block: &mut Vec<u8>, matches: Vec<Match>, marker: u8) -> Vec<u8> {
    let mut list = BitWriter::new();
    golomb::write(&mut list, matches.len(), 0);
    let (mut read, mut kept, mut last_distance) = (0, 0, 0);
    for Match { start, length, distance } in matches {
        golomb::write(&mut list, memchr::memchr_iter(marker, &block[read..start]).count(), 0);
        golomb::write(&mut list, length - SHORTEST, LENGTH_BITS);
        let width = if distance == last_distance { 0 } else { distance.ilog2() + 1 };
        list.write(width.into(), 5);
        if let Some(top) = width.checked_sub(1) {
            list.write((distance - (1 << top)) as u64, top);
        }
        block.copy_within(read..start, kept);
        kept += start - read;
        block[kept] = marker;
        (read, kept, last_distance) = (start + length, kept + 1, distance);
    }
    block.drain(kept..read);
    list.finish()
}

/// The rarest byte in a sample. Any byte would be correct.
fn rare_byte(block: &[u8]) -> u8 {
    let mut counts = [0u32; 256];
    for &byte in block.iter().step_by(1 | block.len() >> 16) {
        counts[usize::from(byte)] += 1;
    }
    (0..=u8::MAX).min_by_key(|&byte| counts[usize::from(byte)]).unwrap_or(0)
}

impl Cuts<'_> {
    /// Grows `block` back to `length` bytes. What was kept moves to the end first, so the restored
    /// text can fill the same buffer from the front.
    fn restore(&self, block: &mut Vec<u8>, length: usize) -> Result<()> {
        let kept = block.len();
        let (mut written, mut read) = (0, length - kept);
        block.resize(length, 0);
        block.copy_within(..kept, read);
        let mut list = BitReader::new(self.list);
        let mut distance = 0;
        for _ in 0..golomb::read(&mut list, 0, PART)? {
            let plain_markers = golomb::read(&mut list, 0, PART)?;
            let literals = memchr::memchr_iter(self.marker, &block[read..]).nth(plain_markers);
            let literals =
                literals.ok_or_else(|| Error::corrupt("a match has no marker in the block"))?;
            block.copy_within(read..read + literals, written);
            (written, read) = (written + literals, read + literals + 1);

            let count = golomb::read(&mut list, LENGTH_BITS, PART)?.saturating_add(SHORTEST);
            if let Some(top) = (list.read(5, PART)? as u32).checked_sub(1) {
                distance = 1 << top | list.read(top, PART)? as usize;
            }
            if !(1..=written).contains(&distance) || count > read - written {
                let message =
                    format!("a match of {count} bytes from {distance} back does not fit the block");
                return Err(Error::corrupt(message));
            }
            repeat(&mut block[written - distance..written + count], distance);
            written += count;
        }
        if written != read {
            return Err(Error::corrupt("the matches do not fill the block"));
        }
        list.expect_end()
    }
}
