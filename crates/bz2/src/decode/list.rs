//! The decoder's move-to-front list: its front in a register, and its tail in memory.
//!
//! On a vector path, the tail is interleaved across rows: entry `i` is in row `i % ROWS`. Moving
//! every entry back by one place is then a move from each row to the next, in which only one row
//! needs a shift and nothing branches on the rank. On the portable path, the tail is stored in
//! order and moved by `memmove`.

use simd::{Simd, U8x16};

/// The entries that are kept in a register.
pub(super) const FRONT: usize = 16;
const ROWS: usize = 8;
const COLUMNS: usize = 32;

/// For each symbol, where each entry of the front comes from.
static SHUFFLES: [[u8; FRONT]; FRONT + 1] = {
    let mut shuffles = [[0; FRONT]; FRONT + 1];
    let mut index = 0;
    while index < FRONT * (FRONT + 1) {
        let (symbol, entry) = (index / FRONT, index % FRONT);
        let rank = symbol.saturating_sub(1);
        let source = if entry == 0 { rank } else { entry - (entry <= rank) as usize };
        shuffles[symbol][entry] = source as u8;
        index += 1;
    }
    shuffles
};

/// For each symbol, ones in the entries of the front that change.
static MOVING: [u128; FRONT + 1] = {
    let mut masks = [0xff; FRONT + 1];
    let mut symbol = 2;
    while symbol <= FRONT {
        masks[symbol] = masks[symbol - 1] << 8 | 0xff;
        symbol += 1;
    }
    masks
};

/// The index of each entry of an interleaved tail, minus 128 because bytes compare as signed.
static PLACES: Tail = {
    let mut places = [[0; COLUMNS]; ROWS];
    let mut place = 0;
    while place < ROWS * COLUMNS {
        places[place % ROWS][place / ROWS] = place as u8 ^ 0x80;
        place += 1;
    }
    Tail(places)
};

/// Moves the entry that `symbol`, at most [`FRONT`], names to the head of the list.
#[inline(always)]
pub(super) fn promote_near<S: Simd>(simd: S, front: U8x16<S>, symbol: usize) -> U8x16<S> {
    if !S::IS_PORTABLE {
        return front.shuffle(simd.load(SHUFFLES[symbol]));
    }
    let (entries, rank) = (u128::from_le_bytes(front.to_array()), SHUFFLES[symbol][0]);
    let half = std::hint::select_unpredictable(rank < 8, entries as u64, (entries >> 64) as u64);
    let moved = entries << 8 | u128::from((half >> (8 * (rank % 8))) as u8);
    simd.load((entries ^ (entries ^ moved) & MOVING[symbol]).to_le_bytes())
}

/// The entries behind the front, laid out for one path.
#[derive(Clone)]
#[repr(align(32))]
pub(super) struct Tail([[u8; COLUMNS]; ROWS]);

impl Tail {
    #[inline(always)]
    pub(super) fn new<S: Simd>(_: S, entries: &[u8]) -> Self {
        let mut rows = [[0; COLUMNS]; ROWS];
        for (place, &entry) in entries.iter().enumerate() {
            if S::IS_PORTABLE {
                rows.as_flattened_mut()[place] = entry;
            } else {
                rows[place % ROWS][place / ROWS] = entry;
            }
        }
        Self(rows)
    }

    /// Moves the entry at `place` to the head of the list.
    #[inline(always)]
    pub(super) fn promote<S: Simd>(&mut self, simd: S, front: U8x16<S>, place: u8) -> U8x16<S> {
        let at = usize::from(place);
        if S::IS_PORTABLE {
            let entries = self.0.as_flattened_mut();
            let head = entries[at];
            entries.copy_within(..at, 1);
            entries[0] = front.to_array()[FRONT - 1];
            return front.shift_in(simd.splat(head));
        }
        let head = self.0[at % ROWS][at / ROWS];
        let (place, last) = (simd.splat(place ^ 0x80), simd.load(self.0[ROWS - 1]));
        let mut above = last.shift_in(last.with_last_half(front));
        for (row, &places) in self.0.iter_mut().zip(&PLACES.0) {
            let entries = simd.load(*row);
            *row = simd.load(places).greater_signed(place).select(entries, above).to_array();
            above = entries;
        }
        front.shift_in(simd.splat(head))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    fn heads(simd: impl Simd, symbols: &[usize]) -> Vec<u8> {
        let list: Vec<u8> = (0..=255).collect();
        let mut front = simd.load(*list.first_chunk::<FRONT>().unwrap());
        let mut tail = Tail::new(simd, &list[FRONT..]);
        let head = |&symbol: &usize| {
            front = match symbol.checked_sub(FRONT + 1) {
                None => promote_near(simd, front, symbol),
                Some(place) => tail.promote(simd, front, place as u8),
            };
            front.first()
        };
        symbols.iter().map(head).collect()
    }

    proptest! {
        #![proptest_config(testkit::cases(200))]

        #[test]
        fn every_path_moves_to_front(symbols in vec(prop_oneof![0..20usize, 0..=256usize], 0..600)) {
            let mut list: Vec<u8> = (0..=255).collect();
            let head = |&symbol: &usize| {
                list[..symbol.max(1)].rotate_right(1);
                list[0]
            };
            let expected: Vec<_> = symbols.iter().map(head).collect();
            let found = simd::compare_paths(|| simd::dispatch!(|simd| heads(simd, &symbols)));
            prop_assert_eq!(found, expected);
        }
    }
}
