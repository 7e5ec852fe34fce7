//! Keys for B*s that share many bytes already, and are likely to share many more: the deep half of
//! a deep-shallow sort (Manzini and Ferragina, 2004).
//!
//! A key is the offset at which a rotation first differs from a pivot, and its byte there. The
//! comparison reaches further as the depth grows. Inside a tandem repeat such as `abcabcabc…` that
//! would take quadratic time. So there the pivot is the repeat continued for ever, and each B*
//! derives its offset from the B* one period later (Maniscalco and Puglisi, 2008). Invariant:
//! rotations with equal keys share [`depth`] bytes.

use simd::Simd;
use simd::machine::prefetch;

use super::budget::GaveUp;
use super::item::{self, Item, Layout, NORMAL};
use super::quicksort;
use crate::bits::ones;
use crate::rotations::{byte, common_length_on, wrap};

/// A key can only represent a common prefix that is shorter than this. In a narrow block none is
/// longer, even with a period added to it.
const REACH: usize = 2 * Layout::NARROW.max_len();

/// Keys begin above the widest position.
const KEY_SHIFT: u32 = Layout::WIDE.position_mask.count_ones();

/// How many items ahead to prefetch text.
const LOOKAHEAD: usize = 8;

/// Smaller groups get past a tandem repeat in a few ordinary rounds anyway.
const MIN_TANDEM_GROUP: usize = 16;

/// Scanning more shared bytes per item than this for a repeat costs more than sorting by position.
const MAX_SCANNED_PER_ITEM: usize = 64;

/// Gives keys to the first `count` items, which share `depth` bytes. Returns the number of bytes
/// compared.
#[inline(never)]
pub(super) fn assign_keys(
    simd: impl Simd,
    layout: Layout,
    text: &[u8],
    items: &mut [Item],
    count: usize,
    depth: usize,
    spare: &mut [Item],
) -> Result<usize, GaveUp> {
    simd.enable(
        #[inline(always)]
        || {
            let is_worth_scanning = depth <= MAX_SCANNED_PER_ITEM * count;
            if count >= MIN_TANDEM_GROUP
                && (!is_worth_scanning || may_repeat(simd, text, layout.position(items[0]), depth))
            {
                for item in &mut items[..count] {
                    *item = layout
                        .with_key(*item, NORMAL + ((layout.position(*item) as u64) << KEY_SHIFT));
                }
                quicksort::sort(simd, layout, items, count, spare);
                let gaps = items[..count]
                    .windows(2)
                    .map(|two| layout.position(two[1]) - layout.position(two[0]));
                if let Some(period) = gaps.min().filter(|&gap| gap <= depth) {
                    return compare_with_repeat(
                        simd,
                        layout,
                        text,
                        &mut items[..count],
                        depth,
                        period,
                    );
                }
            }
            compare_with_member(simd, layout, text, &mut items[..count], depth)
        },
    )
}

/// Whether the first bytes from `start` come again within `depth`, as they do in a tandem repeat.
/// This spares most groups the sort by position.
#[inline(always)]
fn may_repeat(simd: impl Simd, text: &[u8], start: usize, depth: usize) -> bool {
    const STRIDE: usize = 32;
    let Some(bytes) = text.get(start..start + depth + 2 * STRIDE) else { return true };
    let at = |offset: usize| {
        simd.load::<u8, STRIDE>(*bytes[offset..].first_chunk().expect("it is longer"))
    };
    let (head, ends) = (at(0), [bytes[0], bytes[STRIDE - 1]].map(|byte| simd.splat(byte)));
    for base in (1..=depth).step_by(STRIDE) {
        let candidates = at(base).equal(ends[0]) & at(base + STRIDE - 1).equal(ends[1]);
        for offset in ones(candidates.bitmask().into()) {
            if at(base + offset).equal(head).bitmask() == u32::MAX {
                return true;
            }
        }
    }
    false
}

/// How many bytes the rotations with this key share.
pub(super) fn depth(key: u64) -> usize {
    item::shared((key - NORMAL) >> (KEY_SHIFT + 8), REACH) + 1
}

#[inline(always)]
fn key(shared: usize, is_below: bool, next: u8) -> Result<u64, GaveUp> {
    if shared >= REACH {
        return Err(GaveUp);
    }
    Ok(NORMAL + ((item::offset(shared, is_below, REACH) << 8 | u64::from(next)) << KEY_SHIFT))
}

#[inline(always)]
fn compare_with_member(
    simd: impl Simd,
    layout: Layout,
    text: &[u8],
    group: &mut [Item],
    depth: usize,
) -> Result<usize, GaveUp> {
    let pivot = layout.position(group[group.len() / 2]);
    // Comparing to the end of a long match is wasted if the tie turns out not to affect the column.
    let limit = text.len().min(4 * depth);
    let mut compared = 0;
    for index in 0..group.len() {
        if let Some(&later) = group.get(index + LOOKAHEAD) {
            (0..4).for_each(|line| prefetch(text, layout.position(later) + depth + 64 * line));
        }
        let item = &mut group[index];
        let position = layout.position(*item);
        let shared = common_length_on(simd, text, position, pivot, depth..limit);
        let (own, pivots) = (byte(text, position + shared), byte(text, pivot + shared));
        *item = layout.with_key(*item, key(shared, shared == limit || own < pivots, own)?);
        compared += shared - depth;
    }
    Ok(compared)
}

/// The group is in order of position, and the bytes that it shares repeat after `period`.
#[inline(always)]
fn compare_with_repeat(
    simd: impl Simd,
    layout: Layout,
    text: &[u8],
    group: &mut [Item],
    depth: usize,
    period: usize,
) -> Result<usize, GaveUp> {
    let mut compared = 0;
    // The position of the next B* in the group, and the position at which its repeat first differs
    // from the following period.
    let (mut later, mut mismatch) = (usize::MAX, 0);
    for item in group.iter_mut().rev() {
        let position = layout.position(*item);
        if position + period != later {
            let (next, known) = ((position + period) % text.len(), depth - period);
            let shared = common_length_on(simd, text, position, next, known..text.len());
            mismatch = position + shared;
            compared += shared - known;
        }
        let (expected, found) = (byte(text, mismatch), byte(text, wrap(text, mismatch) + period));
        *item = layout.with_key(*item, key(mismatch + period - position, found < expected, found)?);
        later = position;
    }
    Ok(compared)
}
