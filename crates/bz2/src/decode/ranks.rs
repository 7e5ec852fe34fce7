//! Turns symbols into the last column, undoing move-to-front and the runs of rank 0 in one pass.
//!
//! Nothing here branches on the kind of a symbol, which is nearly unpredictable. A digit of a run
//! counts as rank 0, and stands for as many copies as it is worth. A rank stands for one copy.
//! Either way a whole chunk of copies is stored, and the next symbol overwrites the surplus.

use std::hint::select_unpredictable;
use std::ops::Range;

use simd::{Path, Simd, dispatch};

use super::list::{FRONT, Tail, promote_near};
use crate::format::RUN_DIGITS;

/// The copies that are stored at once.
const CHUNK: usize = 32;

/// The column has no room for a symbol's bytes.
pub(super) struct Overflow;

#[derive(Clone)]
pub(super) struct Ranks {
    /// The path that `tail` is laid out for.
    path: Path,
    front: [u8; FRONT],
    tail: Tail,
    /// What a digit 1 is worth if it comes next.
    weight: usize,
    length: usize,
}

impl Ranks {
    /// Starts with the list `used`.
    pub(super) fn new(used: &[u8]) -> Self {
        let path = Path::current();
        Self {
            path,
            front: std::array::from_fn(|rank| used.get(rank).copied().unwrap_or(0)),
            tail: dispatch!(path, |simd| Tail::new(simd, used.get(FRONT..).unwrap_or_default())),
            weight: 1,
            length: 0,
        }
    }

    /// The number of bytes written so far.
    pub(super) fn len(&self) -> usize {
        self.length
    }

    /// Appends the bytes of `symbols` to those in `column`.
    pub(super) fn expand(&mut self, symbols: &[u16], column: &mut [u8]) -> Result<(), Overflow> {
        dispatch!(self.path, |simd| self.expand_with(simd, symbols, column))
    }

    #[inline(always)]
    fn expand_with(
        &mut self,
        simd: impl Simd,
        symbols: &[u16],
        column: &mut [u8],
    ) -> Result<(), Overflow> {
        let mut front = simd.load(self.front);
        let (mut weight, mut length) = (self.weight, self.length);
        for &symbol in symbols {
            let symbol = usize::from(symbol);
            let count;
            if symbol <= FRONT {
                front = promote_near(simd, front, symbol);
                let is_digit = symbol < RUN_DIGITS;
                count = select_unpredictable(is_digit, weight << symbol, 1);
                weight = select_unpredictable(is_digit, weight * 2, 1);
            } else {
                front = self.tail.promote(simd, front, (symbol - FRONT - 1) as u8);
                (count, weight) = (1, 1);
            }
            match column.get_mut(length..length + CHUNK) {
                Some(chunk) if count <= CHUNK => {
                    chunk.copy_from_slice(&simd.splat::<u8, CHUNK>(front.first()).to_array())
                }
                _ => fill(column, length..length + count, front.first())?,
            }
            length += count;
        }
        (self.front, self.weight, self.length) = (front.to_array(), weight, length);
        Ok(())
    }
}

#[cold]
#[inline(never)]
fn fill(column: &mut [u8], range: Range<usize>, byte: u8) -> Result<(), Overflow> {
    column.get_mut(range).map(|run| run.fill(byte)).ok_or(Overflow)
}
