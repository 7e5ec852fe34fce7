//! Selects the rows of a batch that induce another row, without a branch for each. Vectors compare
//! their bytes and pack the chosen entries (stream compaction, as in Bramas's quicksort, 2017).
//!
//! Invariant: the kept entries stay in the order of their rows.

use std::ops::Range;

use simd::{Path, Simd, dispatch};

use super::buckets::SCATTERED;
use super::format::Format;
use super::rows::{LOW_BITS, column_byte};
use super::wide;

/// The entries that are loaded before any is stored, so that no load waits for a store.
const STRIDE: usize = 32;
const LANES: usize = 16;

const ROOM: &str = "there is room for every entry";

/// One thread's buffers.
#[derive(Default)]
pub(super) struct Sieve {
    kept: Vec<u32>,
    count: usize,
    /// In a wide block, the entry that each row would place, and then those of the kept rows.
    induced: Vec<u32>,
}

impl Sieve {
    pub(super) fn kept(&self) -> &[u32] {
        &self.kept[..self.count]
    }

    /// The entries that the kept rows of a wide block place.
    pub(super) fn induced(&self) -> &[u32] {
        &self.induced[..self.count]
    }

    /// Keeps the entries of `batch` whose byte is `wanted`, in the scan for type B or A.
    pub(super) fn sift(
        &mut self,
        path: Path,
        format: Format,
        text: &[u8],
        batch: &mut [u32],
        wanted: Range<usize>,
        is_b: bool,
    ) {
        if self.kept.len() < batch.len() {
            self.kept.resize(batch.len(), 0);
        }
        let Format::Wide(marks) = format else {
            return dispatch!(path, |simd| self.keep::<_, false>(simd, batch, wanted));
        };
        dispatch!(path, |simd| self.list_references(simd, batch, wide::due(is_b)));
        let (listed, induced) = (&self.kept[..self.count], &mut self.induced[..]);
        dispatch!(path, |_simd| if is_b {
            wide::resolve_all::<true>(text, marks, listed, batch, induced);
        } else {
            wide::resolve_all::<false>(text, marks, listed, batch, induced);
        });
        dispatch!(path, |simd| self.keep::<_, true>(simd, batch, wanted));
    }

    /// Keeps the indices of the entries that have all the bits of `due`.
    #[inline(always)]
    fn list_references<S: Simd>(&mut self, simd: S, batch: &[u32], due: u32) {
        self.induced.clear();
        self.induced.extend(batch.iter().map(|&entry| wide::after_literal(entry)));
        let (kept, mut count) = (&mut self.kept[..], 0);
        let (strides, tag) = (strides::<S>(batch), simd.splat(due));
        let mut indices = simd.load::<u32, LANES>(std::array::from_fn(|lane| lane as u32));
        for stride in strides {
            let mut masks = [0; STRIDE / LANES];
            for (mask, &entries) in masks.iter_mut().zip(stride.as_chunks::<LANES>().0) {
                *mask = (simd.load(entries) & tag).equal(tag).bitmask() as u16;
            }
            for chosen in masks {
                indices.compress(chosen, kept[count..].first_chunk_mut().expect(ROOM));
                count += chosen.count_ones() as usize;
                indices = indices.wrapping_add(simd.splat(LANES as u32));
            }
        }
        for (index, &entry) in batch.iter().enumerate().skip(strides.len() * STRIDE) {
            kept[count] = index as u32;
            count += usize::from(entry & due == due);
        }
        self.count = count;
    }

    #[inline(always)]
    fn keep<S: Simd, const WIDE: bool>(&mut self, simd: S, batch: &[u32], wanted: Range<usize>) {
        let (start, end) = (simd.splat(wanted.start as u32), simd.splat(wanted.end as u32));
        let (kept, induced) = (&mut self.kept[..], &mut self.induced[..]);
        // A reference that is still unresolved belongs to the other scan, and has no byte yet.
        let waiting = if WIDE { wide::REFERENCE } else { 0 };
        let (strides, mut count) = (strides::<S>(batch), 0);
        for (index, stride) in strides.iter().enumerate() {
            let mut vectors = [(start, start, 0); STRIDE / LANES];
            let nexts = if WIDE { &induced[index * STRIDE..][..STRIDE] } else { stride };
            let lines = stride.as_chunks::<LANES>().0.iter().zip(nexts.as_chunks::<LANES>().0);
            for (vector, (&own, &next)) in vectors.iter_mut().zip(lines) {
                let own = simd.load(own);
                let bytes = own >> LOW_BITS | (own & simd.splat(waiting)) << u8::BITS;
                let chosen = end.greater_signed(bytes).and_not(start.greater_signed(bytes));
                *vector = (own, simd.load(next), chosen.bitmask() as u16);
            }
            for (own, next, chosen) in vectors {
                own.compress(chosen, kept[count..].first_chunk_mut().expect(ROOM));
                if WIDE {
                    next.compress(chosen, induced[count..].first_chunk_mut().expect(ROOM));
                }
                count += chosen.count_ones() as usize;
            }
        }
        for (index, &entry) in batch.iter().enumerate().skip(strides.len() * STRIDE) {
            kept[count] = entry;
            if WIDE {
                induced[count] = induced[index];
            }
            let is_wanted = column_byte(entry).wrapping_sub(wanted.start) < wanted.len();
            count += usize::from(is_wanted & (entry & waiting == 0));
        }
        self.count = count;
    }

    /// How many of the kept entries have each byte.
    pub(super) fn histogram(&self) -> [i32; 256] {
        let mut tables = [[0; 256]; 4];
        let (eights, rest) = self.kept().as_chunks::<SCATTERED>();
        for eight in eights {
            for (at, byte) in eight.map(column_byte).into_iter().enumerate() {
                tables[at % 4][byte] += 1;
            }
        }
        rest.iter().for_each(|&entry| tables[0][column_byte(entry)] += 1);
        std::array::from_fn(|byte| tables.iter().map(|table| table[byte]).sum())
    }
}

/// The part of `batch` that vectors process. It is empty on the portable path, where a scalar loop
/// is faster.
#[inline(always)]
fn strides<S: Simd>(batch: &[u32]) -> &[[u32; STRIDE]] {
    if S::IS_PORTABLE { &[] } else { batch.as_chunks().0 }
}
