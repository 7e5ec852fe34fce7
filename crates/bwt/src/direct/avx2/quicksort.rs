//! A quicksort by key that partitions four items at a time and ends in sorting networks.

use std::arch::x86_64::*;

use super::{LANES, lane_bits, load, network, store};
use crate::direct::POSITION_MASK;
use crate::direct::item::{self, Item};

/// For each set of lanes, the shuffle that moves them to the front, in order.
static TO_FRONT: [[u32; 2 * LANES]; 1 << LANES] = {
    let mut shuffles = [[0; _]; _];
    let mut lanes = 0;
    while lanes < shuffles.len() {
        let (mut left, mut place) = (lanes, 0);
        while left != 0 {
            shuffles[lanes][place] = 2 * left.trailing_zeros();
            shuffles[lanes][place + 1] = 2 * left.trailing_zeros() + 1;
            (left, place) = (left & (left - 1), place + 2);
        }
        lanes += 1;
    }
    shuffles
};

/// Sorts the first `count` items by key. `spare` holds as many, and the padding.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub(super) fn sort(items: &mut [Item], count: usize, spare: &mut [Item]) {
    if count <= network::MOST {
        network::sort(items, count);
    } else {
        sort_up_to(u64::MAX, items, count, spare, 3 * count.ilog2());
    }
}

/// No key is above `ceiling`. After `levels` more partitions, the pivots are taken to be bad.
#[target_feature(enable = "avx2,popcnt")]
fn sort_up_to(
    mut ceiling: u64,
    items: &mut [Item],
    mut count: usize,
    spare: &mut [Item],
    mut levels: u32,
) {
    while count > network::MOST {
        if levels == 0 {
            return items[..count].sort_unstable();
        }
        levels -= 1;
        let pivot = pivot_key(&items[..count]);
        if pivot == ceiling {
            // The items with the greatest key are many, and need no order among themselves.
            ceiling -= 1;
            count = partition(items, count, ceiling, spare);
        } else {
            let low = partition(items, count, pivot, spare);
            sort_up_to(ceiling, &mut items[low..], count - low, spare, levels);
            (ceiling, count) = (pivot, low);
        }
    }
    network::sort(items, count);
}

#[inline(always)]
fn pivot_key(items: &[Item]) -> u64 {
    let median = |a: Item, b: Item, c: Item| a.min(b).max(a.max(b).min(c));
    let step = items.len() / 9;
    let of_three = |at: usize| median(items[at], items[at + 3 * step], items[at + 6 * step]);
    item::key(median(of_three(step / 2), of_three(step + step / 2), of_three(2 * step + step / 2)))
}

/// Moves the items whose key is at most `key` to the front, and counts them.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
fn partition(items: &mut [Item], count: usize, key: u64, spare: &mut [Item]) -> usize {
    let bound = _mm256_set1_epi64x(item::new(key, POSITION_MASK as usize) as i64);
    let pack = |vector, lanes: usize| {
        _mm256_permutevar8x32_epi32(vector, bytemuck::cast(TO_FRONT[lanes & 15]))
    };
    let (mut low, mut high) = (0, 0);
    let mut split = |at: usize, strangers: usize| {
        let vector = load(items, at);
        let above = lane_bits(_mm256_cmpgt_epi64(vector, bound)) | strangers;
        store(items, low, pack(vector, !above));
        store(spare, high, pack(vector, above));
        high += above.count_ones() as usize;
        low = at + LANES - high;
    };
    let whole = count / LANES * LANES;
    (0..whole).step_by(LANES).for_each(|at| split(at, 0));
    // Lanes past the end count as high, which brings them back to where they were.
    split(whole, 15 << (count % LANES) & 15);
    items[low..low + high].copy_from_slice(&spare[..high]);
    low
}
