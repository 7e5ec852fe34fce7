//! Tells which ties between B*s do not matter.
//!
//! A B* determines the rows of the rotations that start between the previous B* and itself. Those
//! rows add to the column exactly the bytes between the two B*s, which we call its *stem*. So tied
//! B*s whose stems are all equal give the same column in any order. Of the B*s inside a long
//! repeat, only the first ones have different stems: their common prefixes are *irreducible*
//! (Kärkkäinen, Manzini and Puglisi, 2009).
//!
//! Invariant: a B* that decides the row of a mark is never left tied.

use super::item::{Item, Layout};
use crate::marks::Marks;

/// A quick test that most groups fail. It compares two bytes, since no stem is shorter than that.
#[inline(always)]
pub(super) fn may_be_equal(layout: Layout, text: &[u8], group: &[Item]) -> bool {
    let two_before = |item| text[..layout.position(item)].last_chunk::<2>();
    two_before(group[0]) == two_before(group[group.len() - 1])
}

/// The length of the stem of `bstar`, unless that is the first B*.
#[inline(always)]
pub(super) fn length(text: &[u8], bstar: usize) -> Option<usize> {
    // The previous B* is at the last ascent that comes before the last descent.
    if let (Some(bytes), Some(next)) = (eight_before(text, bstar), eight_before(text, bstar + 1))
        && let Some(down) = smaller_bytes(next, bytes).checked_ilog2()
        && let Some(up) = (smaller_bytes(bytes, next) & ((1 << down) - 1)).checked_ilog2()
    {
        return Some(8 - up as usize / 8);
    }
    let down = text[..=bstar].windows(2).rposition(|pair| pair[0] > pair[1])?;
    Some(bstar - text[..=down].windows(2).rposition(|pair| pair[0] < pair[1])?)
}

/// Whether all have the first one's stem, of `length` bytes, and none decides the row of a mark.
#[inline(always)]
pub(super) fn are_equal(
    layout: Layout,
    text: &[u8],
    group: &[Item],
    length: usize,
    marks: Marks,
) -> bool {
    let first = layout.position(group[0]);
    let mut bstars = group.iter().map(|&item| layout.position(item));
    let is_unmarked = |bstar: usize| marks.distance(bstar as u32) as usize >= length;
    match eight_before(text, first) {
        Some(model) if length <= 8 => bstars.all(|bstar| {
            let is_same = |own: u64| (own ^ model) >> (64 - 8 * length) == 0;
            eight_before(text, bstar).is_some_and(is_same) && is_unmarked(bstar)
        }),
        _ => {
            let stem = &text[first - length..first];
            bstars.all(|bstar| text[..bstar].ends_with(stem) && is_unmarked(bstar))
        }
    }
}

#[inline(always)]
fn eight_before(text: &[u8], end: usize) -> Option<u64> {
    text[..end].last_chunk().map(|&bytes| u64::from_le_bytes(bytes))
}

/// Sets the top bit of each byte in which `a` is smaller than `b`.
#[inline(always)]
fn smaller_bytes(a: u64, b: u64) -> u64 {
    const TOPS: u64 = u64::from_le_bytes([0x80; 8]);
    let rest_is_smaller = !((a | TOPS) - (b & !TOPS));
    (!a & b | !(a ^ b) & rest_is_smaller) & TOPS
}
