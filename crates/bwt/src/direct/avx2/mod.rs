//! The inner loops of the seed sort for AVX2. They work on whole vectors, so every slice of items
//! goes on for [`PADDING`](super::item::PADDING) items after the `count` that matter.

mod network;
mod quicksort;

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};

use super::POSITION_BITS;
use super::item::Item;
use super::near::{self, REACH, Window};

const LANES: usize = 4;

#[target_feature(enable = "avx2,bmi1,popcnt")]
pub(super) fn sort_near(
    text: &[u8],
    items: &mut [Item],
    count: usize,
    depth: usize,
    spare: &mut [Item],
) {
    near::assign_keys(text, &mut items[..count], depth, |a, b| common(a, b));
    quicksort::sort(items, count, spare);
}

#[inline]
#[target_feature(enable = "avx2,bmi1")]
fn common(a: &Window, b: &Window) -> usize {
    let same = |at: usize| {
        let (a, b) = (pod_read_unaligned(&a[at..at + 32]), pod_read_unaligned(&b[at..at + 32]));
        u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)) as u32)
    };
    (!(same(0) | same(32) << 32) | 1 << REACH).trailing_zeros() as usize
}

#[target_feature(enable = "avx2")]
pub(super) fn ties(items: &[Item], count: usize) -> u64 {
    let items = &items[..65];
    let keys = |at| _mm256_srli_epi64::<{ POSITION_BITS as i32 }>(load(items, at));
    let four = |at| (lane_bits(_mm256_cmpeq_epi64(keys(at), keys(at + 1))) as u64) << at;
    let sixteen = |at| four(at) | four(at + 4) | four(at + 8) | four(at + 12);
    let mut bits = sixteen(0);
    if count > 17 {
        bits |= sixteen(16) | sixteen(32) | sixteen(48);
    }
    if count > 64 { bits } else { bits & ((1 << (count - 1)) - 1) }
}

#[inline(always)]
fn load(items: &[Item], at: usize) -> __m256i {
    pod_read_unaligned(bytemuck::cast_slice(&items[at..at + LANES]))
}

#[inline(always)]
fn store(items: &mut [Item], at: usize, vector: __m256i) {
    items[at..at + LANES].copy_from_slice(&cast::<_, [Item; LANES]>(vector));
}

/// The result of a comparison, one bit per lane.
#[inline]
#[target_feature(enable = "avx2")]
fn lane_bits(mask: __m256i) -> usize {
    _mm256_movemask_pd(_mm256_castsi256_pd(mask)) as usize
}
