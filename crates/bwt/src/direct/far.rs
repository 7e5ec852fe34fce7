//! Keys for seeds that share many bytes already, and are likely to share many more.
//!
//! A key is a seed's standing to a pivot, and its next byte. The comparison reaches further as the
//! depth grows. Inside a tandem repeat such as `abcabcabc…` that would take quadratic time, so
//! there the pivot is the repeat continued for ever, and each seed takes its standing from the one
//! a period later.

use super::MAX_LEN;
use super::item::{self, Item, NORMAL};
use crate::rotations::{byte, common_length};

/// No two rotations share this many bytes, even when counted from a period on.
const REACH: usize = 2 * MAX_LEN;

/// Smaller groups are through a tandem repeat in a few rounds anyway.
const FEWEST_IN_TANDEM: usize = 16;

/// Sorts the first `count` items, which share `depth` bytes, by new keys. Returns the number of
/// bytes compared.
pub(super) fn sort(
    text: &[u8],
    items: &mut [Item],
    count: usize,
    depth: usize,
    mut sort_by_key: impl FnMut(&mut [Item]),
) -> usize {
    let mut period = None;
    if count >= FEWEST_IN_TANDEM {
        for item in &mut items[..count] {
            *item = item::new(NORMAL + item::position(*item) as u64, item::position(*item));
        }
        sort_by_key(items);
        let gaps =
            items[..count].windows(2).map(|two| item::position(two[1]) - item::position(two[0]));
        period = gaps.min().filter(|&gap| gap <= depth);
    }
    let compared = match period {
        Some(period) => compare_with_repeat(text, &mut items[..count], depth, period),
        None => compare_with_member(text, &mut items[..count], depth),
    };
    sort_by_key(items);
    compared
}

/// How many bytes the seeds with this key share.
pub(super) fn depth(key: u64) -> usize {
    item::shared((key - NORMAL) >> 8, REACH) + 1
}

fn key(shared: usize, is_below: bool, next: u8) -> u64 {
    NORMAL + (item::standing(shared, is_below, REACH) << 8 | u64::from(next))
}

fn compare_with_member(text: &[u8], group: &mut [Item], depth: usize) -> usize {
    let pivot = item::position(group[group.len() / 2]);
    // Going on to the end of a match is a waste if the tie turns out not to matter.
    let limit = text.len().min(4 * depth);
    let mut compared = 0;
    for item in group {
        let position = item::position(*item);
        let shared = common_length(text, position, pivot, depth..limit);
        let (own, pivots) = (byte(text, position + shared), byte(text, pivot + shared));
        *item = item::new(key(shared, shared == limit || own < pivots, own), position);
        compared += shared - depth;
    }
    compared
}

/// The group is in order of position, and the bytes that it shares repeat after `period`.
fn compare_with_repeat(text: &[u8], group: &mut [Item], depth: usize, period: usize) -> usize {
    let mut compared = 0;
    // The seed after this one, and where its repeat has a byte that the next period lacks.
    let (mut later, mut fault) = (usize::MAX, 0);
    for item in group.iter_mut().rev() {
        let position = item::position(*item);
        if position + period != later {
            let (next, known) = ((position + period) % text.len(), depth - period);
            let shared = common_length(text, position, next, known..text.len());
            fault = position + shared;
            compared += shared - known;
        }
        let (expected, found) = (text[fault % text.len()], text[(fault + period) % text.len()]);
        *item = item::new(key(fault + period - position, found < expected, found), position);
        later = position;
    }
    compared
}
