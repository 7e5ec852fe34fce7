//! Keys for B*s that share few bytes so far: the shallow half of a deep-shallow sort (Manzini and
//! Ferragina, 2004).
//!
//! A key holds the offset at which a rotation first differs from the pivot, which is a member of
//! its group, and the four bytes from there on. So a round skips what most of the group has in
//! common, and spends its bits on what differs. Invariant: rotations with equal keys share [`gain`]
//! more bytes.

use simd::Simd;
use simd::machine::prefetch;

use super::item::{self, Item, Layout, NORMAL};
use crate::rotations::wrapped;

/// The most bytes that a round compares with the pivot.
const REACH: usize = 32;

/// The text after the shared bytes, from which a key is made.
type Context = [u8; REACH + 4];

/// Keys are made in two short loops over this many items, because a processor overlaps far more
/// iterations of a short loop than of a long one. Text is prefetched this many items ahead.
const BATCH: usize = 32;

/// Text is prefetched from this many bytes back, which in the first round also loads the stem.
const BEHIND: usize = 10;

/// Gives keys to a group that shares `depth` bytes.
#[inline(always)]
pub(super) fn assign_keys(
    simd: impl Simd,
    layout: Layout,
    text: &[u8],
    group: &mut [Item],
    depth: usize,
) {
    let deeper = text.get(depth..).unwrap_or_default();
    let context = |item: Item| {
        let start = layout.position(item) as u32 as usize;
        deeper.get(start..start + size_of::<Context>()).and_then(<[u8]>::first_chunk)
    };
    let across_end = |item: Item| wrapped(text, layout.position(item) + depth);
    let middle = group[group.len() / 2];
    let pivot: Context = context(middle).copied().unwrap_or_else(|| across_end(middle));
    if group.len() <= BATCH {
        for item in group {
            let key = match context(*item) {
                Some(own) => key(own, &pivot, agreement(simd, own, &pivot)),
                None => cold_key(&across_end(*item), &pivot),
            };
            *item = layout.with_key(*item, key);
        }
        return;
    }
    let mut agreements = [0; BATCH];
    let mut rest = group;
    while !rest.is_empty() {
        let batch = rest.split_off_mut(..rest.len().min(BATCH)).unwrap_or_default();
        for (index, (agreed, &item)) in agreements.iter_mut().zip(&*batch).enumerate() {
            if let Some(&later) = rest.get(index) {
                prefetch(deeper, layout.position(later).wrapping_sub(BEHIND));
                prefetch(deeper, layout.position(later) + size_of::<Context>() - 1);
            }
            *agreed = match context(item) {
                Some(own) => agreement(simd, own, &pivot),
                None => 0,
            };
        }
        for (item, &agreed) in batch.iter_mut().zip(&agreements) {
            let key = match context(*item) {
                Some(own) => key(own, &pivot, agreed),
                None => cold_key(&across_end(*item), &pivot),
            };
            *item = layout.with_key(*item, key);
        }
    }
}

/// A mask with as many trailing ones as the contexts share bytes, up to [`REACH`].
#[inline(always)]
fn agreement<S: Simd>(simd: S, own: &Context, pivot: &Context) -> u32 {
    if S::IS_PORTABLE {
        return scalar_agreement(own, pivot);
    }
    simd.load(reach(own)).equal(simd.load(reach(pivot))).bitmask()
}

#[inline(always)]
fn key(own: &Context, pivot: &Context, agreement: u32) -> u64 {
    let shared = agreement.trailing_ones() as usize;
    let bytes = u32::from_be_bytes(std::array::from_fn(|at| own[shared + at]));
    let offset = item::offset(shared, own[shared] < pivot[shared], REACH);
    NORMAL + ((offset << 32 | u64::from(bytes)) << 24)
}

/// How many more bytes the rotations with this key share. A wide position overwrites part of the
/// key's fourth byte, so only three count.
#[inline(always)]
pub(super) fn gain(layout: Layout, key: u64) -> usize {
    item::shared((key - NORMAL) >> 56, REACH) + if layout == Layout::NARROW { 4 } else { 3 }
}

#[cold]
fn cold_key(own: &Context, pivot: &Context) -> u64 {
    key(own, pivot, scalar_agreement(own, pivot))
}

#[inline(always)]
fn reach(context: &Context) -> [u8; REACH] {
    *context.first_chunk().expect("it is longer")
}

#[inline(always)]
fn scalar_agreement(own: &Context, pivot: &Context) -> u32 {
    for (index, (a, b)) in own.as_chunks().0.iter().zip(pivot.as_chunks().0).enumerate() {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return !(1 << (8 * index as u32 + difference.trailing_zeros() / 8));
        }
    }
    u32::MAX
}
