//! Symbols to column: undoes move-to-front and the runs of rank 0 in one pass.
//!
//! Nothing here branches on the kind of a symbol, which is close to a coin toss. A digit of a run
//! counts as rank 0, and stands for as many copies as it is worth; a rank stands for one. Either
//! way a whole chunk of copies is stored, and the next symbol overwrites those too many.

use std::hint::select_unpredictable;

use crate::format::RUN_DIGITS;
use crate::lanes::{FRONT, Lanes, Tail, WIDTH};

/// The column has no room for a symbol's bytes.
pub(super) struct Overflow;

pub(super) struct Ranks {
    front: [u8; FRONT],
    tail: Tail,
    /// What a digit 1 is worth if it comes next.
    weight: usize,
    length: usize,
}

impl Ranks {
    /// Starts with the list `used`.
    pub(super) fn new(used: &[u8]) -> Self {
        Self {
            front: std::array::from_fn(|rank| used.get(rank).copied().unwrap_or(0)),
            tail: Tail::new(used.get(FRONT..).unwrap_or_default()),
            weight: 1,
            length: 0,
        }
    }

    /// The number of bytes written so far.
    pub(super) fn len(&self) -> usize {
        self.length
    }

    #[inline(always)]
    pub(super) fn expand<L: Lanes>(
        &mut self,
        lanes: L,
        symbols: &[u16],
        column: &mut [u8],
    ) -> Result<(), Overflow> {
        let mut front: L::Front = bytemuck::cast(self.front);
        let (mut weight, mut length) = (self.weight, self.length);
        let roomy = column.len().checked_sub(WIDTH).ok_or(Overflow)?;
        for &symbol in symbols {
            let symbol = usize::from(symbol);
            let count;
            if symbol <= FRONT {
                front = lanes.promote_near(front, symbol);
                let is_digit = symbol < RUN_DIGITS;
                count = select_unpredictable(is_digit, weight << symbol, 1);
                weight = select_unpredictable(is_digit, weight * 2, 1);
            } else {
                front = lanes.promote_far(front, &mut self.tail, (symbol - FRONT - 1) as u8);
                (count, weight) = (1, 1);
            }
            let copies = lanes.spread(front);
            if count <= WIDTH && length <= roomy {
                column[length..length + WIDTH].copy_from_slice(&copies);
            } else {
                std::hint::cold_path();
                column.get_mut(length..length + count).ok_or(Overflow)?.fill(copies[0]);
            }
            length += count;
        }
        (self.front, self.weight, self.length) = (bytemuck::cast(front), weight, length);
        Ok(())
    }
}
