//! Finds the block magic at any bit offset.
//!
//! Wherever it starts, the magic covers five whole bytes, and so a pair of bytes at a multiple of
//! four. Few values are possible for that pair, so one look-up clears four bytes.

use super::input::Window;
use crate::format::{BLOCK_MAGIC, MAGIC_BITS};

const STRIDE: usize = 4;
const MAGIC: usize = MAGIC_BITS as usize;

/// A bit for each value that sixteen bits of the magic can have.
static PAIRS: [u64; 1 << 10] = {
    let mut pairs = [0; _];
    let mut shift = 0;
    while shift <= MAGIC - 16 {
        let pair = (BLOCK_MAGIC >> shift) as u16 as usize;
        pairs[pair / 64] |= 1 << (pair % 64);
        shift += 1;
    }
    pairs
};

/// A search that goes on as the window grows.
pub(super) struct Search {
    /// No magic that is still to be found begins before this position.
    from: u64,
}

impl Search {
    pub(super) fn starting_at(position: u64) -> Self {
        Self { from: position }
    }

    pub(super) fn position(&self) -> u64 {
        self.from
    }

    /// The position after the next magic that the window holds whole.
    pub(super) fn next(&mut self, window: &Window) -> Option<u64> {
        let skipped = self.from % 8;
        let Some(found) = find(window.bytes_from(self.from), skipped as usize) else {
            self.from = self.from.max(window.end().saturating_sub(MAGIC as u64 - 1));
            return None;
        };
        let start = self.from - skipped + found as u64;
        self.from = start + 1;
        Some(start + MAGIC as u64)
    }
}

/// The first bit of the first magic that begins at bit `from` or later.
fn find(bytes: &[u8], from: usize) -> Option<usize> {
    let is_possible = |pair: usize| PAIRS[pair / 64] >> (pair % 64) & 1 == 1;
    let (strides, _) = bytes.as_chunks::<STRIDE>();
    let is_near = |stride: &[u8; STRIDE]| is_possible((u32::from_be_bytes(*stride) >> 16) as usize);
    let check = |stride: usize| {
        let pair = stride * STRIDE * 8;
        (from.max(pair.saturating_sub(STRIDE * 8 - 1))..=pair).find(|&bit| is_at(bytes, bit))
    };
    let mut next = 0;
    while let Some(skipped) = strides[next..].iter().position(is_near) {
        if let Some(bit) = check(next + skipped) {
            return Some(bit);
        }
        next += skipped + 1;
    }
    check(strides.len())
}

fn is_at(bytes: &[u8], bit: usize) -> bool {
    bytes.get(bit / 8..(bit + MAGIC).div_ceil(8)).is_some_and(|covered| {
        let word = covered.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        word >> (bit.wrapping_neg() % 8) & ((1 << MAGIC) - 1) == BLOCK_MAGIC
    })
}

#[cfg(test)]
mod tests {
    use codec::BitWriter;

    use super::*;

    #[test]
    fn the_magic_is_found_at_every_offset_and_only_whole() {
        for (offset, trailing) in (0..130).flat_map(|at| (0..6).map(move |bytes| (at, bytes))) {
            let mut writer = BitWriter::new();
            (0..offset).for_each(|bit| writer.write(u64::from(bit % 3 == 0), 1));
            writer.write(BLOCK_MAGIC, MAGIC_BITS);
            writer.write(0, trailing * 8);
            let bytes = writer.finish();
            assert_eq!(find(&bytes, 0), Some(offset));
            assert_eq!(find(&bytes, offset), Some(offset));
            assert_eq!(find(&bytes, offset + 1), None);
            assert_eq!(find(&bytes[..(offset + MAGIC - 1) / 8], 0), None);
        }
    }
}
