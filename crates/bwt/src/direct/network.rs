//! Bitonic sorting networks (Batcher, 1968) over `N` vectors of four items.
//!
//! Items are compared as floats, for which vectors have a minimum and a maximum; `item::NORMAL`
//! makes the order the same. Item `i` is lane `i / N` of vector `i % N`, so all but three of the
//! steps compare whole vectors and need no shuffle.
//!
//! Invariant: the items after those being sorted end up as they were.

use simd::{Simd, U64x4};

use super::item::{self, Item, LANES};

/// The most items that [`sort`] takes.
pub(super) const MAX_ITEMS: usize = 64;

/// The slice that starts at `MAX_ITEMS - count` masks the items past `count`.
const OUTSIDE: &[u64] = [[0; MAX_ITEMS], [u64::MAX; MAX_ITEMS]].as_flattened();

/// Sorts the first `count` items.
#[inline(always)]
pub(super) fn sort<S: Simd>(simd: S, items: &mut [Item], count: usize) {
    match count {
        ..=16 => sort_vectors::<S, 4>(simd, items, count),
        17..=32 => sort_vectors::<S, 8>(simd, items, count),
        _ => sort_vectors::<S, 16>(simd, items, count),
    }
}

#[inline(never)]
fn sort_vectors<S: Simd, const N: usize>(simd: S, items: &mut [Item], count: usize) {
    simd.enable(
        #[inline(always)]
        || {
            let items = &mut items[..N * LANES];
            let outside = &OUTSIDE[MAX_ITEMS - count..][..N * LANES];
            let mut vectors = [simd.splat(0); N];
            for (index, vector) in vectors.iter_mut().enumerate() {
                let at = index * LANES;
                *vector = item::load(simd, items, at) ^ infinity_mask(simd, items, outside, at);
            }
            sort_each_lane(&mut vectors);
            merge_lanes(&mut vectors);
            for (quarter, &four) in vectors.as_chunks().0.iter().enumerate() {
                for (lane, sorted) in U64x4::transpose(four).into_iter().enumerate() {
                    let at = lane * N + quarter * LANES;
                    let restored = sorted ^ infinity_mask(simd, items, outside, at);
                    *item::place(items, at) = restored.to_array();
                }
            }
        },
    );
}

/// The bits to flip to turn the items past the end into infinities, which stay at the end, and to
/// turn them back afterwards. A blend would compile to a masked store, which is slow on AMD
/// processors.
#[inline(always)]
fn infinity_mask<S: Simd>(simd: S, items: &[Item], outside: &[u64], at: usize) -> U64x4<S> {
    let difference = item::load(simd, items, at) ^ simd.splat(f64::INFINITY.to_bits());
    difference & item::load(simd, outside, at)
}

/// Merges runs of 1, 2, 4 and 8 vectors, each with its neighbour's mirror image.
#[inline(always)]
fn sort_each_lane<S: Simd, const N: usize>(vectors: &mut [U64x4<S>; N]) {
    exchange::<S, N, 1>(vectors);
    exchange::<S, N, 3>(vectors);
    finish_merge::<S, N, 2>(vectors);
    if N >= 8 {
        exchange::<S, N, 7>(vectors);
        finish_merge::<S, N, 4>(vectors);
    }
    if N >= 16 {
        exchange::<S, N, 15>(vectors);
        finish_merge::<S, N, 8>(vectors);
    }
}

/// Merges lane 0 with 1 and lane 2 with 3, and then the two results.
#[inline(always)]
fn merge_lanes<S: Simd, const N: usize>(vectors: &mut [U64x4<S>; N]) {
    mirror(vectors, U64x4::swap_neighbours, U64x4::with_odd_lanes);
    finish_merge::<S, N, N>(vectors);
    mirror(vectors, U64x4::reverse, U64x4::with_upper_lanes);
    for vector in vectors.iter_mut() {
        let (low, high) = vector.order_as_float(vector.swap_neighbours());
        *vector = low.with_odd_lanes(high);
    }
    finish_merge::<S, N, N>(vectors);
}

/// Orders each item against its mirror image in the lane that `reflect` pairs it with. The lanes
/// that `blend` takes from its second argument get the greater.
#[inline(always)]
fn mirror<S: Simd, const N: usize>(
    vectors: &mut [U64x4<S>; N],
    reflect: impl Fn(U64x4<S>) -> U64x4<S>,
    blend: impl Fn(U64x4<S>, U64x4<S>) -> U64x4<S>,
) {
    for index in 0..N / 2 {
        let (low, high) = vectors[index].order_as_float(reflect(vectors[N - 1 - index]));
        vectors[index] = blend(low, high);
        vectors[N - 1 - index] = reflect(blend(high, low));
    }
}

/// Sorts bitonic runs of `RUN` vectors.
#[inline(always)]
fn finish_merge<S: Simd, const N: usize, const RUN: usize>(vectors: &mut [U64x4<S>; N]) {
    if RUN >= 16 {
        exchange::<S, N, 8>(vectors);
    }
    if RUN >= 8 {
        exchange::<S, N, 4>(vectors);
    }
    if RUN >= 4 {
        exchange::<S, N, 2>(vectors);
    }
    exchange::<S, N, 1>(vectors);
}

/// Orders each pair of vectors whose indices differ in the bits `FLIP`.
#[inline(always)]
fn exchange<S: Simd, const N: usize, const FLIP: usize>(vectors: &mut [U64x4<S>; N]) {
    for index in 0..N {
        if index < index ^ FLIP {
            (vectors[index], vectors[index ^ FLIP]) =
                vectors[index].order_as_float(vectors[index ^ FLIP]);
        }
    }
}
