//! Long repeats, cut out of the block and listed beside it.
//!
//! Each leaves one marker byte behind, which tells the sort that the text breaks off there. The
//! marker is a rare byte; the list says which of its occurrences are cuts.

mod finder;

use codec::copies::repeat;
use codec::{BitReader, BitWriter, Error, Result};

use finder::Match;

/// The format's shortest match.
const SHORTEST: usize = 32;
/// The low bits of a length that are written plainly.
const LENGTH_BITS: u32 = 6;
const PART: &str = "a list of matches";

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Cuts {
    /// The length of what is left of the block.
    pub(crate) kept: usize,
    pub(crate) marker: u8,
    pub(crate) list: Vec<u8>,
}

/// Cuts the repeats out of `block`, if there are enough to pay for the record.
pub(crate) fn cut(block: &mut Vec<u8>, shortest: usize) -> Option<Cuts> {
    let matches = finder::find(block, shortest.max(SHORTEST));
    if matches.iter().map(|found| found.length).sum::<usize>() < 256 + block.len() / 1024 {
        return None;
    }
    let marker = rare_byte(block);
    let mut list = BitWriter::new();
    write_number(&mut list, matches.len(), 0);
    let (mut read, mut kept, mut last_distance) = (0, 0, 0);
    for Match { start, length, distance } in matches {
        write_number(&mut list, memchr::memchr_iter(marker, &block[read..start]).count(), 0);
        write_number(&mut list, length - SHORTEST, LENGTH_BITS);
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
    Some(Cuts { kept: block.len(), marker, list: list.finish() })
}

/// The rarest byte in a sample. Any byte would be correct.
fn rare_byte(block: &[u8]) -> u8 {
    let mut counts = [0u32; 256];
    for &byte in block.iter().step_by(1 | block.len() >> 16) {
        counts[usize::from(byte)] += 1;
    }
    (0..=u8::MAX).min_by_key(|&byte| counts[usize::from(byte)]).unwrap_or(0)
}

impl Cuts {
    /// Grows `block` back to `length` bytes. What was kept moves to the end first, so the restored
    /// text can fill the same buffer from the front.
    pub(crate) fn restore(&self, block: &mut Vec<u8>, length: usize) -> Result<()> {
        let (mut written, mut read) = (0, length - self.kept);
        block.resize(length, 0);
        block.copy_within(..self.kept, read);
        let mut list = BitReader::new(&self.list[..]);
        let mut distance = 0;
        for _ in 0..read_number(&mut list, 0)? {
            let plain_markers = read_number(&mut list, 0)?;
            let literals = memchr::memchr_iter(self.marker, &block[read..]).nth(plain_markers);
            let literals =
                literals.ok_or_else(|| Error::corrupt("a match has no marker in the block"))?;
            block.copy_within(read..read + literals, written);
            (written, read) = (written + literals, read + literals + 1);

            let count = read_number(&mut list, LENGTH_BITS)?.saturating_add(SHORTEST);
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

/// An exponential Golomb code of order `plain_bits`.
fn write_number(list: &mut BitWriter, number: usize, plain_bits: u32) {
    let shifted = number as u64 + (1 << plain_bits);
    list.write(0, shifted.ilog2() - plain_bits);
    list.write(shifted, shifted.ilog2() + 1);
}

fn read_number(list: &mut BitReader<&[u8]>, plain_bits: u32) -> Result<usize> {
    for top in plain_bits..32 {
        if list.read(1, PART)? == 1 {
            return Ok(((1 << top | list.read(top, PART)?) - (1 << plain_bits)) as usize);
        }
    }
    Err(Error::corrupt("a number in a list of matches is too large"))
}
