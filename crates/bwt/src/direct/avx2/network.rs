//! Bitonic sorting networks over `N` vectors of four items.
//!
//! Items are compared as floats, for which AVX2 has a minimum and a maximum; `item::NORMAL` makes
//! the order the same. Item `i` is lane `i / N` of vector `i % N`, so all but three of the steps
//! compare whole vectors and need no shuffle.

use std::arch::x86_64::*;

use super::{LANES, load, store};
use crate::direct::item::Item;

/// The most items that [`sort`] takes.
pub(super) const MOST: usize = 64;

/// From `MOST - count` on, this masks the items past `count`.
const OUTSIDE: &[u64] = [[0; MOST], [u64::MAX; MOST]].as_flattened();

/// Sorts the first `count` items.
#[inline]
#[target_feature(enable = "avx2")]
pub(super) fn sort(items: &mut [Item], count: usize) {
    match count {
        ..=16 => sort_vectors::<4>(items, count),
        17..=32 => sort_vectors::<8>(items, count),
        _ => sort_vectors::<16>(items, count),
    }
}

#[target_feature(enable = "avx2")]
fn sort_vectors<const N: usize>(items: &mut [Item], count: usize) {
    let items = &mut items[..N * LANES];
    let outside = &OUTSIDE[MOST - count..][..N * LANES];
    // Items past the end turn into infinities, which stay at the end, and back again. A blend
    // would compile to a masked store, which is slow on AMD processors.
    let disguise = |old, index: usize| {
        let difference = _mm256_xor_si256(old, _mm256_castpd_si256(_mm256_set1_pd(f64::INFINITY)));
        _mm256_and_si256(difference, load(outside, index * LANES))
    };
    let mut vectors = [_mm256_setzero_pd(); N];
    for (index, vector) in vectors.iter_mut().enumerate() {
        let old = load(items, index * LANES);
        *vector = _mm256_castsi256_pd(_mm256_xor_si256(old, disguise(old, index)));
    }
    sort_each_lane(&mut vectors);
    merge_lanes(&mut vectors);
    for (quarter, four) in vectors.as_chunks().0.iter().enumerate() {
        for (lane, sorted) in transpose(four).into_iter().enumerate() {
            let index = lane * N / LANES + quarter;
            let disguise = disguise(load(items, index * LANES), index);
            store(items, index * LANES, _mm256_xor_si256(_mm256_castpd_si256(sorted), disguise));
        }
    }
}

/// Merges runs of 1, 2, 4 and 8 vectors, each with its neighbour's mirror image.
#[inline]
#[target_feature(enable = "avx2")]
fn sort_each_lane<const N: usize>(vectors: &mut [__m256d; N]) {
    exchange::<N, 1>(vectors);
    exchange::<N, 3>(vectors);
    finish_merge::<N, 2>(vectors);
    if N >= 8 {
        exchange::<N, 7>(vectors);
        finish_merge::<N, 4>(vectors);
    }
    if N >= 16 {
        exchange::<N, 15>(vectors);
        finish_merge::<N, 8>(vectors);
    }
}

/// Merges lane 0 with 1 and lane 2 with 3, and then the two results.
#[inline]
#[target_feature(enable = "avx2")]
fn merge_lanes<const N: usize>(vectors: &mut [__m256d; N]) {
    let swap_neighbours = |vector| _mm256_permute_pd::<0b0101>(vector);
    mirror::<N, 0b1010>(vectors, swap_neighbours);
    finish_merge::<N, N>(vectors);
    mirror::<N, 0b1100>(vectors, |vector| _mm256_permute4x64_pd::<0b00_01_10_11>(vector));
    for vector in vectors.iter_mut() {
        let (low, high) = order(*vector, swap_neighbours(*vector));
        *vector = _mm256_blend_pd::<0b1010>(low, high);
    }
    finish_merge::<N, N>(vectors);
}

/// Orders each item against its mirror image in the lane that `reflect` pairs it with. The lanes
/// in `UPPER` get the greater.
#[inline]
#[target_feature(enable = "avx2")]
fn mirror<const N: usize, const UPPER: i32>(
    vectors: &mut [__m256d; N],
    reflect: impl Fn(__m256d) -> __m256d,
) {
    for index in 0..N / 2 {
        let (low, high) = order(vectors[index], reflect(vectors[N - 1 - index]));
        vectors[index] = _mm256_blend_pd::<UPPER>(low, high);
        vectors[N - 1 - index] = reflect(_mm256_blend_pd::<UPPER>(high, low));
    }
}

/// Sorts bitonic runs of `RUN` vectors.
#[inline]
#[target_feature(enable = "avx2")]
fn finish_merge<const N: usize, const RUN: usize>(vectors: &mut [__m256d; N]) {
    if RUN >= 16 {
        exchange::<N, 8>(vectors);
    }
    if RUN >= 8 {
        exchange::<N, 4>(vectors);
    }
    if RUN >= 4 {
        exchange::<N, 2>(vectors);
    }
    exchange::<N, 1>(vectors);
}

/// Orders each pair of vectors whose indices differ in the bits `FLIP`.
#[inline]
#[target_feature(enable = "avx2")]
fn exchange<const N: usize, const FLIP: usize>(vectors: &mut [__m256d; N]) {
    for index in 0..N {
        if index < index ^ FLIP {
            (vectors[index], vectors[index ^ FLIP]) = order(vectors[index], vectors[index ^ FLIP]);
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn order(a: __m256d, b: __m256d) -> (__m256d, __m256d) {
    (_mm256_min_pd(a, b), _mm256_max_pd(a, b))
}

#[inline]
#[target_feature(enable = "avx2")]
fn transpose(&[a, b, c, d]: &[__m256d; LANES]) -> [__m256d; LANES] {
    let (even_ab, odd_ab) = (_mm256_unpacklo_pd(a, b), _mm256_unpackhi_pd(a, b));
    let (even_cd, odd_cd) = (_mm256_unpacklo_pd(c, d), _mm256_unpackhi_pd(c, d));
    [
        _mm256_permute2f128_pd::<0x20>(even_ab, even_cd),
        _mm256_permute2f128_pd::<0x20>(odd_ab, odd_cd),
        _mm256_permute2f128_pd::<0x31>(even_ab, even_cd),
        _mm256_permute2f128_pd::<0x31>(odd_ab, odd_cd),
    ]
}
