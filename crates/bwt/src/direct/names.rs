//! Spells a block with one byte for each seed, if it is built from few enough different pieces.
//!
//! A seed's *piece* reaches two bytes into the next seed. No piece can go on where another ends
//! except by rising further, so seeds sort as the rotations of their pieces' names do.

use std::cmp::Ordering;

use super::seeds::Seeds;
use crate::rotations::{byte, common_length, prefix};

const SLOT_BITS: u32 = 12;

#[derive(Clone, Copy)]
struct Piece {
    start: usize,
    length: usize,
    /// Its first eight bytes, or all if there are fewer.
    head: u64,
}

impl Piece {
    #[inline(always)]
    fn new(text: &[u8], start: usize, next_seed: usize) -> Self {
        let length = next_seed + 2 - start;
        Self { start, length, head: prefix(text, start) >> (64 - 8 * length.min(8)) }
    }

    #[inline(always)]
    fn is_same(self, other: Self, text: &[u8]) -> bool {
        (self.head, self.length) == (other.head, other.length)
            && (self.length <= 8 || self.compare(other, text).is_eq())
    }

    fn compare(self, other: Self, text: &[u8]) -> Ordering {
        let shorter = self.length.min(other.length);
        let shared = common_length(text, self.start, other.start, 0..shorter);
        if shared == shorter {
            return self.length.cmp(&other.length);
        }
        byte(text, self.start + shared).cmp(&byte(text, other.start + shared))
    }
}

/// The pieces seen so far, numbered as they came, in a hash table.
struct Pieces {
    pieces: Vec<Piece>,
    slots: [Option<u8>; 1 << SLOT_BITS],
}

impl Pieces {
    #[inline(always)]
    fn number(&mut self, piece: Piece, text: &[u8]) -> Option<u8> {
        let hash = (piece.head ^ (piece.length as u64) << 56).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let mut slot = (hash >> (64 - SLOT_BITS)) as usize;
        while let Some(number) = self.slots[slot] {
            if self.pieces[usize::from(number)].is_same(piece, text) {
                return Some(number);
            }
            slot = (slot + 1) % self.slots.len();
        }
        self.slots[slot] = Some(u8::try_from(self.pieces.len()).ok()?);
        self.pieces.push(piece);
        self.slots[slot]
    }
}

/// Writes a name for each seed, in the order of the pieces. Ordinary data has too many of them,
/// which shows within its first few hundred.
#[inline(never)]
pub(super) fn spell(text: &[u8], seeds: &Seeds, names: &mut [u8]) -> Option<()> {
    let mut known = Pieces { pieces: Vec::new(), slots: [None; _] };
    let mut positions = seeds.positions();
    let first = positions.next()?;
    let mut start = first;
    for name in names.iter_mut() {
        let next = positions.next().unwrap_or(first + text.len());
        *name = known.number(Piece::new(text, start, next), text)?;
        start = next;
    }
    let mut numbers: Vec<_> = (0..known.pieces.len()).collect();
    numbers.sort_unstable_by(|&a, &b| known.pieces[a].compare(known.pieces[b], text));
    let mut ranks = [0; 256];
    for (rank, number) in numbers.into_iter().enumerate() {
        ranks[number] = rank as u8;
    }
    names.iter_mut().for_each(|name| *name = ranks[usize::from(*name)]);
    Some(())
}
