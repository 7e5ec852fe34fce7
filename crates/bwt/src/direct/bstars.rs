//! Finds the B* rotations, 64 positions at a time.
//!
//! A rotation is of type B if it is smaller than the one that starts a byte later, and otherwise of
//! type A (Itoh and Tanaka, 1999). A B* is a B followed by an A (Mori's libdivsufsort).
//!
//! Invariant: the text is its own least rotation, so its last position is of type A and no B* wraps.

use std::ops::Range;

use blocks::Pool;
use simd::{Path, Simd, dispatch};

use crate::bits::ones;
use crate::sharing::CHUNK;

/// The positions that [`BStars::for_each_batch`] looks at for one batch.
const BATCH: usize = 2048;

/// One bit per position, set for a B*, and how often each byte occurs.
pub(super) struct BStars<'a> {
    path: Path,
    bits: &'a [[u8; 8]],
    count: usize,
    /// The first row that begins with each byte, and then the number of rows.
    pub(super) row_bounds: [u32; 257],
}

impl<'a> BStars<'a> {
    /// The size of the `space` for a text of `length` bytes.
    pub(super) fn words(length: usize) -> usize {
        2 * length.div_ceil(64)
    }

    pub(super) fn find(pool: &Pool, path: Path, text: &[u8], space: &'a mut [u32]) -> Self {
        let bits: &mut [[u8; 8]] = bytemuck::cast_slice_mut(space);
        // Each chunk needs the type of the position after it, which is that of the end of its run.
        let mut chunks: Vec<_> = bits.chunks_mut(CHUNK / 64).map(|bits| (bits, false)).collect();
        let mut next_is_b = false;
        for (index, (_, before_b)) in chunks.iter_mut().enumerate().rev() {
            *before_b = next_is_b;
            let chunk = &text[index * CHUNK..text.len().min((index + 1) * CHUNK + 1)];
            next_is_b = first_other(chunk).map_or(next_is_b, |other| chunk[0] < other);
        }
        let found = pool.map(chunks.into_iter().enumerate(), |(index, (bits, before_b))| {
            let rest = &text[index * CHUNK..];
            let count = dispatch!(path, |simd| classify(simd, rest, before_b, bits));
            (count, histogram(&rest[..rest.len().min(CHUNK)]))
        });
        let mut row_bounds = [0; 257];
        for (_, counts) in &found {
            row_bounds[1..].iter_mut().zip(counts).for_each(|(total, count)| *total += count);
        }
        (0..256).for_each(|byte| row_bounds[byte + 1] += row_bounds[byte]);
        Self { path, bits, count: found.iter().map(|(count, _)| count).sum(), row_bounds }
    }

    /// At least one, and at most half the length, as no two are neighbours.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// The bytes that occur in the text.
    pub(super) fn alphabet(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..256).filter(|&byte| self.row_bounds[byte] < self.row_bounds[byte + 1])
    }

    pub(super) fn first(&self) -> usize {
        let words = self.bits.iter().map(|&word| u64::from_le_bytes(word)).enumerate();
        let mut all = words.flat_map(|(index, word)| ones(word).map(move |bit| 64 * index + bit));
        all.next().expect("there is a B*")
    }

    /// Calls `visit` with batches of the B* positions in one of `parts` equal parts of the text.
    /// Batches avoid a branch for each position.
    #[inline(always)]
    pub(super) fn for_each_batch(&self, part: usize, parts: usize, mut visit: impl FnMut(&[u32])) {
        self.try_for_each_batch(part, parts, |batch| {
            visit(batch);
            Some(())
        });
    }

    /// The same, until `visit` fails.
    #[inline(always)]
    pub(super) fn try_for_each_batch(
        &self,
        part: usize,
        parts: usize,
        mut visit: impl FnMut(&[u32]) -> Option<()>,
    ) -> Option<()> {
        let share = self.bits.len().div_ceil(parts);
        let end = self.bits.len().min((part + 1) * share);
        let mut batch = [0; BATCH / 2 + 64];
        for start in (part * share..end).step_by(BATCH / 64) {
            let count = self.list(start..end.min(start + BATCH / 64), &mut batch);
            visit(&batch[..count])?;
        }
        Some(())
    }

    fn list(&self, words: Range<usize>, batch: &mut [u32]) -> usize {
        let first = 64 * words.start as u32;
        dispatch!(self.path, |simd| list(simd, &self.bits[words], first, batch))
    }
}

/// The first byte that differs from the one at the front.
fn first_other(bytes: &[u8]) -> Option<u8> {
    let differs = |chunk: &&[u8]| chunk.iter().fold(0, |bits, byte| bits | byte ^ bytes[0]) != 0;
    bytes.chunks(256).find(differs)?.iter().copied().find(|&byte| byte != bytes[0])
}

#[inline(always)]
fn list<S: Simd>(simd: S, bits: &[[u8; 8]], first: u32, batch: &mut [u32]) -> usize {
    const ROOM: &str = "at most every other position is a B*";
    let mut positions = simd.load([0_u32, 1, 2, 3, 4, 5, 6, 7]).wrapping_add(simd.splat(first));
    let mut count = 0;
    for (start, &word) in (first..).step_by(64).zip(bits) {
        let word = u64::from_le_bytes(word);
        // About a third of the bits are set, so on the narrower paths one shuffle for every eight
        // bits is faster.
        if S::IS_PORTABLE || S::IS_WIDEST {
            count += simd.list_ones(word, start, batch[count..].first_chunk_mut().expect(ROOM));
            continue;
        }
        for chosen in word.to_le_bytes() {
            positions.compress(chosen, batch[count..].first_chunk_mut().expect(ROOM));
            count += chosen.count_ones() as usize;
            positions = positions.wrapping_add(simd.splat(8));
        }
    }
    count
}

/// Sets the `bits` for the front of `text`, given the type of the position after them, and returns
/// the number of B*s.
#[inline(always)]
fn classify(simd: impl Simd, text: &[u8], before_b: bool, bits: &mut [[u8; 8]]) -> usize {
    let (mut next_is_b, mut count) = (u64::from(before_b), 0);
    for (index, word) in bits.iter_mut().enumerate().rev() {
        let rest = &text[64 * index..];
        let is_b = match rest.first_chunk() {
            Some(bytes) => types(simd, bytes, next_is_b),
            None => types(simd, &std::array::from_fn(|at| *rest.get(at).unwrap_or(&0)), 0),
        };
        let is_bstar = is_b & !(is_b >> 1 | next_is_b << 63);
        *word = is_bstar.to_le_bytes();
        count += is_bstar.count_ones() as usize;
        next_is_b = is_b & 1;
    }
    count
}

/// Which of the first 64 positions are of type B, given whether the 65th is.
#[inline(always)]
fn types(simd: impl Simd, bytes: &[u8; 65], last_is_b: u64) -> u64 {
    let (mut equal, mut at_most) = (0, 0);
    for start in [0, 32] {
        let own = simd.load::<u8, 32>(*bytes[start..].first_chunk().expect("it is longer"));
        let next = simd.load(*bytes[start + 1..].first_chunk().expect("it is longer"));
        equal |= u64::from(own.equal(next).bitmask()) << start;
        at_most |= u64::from(own.min(next).equal(own).bitmask()) << start;
    }
    let mut is_b = at_most & !equal | equal & last_is_b << 63;
    // A run of equal bytes has the type of its last one.
    for reach in [1, 2, 4, 8, 16, 32] {
        is_b |= equal & is_b >> reach;
        equal &= equal >> reach;
    }
    is_b
}

fn histogram(bytes: &[u8]) -> [u32; 256] {
    // Several tables, so that equal bytes in a row need not wait for each other.
    let mut tables = [[0; 256]; 4];
    let (sixteens, rest) = bytes.as_chunks::<16>();
    for &sixteen in sixteens {
        let sixteen = u128::from_ne_bytes(sixteen);
        (0..16).for_each(|at| tables[at % 4][usize::from((sixteen >> (8 * at)) as u8)] += 1);
    }
    rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
    std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
}
