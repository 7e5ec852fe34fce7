//! A quicksort by key that partitions four items at a time and ends in sorting networks.

use std::arch::x86_64::*;

use super::{LANES, lane_bits, load, network, store};
use crate::direct::POSITION_MASK;
use crate::direct::item::{self, Item};

/// The items that a partition loads before it stores any, so that no load waits for a store.
const STRIDE: usize = 4 * LANES;

/// For each set of lanes, the shuffle that moves them behind the others.
static TO_BACK: [[u32; 2 * LANES]; 1 << LANES] = {
    let mut shuffles = [[0; _]; _];
    let mut step = 0;
    while step < shuffles.len() * LANES {
        let (set, lane) = (step / LANES, step % LANES);
        let earlier = (set % (1 << lane)).count_ones() as usize;
        let front = LANES - set.count_ones() as usize;
        let place = if set >> lane & 1 == 1 { front + earlier } else { lane - earlier };
        shuffles[set][2 * place] = 2 * lane as u32;
        shuffles[set][2 * place + 1] = 2 * lane as u32 + 1;
        step += 1;
    }
    shuffles
};

/// Sorts the first `count` items by key. `spare` holds as many, and the padding.
#[inline]
#[target_feature(enable = "avx2,popcnt")]
pub(in crate::direct) fn sort(items: &mut [Item], count: usize, spare: &mut [Item]) {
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
    let mut after = [0; STRIDE];
    after.copy_from_slice(&items[count..count + STRIDE]);
    // Low items close up where they are. High ones fill `spare` downwards from `top`.
    let top = count + STRIDE;
    let mut high = 0;
    for at in (0..count).step_by(STRIDE) {
        // Items past the end count as low, and are put right afterwards.
        let members = (1 << STRIDE.min(count - at)) - 1;
        let stride = &items[at..at + STRIDE];
        let vectors = [0, 1, 2, 3].map(|index| load(stride, index * LANES));
        let lows = &mut items[at - high..][..STRIDE];
        let highs = &mut spare[top - high - STRIDE..][..STRIDE];
        let mut moved = 0;
        for (index, vector) in vectors.into_iter().enumerate() {
            let above = lane_bits(_mm256_cmpgt_epi64(vector, bound)) & members >> (index * LANES);
            let parted = _mm256_permutevar8x32_epi32(vector, bytemuck::cast(TO_BACK[above]));
            store(lows, index * LANES - moved, parted);
            store(highs, STRIDE - LANES - moved, parted);
            moved += above.count_ones() as usize;
        }
        high += moved;
    }
    items[count - high..count].copy_from_slice(&spare[top - high..top]);
    items[count..count + STRIDE].copy_from_slice(&after);
    count - high
}
