//! Finds the two magic numbers at any bit offset.
//!
//! Wherever it starts, a magic number covers five whole bytes, and therefore a pair of bytes at a
//! multiple of four. Few values are possible for that pair, so one look-up rules out four bytes.

use super::input::Input;
use crate::format::{BLOCK_MAGIC, END_MAGIC, MAGIC_BITS};

const STRIDE: usize = 4;
const MAGIC: usize = MAGIC_BITS as usize;

/// A bit for each value that sixteen bits of a magic can have.
static PAIRS: [u64; 1 << 10] = {
    let mut pairs = [0; _];
    let mut index = 0;
    while index / 2 <= MAGIC - 16 {
        let pair = ([BLOCK_MAGIC, END_MAGIC][index % 2] >> (index / 2)) as u16 as usize;
        pairs[pair / 64] |= 1 << (pair % 64);
        index += 1;
    }
    pairs
};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Magic {
    Block,
    End,
}

impl Magic {
    pub(super) fn from_bits(bits: u64) -> Option<Self> {
        match bits {
            BLOCK_MAGIC => Some(Self::Block),
            END_MAGIC => Some(Self::End),
            _ => None,
        }
    }
}

/// Moves `position` to the first magic number that begins there or later. If `input` holds none,
/// moves it past every bit at which one is ruled out, so that the search can resume with more
/// input.
pub(super) fn search(input: &Input, position: &mut u64) -> Option<Magic> {
    let skipped = *position % 8;
    let found = find(input.bytes_from(*position), skipped as usize);
    *position = match found {
        Some((bit, _)) => *position - skipped + bit as u64,
        None => input.end().saturating_sub(MAGIC as u64 - 1).max(*position),
    };
    found.map(|(_, magic)| magic)
}

/// The first magic that begins at bit `from` or later, and its first bit.
fn find(bytes: &[u8], from: usize) -> Option<(usize, Magic)> {
    let is_possible = |pair: usize| PAIRS[pair / 64] >> (pair % 64) & 1 == 1;
    let (strides, _) = bytes.as_chunks::<STRIDE>();
    let is_near = |stride: &[u8; STRIDE]| is_possible((u32::from_be_bytes(*stride) >> 16) as usize);
    let check = |stride: usize| {
        let pair = stride * STRIDE * 8;
        let mut starts = from.max(pair.saturating_sub(STRIDE * 8 - 1))..=pair;
        starts.find_map(|bit| Some((bit, magic_at(bytes, bit)?)))
    };
    let mut next = 0;
    while let Some(skipped) = strides[next..].iter().position(is_near) {
        if let Some(found) = check(next + skipped) {
            return Some(found);
        }
        next += skipped + 1;
    }
    check(strides.len())
}

fn magic_at(bytes: &[u8], bit: usize) -> Option<Magic> {
    let covered = bytes.get(bit / 8..(bit + MAGIC).div_ceil(8))?;
    let word = covered.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
    Magic::from_bits(word >> (bit.wrapping_neg() % 8) & ((1 << MAGIC) - 1))
}

#[cfg(test)]
mod tests {
    use codec::BitWriter;

    use super::*;

    #[test]
    fn each_magic_is_found_at_every_offset_and_only_whole() {
        for (offset, trailing) in (0..130).flat_map(|at| (0..6).map(move |bytes| (at, bytes))) {
            let magic = [BLOCK_MAGIC, END_MAGIC][trailing as usize % 2];
            let found = Some((offset, Magic::from_bits(magic).unwrap()));
            let mut writer = BitWriter::new();
            (0..offset).for_each(|bit| writer.write(u64::from(bit % 3 == 0), 1));
            writer.write(magic, MAGIC_BITS);
            writer.write(0, trailing * 8);
            let bytes = writer.finish();
            assert_eq!(find(&bytes, 0), found);
            assert_eq!(find(&bytes, offset), found);
            assert_eq!(find(&bytes, offset + 1), None);
            assert_eq!(find(&bytes[..(offset + MAGIC - 1) / 8], 0), None);
        }
    }
}
