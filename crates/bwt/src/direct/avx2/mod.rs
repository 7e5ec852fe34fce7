//! The AVX2 twins of the inner loops. They work on whole vectors, so a slice of items goes on for
//! [`PADDING`](super::item::PADDING) items after the `count` that matter.

mod network;
mod quicksort;

use std::arch::x86_64::*;
use std::ops::Range;

use bytemuck::{cast, pod_read_unaligned};

pub(super) use self::quicksort::sort;
use super::item::Item;
use super::near::{self, REACH};
use super::{POSITION_BITS, induce};

const LANES: usize = 4;

#[target_feature(enable = "avx2,bmi1")]
pub(super) fn assign_near_keys(text: &[u8], group: &mut [Item], depth: usize) {
    near::assign_keys(text, group, depth, |a, b| {
        let (a, b) = (pod_read_unaligned(&a[..REACH]), pod_read_unaligned(&b[..REACH]));
        _mm256_movemask_epi8(_mm256_cmpeq_epi8(a, b)).trailing_ones() as usize
    });
}

#[target_feature(enable = "avx2")]
pub(super) fn ties(items: &[Item], count: usize) -> u64 {
    let items = &items[..65];
    let keys = |at| _mm256_srli_epi64::<{ POSITION_BITS as i32 }>(load(items, at));
    let four = |at| (lane_bits(_mm256_cmpeq_epi64(keys(at), keys(at + 1))) as u64) << at;
    let mut bits = four(0) | four(4) | four(8) | four(12);
    if count > 17 {
        for at in (16..64).step_by(LANES) {
            bits |= four(at);
        }
    }
    if count > 64 { bits } else { bits & ((1 << (count - 1)) - 1) }
}

/// For each set of eight lanes, their numbers in order.
static LANE_LISTS: [[u8; 8]; 256] = {
    let mut lists = [[0; _]; _];
    let mut lanes = 0;
    while lanes < lists.len() {
        let (mut left, mut place) = (lanes, 0);
        while left != 0 {
            lists[lanes][place] = left.trailing_zeros() as u8;
            (left, place) = (left & (left - 1), place + 1);
        }
        lanes += 1;
    }
    lists
};

#[target_feature(enable = "avx2,popcnt")]
pub(super) fn sift(entries: &[u32], wanted: Range<usize>, sifted: &mut [u32]) -> usize {
    let (start, end) =
        (_mm256_set1_epi32(wanted.start as i32), _mm256_set1_epi32(wanted.end as i32));
    let (eights, rest) = entries.as_chunks::<8>();
    let mut count = 0;
    for &eight in eights {
        let bytes = _mm256_srli_epi32::<{ POSITION_BITS as i32 }>(cast(eight));
        let mask =
            _mm256_andnot_si256(_mm256_cmpgt_epi32(start, bytes), _mm256_cmpgt_epi32(end, bytes));
        let lanes = _mm256_movemask_ps(_mm256_castsi256_ps(mask)) as usize;
        let list = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(i64::from_le_bytes(LANE_LISTS[lanes])));
        let packed: [u32; 8] = cast(_mm256_permutevar8x32_epi32(cast(eight), list));
        sifted[count..count + 8].copy_from_slice(&packed);
        count += lanes.count_ones() as usize;
    }
    count + induce::sift(rest, wanted, &mut sifted[count..])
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
