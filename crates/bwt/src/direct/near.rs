//! Keys for seeds that share few bytes so far.
//!
//! A key says where a seed parts from one of its group, the pivot, and holds the four bytes from
//! there on. So a round passes over what most of the group has in common, and spends its bits on
//! what differs.

use super::item::{self, Item, NORMAL};
use crate::rotations::window;

/// The most bytes that a round compares with the pivot.
pub(super) const REACH: usize = 32;
const KEY_BYTES: usize = 4;

/// The text that a key is made from.
pub(super) type Window = [u8; REACH + KEY_BYTES];

/// How many items ahead to ask for text.
const LOOKAHEAD: usize = 32;

/// Gives keys to a group that shares `depth` bytes. `common` counts the bytes that two windows
/// share, up to [`REACH`].
#[inline(always)]
pub(super) fn assign_keys(
    text: &[u8],
    group: &mut [Item],
    depth: usize,
    common: impl Fn(&Window, &Window) -> usize,
) {
    let mut wrapped = [0; _];
    let pivot = *window(text, item::position(group[group.len() / 2]) + depth, &mut wrapped);
    for index in 0..group.len() {
        if let Some(&later) = group.get(index + LOOKAHEAD) {
            codec::machine::prefetch(text, item::position(later) + depth);
            codec::machine::prefetch(text, item::position(later) + depth + REACH - 1);
        }
        let position = item::position(group[index]);
        let own = window(text, position + depth, &mut wrapped);
        let shared = common(own, &pivot);
        let bytes = u32::from_be_bytes(std::array::from_fn(|at| own[shared + at]));
        let standing = item::standing(shared, own[shared] < pivot[shared], REACH);
        group[index] = item::new(NORMAL + (standing << 32 | u64::from(bytes)), position);
    }
}

/// How many more bytes the seeds with this key share.
#[inline(always)]
pub(super) fn gain(key: u64) -> usize {
    item::shared((key - NORMAL) >> 32, REACH) + KEY_BYTES
}

/// The portable `common` of [`assign_keys`].
#[inline(always)]
pub(super) fn common(a: &Window, b: &Window) -> usize {
    for (index, (a, b)) in a.as_chunks().0.iter().zip(b.as_chunks().0).enumerate() {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return REACH.min(8 * index + difference.trailing_zeros() as usize / 8);
        }
    }
    REACH
}
