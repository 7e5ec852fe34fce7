//! Compares the rotations of a block without doubling it, and finds the least (Shiloach, 1981).
//!
//! Eight bytes are compared at a time, and more only when those tie. Invariant: each byte that a
//! comparison matches rules out one starting position, so the time is linear.

use std::cmp::min_by_key;
use std::ops::Range;

use blocks::Pool;
use simd::{Path, Simd, dispatch};

use crate::bits::ones;
use crate::sharing;

const PREFIX: usize = 8;

/// The smallest rotation of a block. Its suffixes sort as its rotations do.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LeastRotation {
    pub(crate) start: usize,
    /// The length of the shortest string of which the block is a whole number of copies.
    pub(crate) period: usize,
}

/// Finds the least rotation of a block that is not empty.
pub(crate) fn least_rotation(pool: &Pool, block: &[u8]) -> LeastRotation {
    // Each part may compare the whole block a few times over, so there must not be too many.
    let (path, parts) = (Path::current(), sharing::parts(pool, block.len()).min(16));
    let among = |starts| dispatch!(path, |simd| least_among(simd, block, starts));
    if parts > 1 {
        let share = block.len().div_ceil(parts);
        let starts = (0..parts).map(|part| part * share..block.len().min((part + 1) * share));
        let finalists = pool.map(starts, |starts| among(starts).ok());
        let least = |a: Option<usize>, b: Option<usize>| {
            let (a, b) = (a?, b?);
            let shared = common_length(block, a, b, 0..block.len());
            (shared < block.len()).then(|| min_by_key(a, b, |start| byte(block, start + shared)))
        };
        // In a periodic block the least rotation ties with an equal one, either within its part or
        // here. The serial search below then finds the period.
        if let Some(start) = finalists.into_iter().reduce(least).flatten() {
            return LeastRotation { start, period: block.len() };
        }
    }
    among(0..block.len())
        .map_or_else(|tie| tie, |start| LeastRotation { start, period: block.len() })
}

/// Finds the least rotation among `starts`, by comparing the best so far with the next candidate.
/// If the loser matched for `k` bytes, the `k` starts after it are ruled out too, since none of
/// them can be the block's least. A tie means that the block is periodic, and ends the search with
/// `Err`.
#[inline(always)]
fn least_among(
    simd: impl Simd,
    block: &[u8],
    starts: Range<usize>,
) -> Result<usize, LeastRotation> {
    let (mut champion, mut challenger) = (starts.start, starts.start + 1);
    loop {
        challenger = next_contender(simd, block, challenger..starts.end, prefix(block, champion));
        if challenger >= starts.end {
            return Ok(champion);
        }
        let shared = common_length(block, champion, challenger, 0..block.len());
        if shared == block.len() {
            return Err(LeastRotation { start: champion, period: challenger - champion });
        }
        if byte(block, champion + shared) < byte(block, challenger + shared) {
            challenger += shared + 1;
        } else {
            (champion, challenger) = (challenger, challenger.max(champion + shared) + 1);
        }
    }
}

/// The first of `starts` whose prefix is at most `best`, or one beyond them.
#[inline(always)]
fn next_contender(simd: impl Simd, block: &[u8], mut starts: Range<usize>, best: u64) -> usize {
    const STRIDE: usize = 32;
    // The vectors compare this many bytes of each prefix.
    const SCREENED: usize = 4;
    while !starts.is_empty()
        && let Some(bytes) = block[starts.start..].first_chunk::<{ STRIDE + SCREENED }>()
    {
        let mut at_most = simd.splat::<u8, STRIDE>(u8::MAX);
        for at in (0..SCREENED).rev() {
            let own = simd.load(*bytes[at..].first_chunk().expect("it is longer"));
            let bound = simd.splat(best.to_be_bytes()[at]);
            at_most = own.min(bound).equal(own).and_not(own.equal(bound).and_not(at_most));
        }
        for start in ones(at_most.bitmask().into()).map(|bit| starts.start + bit) {
            if prefix(block, start) <= best {
                return start;
            }
        }
        starts.start += STRIDE;
    }
    starts.find(|&start| prefix(block, start) <= best).unwrap_or(block.len())
}

/// The length of the common prefix of two rotations. It is known to be at least `bounds.start`, and
/// is counted up to `bounds.end`, which is at most the block's length.
#[inline(always)]
pub(crate) fn common_length(block: &[u8], a: usize, b: usize, bounds: Range<usize>) -> usize {
    let mut shared = bounds.start;
    while shared < bounds.end {
        let (a, b) = (wrap(block, a + shared), wrap(block, b + shared));
        let difference = prefix(block, a) ^ prefix(block, b);
        if difference != 0 {
            return bounds.end.min(shared + difference.leading_zeros() as usize / 8);
        }
        shared += PREFIX.max(equal_chunks(&block[a..], &block[b..], bounds.end - shared));
    }
    bounds.end
}

/// [`common_length`] with vectors, for rotations that are likely to have a long common prefix.
#[inline(always)]
pub(crate) fn common_length_on<S: Simd>(
    simd: S,
    block: &[u8],
    a: usize,
    b: usize,
    bounds: Range<usize>,
) -> usize {
    const STRIDE: usize = 32;
    let mut shared = bounds.start;
    if !S::IS_PORTABLE {
        let strides = |start: usize| block[wrap(block, start + shared)..].as_chunks::<STRIDE>().0;
        for (&a, &b) in strides(a).iter().zip(strides(b)) {
            let agreed = simd.load(a).equal(simd.load(b)).bitmask();
            if agreed != u32::MAX || shared + STRIDE >= bounds.end {
                return bounds.end.min(shared + agreed.trailing_ones() as usize);
            }
            shared += STRIDE;
        }
    }
    common_length(block, a, b, shared..bounds.end)
}

/// The common prefix of two slices, rounded down to whole chunks and counted up to `most`.
#[inline(always)]
fn equal_chunks(a: &[u8], b: &[u8], most: usize) -> usize {
    const CHUNK: usize = 32;
    let pairs = a.as_chunks::<CHUNK>().0.iter().zip(b.as_chunks().0).take(most / CHUNK);
    CHUNK * pairs.take_while(|(a, b)| a == b).count()
}

/// The first eight bytes of a rotation, as a number that orders as they do.
#[inline(always)]
pub(crate) fn prefix(block: &[u8], start: usize) -> u64 {
    match block[start..].first_chunk() {
        Some(bytes) => u64::from_be_bytes(*bytes),
        None => u64::from_be_bytes(wrapped(block, start)),
    }
}

/// The `N` bytes from `start`, wrapping around the block's end as often as needed.
#[cold]
pub(crate) fn wrapped<const N: usize>(block: &[u8], start: usize) -> [u8; N] {
    std::array::from_fn(|offset| block[(start + offset) % block.len()])
}

/// The byte at a cyclic position, which must be below twice the block's length.
#[inline(always)]
pub(crate) fn byte(block: &[u8], position: usize) -> u8 {
    block[wrap(block, position)]
}

/// Reduces a position below twice the block's length to one within the block.
#[inline(always)]
pub(crate) fn wrap(block: &[u8], position: usize) -> usize {
    position.checked_sub(block.len()).unwrap_or(position)
}
