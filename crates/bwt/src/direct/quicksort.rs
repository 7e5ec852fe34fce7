//! A quicksort by key that partitions four items at a time and ends in sorting networks
//! (Bramas, 2017). Invariant: the items after those being sorted end up as they were.

use simd::Simd;

use super::item::{self, Item, LANES, Layout};
use super::network;

/// The items that a partition loads before it stores any, so that no load waits for a store.
const STRIDE: usize = 4 * LANES;

/// Sorts the first `count` items by key. `spare` holds as many, and the padding.
#[inline(always)]
pub(super) fn sort<S: Simd>(
    simd: S,
    layout: Layout,
    items: &mut [Item],
    count: usize,
    spare: &mut [Item],
) {
    if S::IS_PORTABLE {
        items[..count].sort_unstable();
    } else if count <= network::MAX_ITEMS {
        network::sort(simd, items, count);
    } else {
        sort_up_to(simd, layout, u64::MAX, items, count, spare, 3 * count.ilog2());
    }
}

/// No item is above `ceiling`. After `levels` more partitions, it falls back on the standard sort,
/// in case the pivots are bad.
fn sort_up_to(
    simd: impl Simd,
    layout: Layout,
    mut ceiling: Item,
    items: &mut [Item],
    mut count: usize,
    spare: &mut [Item],
    mut levels: u32,
) {
    simd.enable(
        #[inline(always)]
        || {
            while count > network::MAX_ITEMS {
                if levels == 0 {
                    return items[..count].sort_unstable();
                }
                levels -= 1;
                let pivot = pivot(&items[..count]) | layout.position_mask;
                if pivot == ceiling {
                    // The items with the greatest key are many, and need no order among themselves.
                    ceiling = layout.key(ceiling) - 1;
                    count = partition(simd, items, count, ceiling, spare);
                } else {
                    let low = partition(simd, items, count, pivot, spare);
                    sort_up_to(
                        simd,
                        layout,
                        ceiling,
                        &mut items[low..],
                        count - low,
                        spare,
                        levels,
                    );
                    (ceiling, count) = (pivot, low);
                }
            }
            network::sort(simd, items, count);
        },
    );
}

#[inline(always)]
fn pivot(items: &[Item]) -> Item {
    let median = |a: Item, b: Item, c: Item| a.min(b).max(a.max(b).min(c));
    let step = items.len() / 9;
    let of_three = |at: usize| median(items[at], items[at + 3 * step], items[at + 6 * step]);
    median(of_three(step / 2), of_three(step + step / 2), of_three(2 * step + step / 2))
}

/// Moves the items that are at most `bound` to the front, and counts them.
#[inline(always)]
fn partition(
    simd: impl Simd,
    items: &mut [Item],
    count: usize,
    bound: Item,
    spare: &mut [Item],
) -> usize {
    let bound = simd.splat(bound);
    let mut after = [0; STRIDE];
    after.copy_from_slice(&items[count..count + STRIDE]);
    // Low items are compacted in place. High ones fill `spare` downwards from `top`.
    let top = count + STRIDE;
    let mut high = 0;
    for at in (0..count).step_by(STRIDE) {
        // Items past the end count as low, and are restored afterwards.
        let members = (1 << STRIDE.min(count - at)) - 1;
        let stride = &items[at..at + STRIDE];
        let mut vectors = [bound; STRIDE / LANES];
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = item::load(simd, stride, index * LANES);
        }
        let lows = &mut items[at - high..][..STRIDE];
        let highs = &mut spare[top - high - STRIDE..][..STRIDE];
        let mut moved = 0;
        for (index, vector) in vectors.into_iter().enumerate() {
            let above = vector.greater_as_float(bound).bitmask() & members >> (index * LANES);
            let low_place = item::place(lows, index * LANES - moved);
            vector.partition(above, low_place, item::place(highs, STRIDE - LANES - moved));
            moved += above.count_ones() as usize;
        }
        high += moved;
    }
    items[count - high..count].copy_from_slice(&spare[top - high..top]);
    items[count..count + STRIDE].copy_from_slice(&after);
    count - high
}
