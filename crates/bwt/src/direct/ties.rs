//! Finds equal keys in a sorted group, 64 items at a time, as a mask of bits. Their runs are the
//! groups of the next round (Kärkkäinen and Rantala, 2008).
//!
//! Invariant: [`item::PADDING`] more items follow the group, so whole vectors can be read. The
//! portable path uses a scalar loop, which is faster than emulated vectors.

use simd::Simd;

use super::item::{self, Item, LANES, Layout};

/// Sets bit `i` if items `i` and `i + 1` have the same key, and both are among the first `count`.
#[inline(always)]
pub(super) fn with_next<S: Simd>(simd: S, layout: Layout, items: &[Item], count: usize) -> u64 {
    if S::IS_PORTABLE {
        let pairs = items[..count.min(65)].windows(2).rev();
        return pairs
            .fold(0, |bits, pair| bits << 1 | u64::from(layout.key(pair[0] ^ pair[1]) == 0));
    }
    simd.enable(
        #[inline(always)]
        || {
            let items = &items[..65];
            let mut bits = 0;
            for at in (0..16).step_by(LANES) {
                bits |= four_ties(simd, layout, items, at);
            }
            if count > 17 {
                for at in (16..64).step_by(LANES) {
                    bits |= four_ties(simd, layout, items, at);
                }
            }
            if count > 64 { bits } else { bits & ((1 << (count - 1)) - 1) }
        },
    )
}

#[inline(always)]
fn four_ties(simd: impl Simd, layout: Layout, items: &[Item], at: usize) -> u64 {
    let differences = item::load(simd, items, at) ^ item::load(simd, items, at + 1);
    let in_keys = differences.and_not(simd.splat(layout.position_mask));
    u64::from(in_keys.equal(simd.splat(0)).bitmask()) << at
}
