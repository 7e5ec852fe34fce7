//! An *item* is a B* while it is being sorted: a word with a key in its high bits and the position
//! in its low bits, so that sorting the words moves both.
//!
//! Keys are offset-value codes (Conner, 1977): how far a rotation agrees with a pivot, and what
//! comes next. Invariant: an item's bits are those of a positive, normal `f64`. Such floats have
//! the same order as their bit patterns, so vectors without a 64-bit integer minimum can sort them.

use simd::{Simd, U64x4};

pub(super) type Item = u64;

/// Added to every key so that it is a normal `f64`. Keys must stay below 126 times this.
pub(super) const NORMAL: u64 = 1 << 56;

/// The items after a group that vector code may read, and write back unchanged.
pub(super) const PADDING: usize = 64;

/// The items in a vector.
pub(super) const LANES: usize = 4;

/// How many of an item's bits are its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Layout {
    pub(super) position_mask: u64,
}

impl Layout {
    pub(super) const NARROW: Self = Self { position_mask: (1 << 24) - 1 };
    pub(super) const WIDE: Self = Self { position_mask: (1 << 28) - 1 };

    pub(super) const fn max_len(self) -> usize {
        self.position_mask as usize + 1
    }

    /// The position takes the place of the key's lowest bits.
    #[inline(always)]
    pub(super) fn with_key(self, item: Item, key: u64) -> Item {
        self.key(key) | item & self.position_mask
    }

    #[inline(always)]
    pub(super) fn key(self, item: Item) -> u64 {
        item & !self.position_mask
    }

    #[inline(always)]
    pub(super) fn position(self, item: Item) -> usize {
        (item & self.position_mask) as usize
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, items: &[Item], at: usize) -> U64x4<S> {
    simd.load(<[Item; LANES]>::try_from(&items[at..at + LANES]).expect("the length is right"))
}

/// The items that a vector at `at` covers.
#[inline(always)]
pub(super) fn place(items: &mut [Item], at: usize) -> &mut [Item; LANES] {
    (&mut items[at..at + LANES]).try_into().expect("the length is right")
}

/// The offset part of the key of a rotation that shares `shared` bytes with the pivot, at most
/// `reach`. For a rotation below the pivot, sharing more gives a greater offset. Above the pivot,
/// it gives a smaller one.
#[inline(always)]
pub(super) fn offset(shared: usize, is_below: bool, reach: usize) -> u64 {
    std::hint::select_unpredictable(is_below, shared, 2 * reach - shared) as u64
}

/// The `shared` of an [`offset`].
#[inline(always)]
pub(super) fn shared(offset: u64, reach: usize) -> usize {
    reach - reach.abs_diff(offset as usize)
}
