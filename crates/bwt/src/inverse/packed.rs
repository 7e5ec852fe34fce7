//! Links in two bytes a row, for blocks whose plain links would not stay in the cache.
//!
//! A walk's speed then depends on how many of its reads go to main memory, so halving the links is
//! worth a larger table. Equal bytes link to consecutive rows. So the column is cut into *pages*,
//! and the occurrences of each byte in a page are grouped into *slots* of 128. A row's word is its
//! slot and its index in that slot, and a small table gives each slot's byte and first row. Like
//! the block-relative ranks of Lauther and Lukovszki (2005), this trades a second read for space.
//!
//! Invariant: a page fills at most 510 of its 512 slots, since each byte leaves at most one slot
//! partly empty. So no row has a word of all ones.

use blocks::Pool;
use bytemuck::cast_slice_mut;
use simd::machine::prefetch_far;

use super::links::{Links, Table};
use crate::scratch::Space;

const PAGE: usize = 1 << 15;
const SLOT: usize = 1 << 7;
const SLOTS: usize = (1 << u16::BITS) / SLOT;

/// Several pages are filled at once, so that a run of one byte is not a single chain of dependent
/// additions.
const INTERLEAVED_PAGES: usize = 4;

/// A little-endian offset, which is added to a word to get the row that it links to, followed by
/// the byte.
type Slot = [u8; 5];

/// The slots of all pages.
#[derive(Clone, Copy)]
pub(super) struct Slots<'a>(&'a [Slot]);

impl Table for Slots<'_> {
    type Word = u16;

    const MARKED: u16 = u16::MAX;

    #[inline(always)]
    fn look_up(self, row: u32, word: u16) -> (u8, u32) {
        let [offset @ .., byte] = &self.0[row as usize / PAGE * SLOTS + usize::from(word) / SLOT];
        (*byte, u32::from_le_bytes(*offset).wrapping_add(word.into()))
    }

    #[inline(always)]
    fn prefetch(words: &[u16], row: u32) {
        prefetch_far(words, row as usize);
    }
}

/// The scratch for a column of `length` bytes.
pub(super) fn space(length: usize) -> Space {
    let tables = length.div_ceil(PAGE) * (256 + size_of::<[Slot; SLOTS]>() / 4);
    Space { words: length.div_ceil(2) + tables, spare: 0 }
}

/// Links the rows of `column`.
pub(super) fn link<'a>(pool: &Pool, column: &[u8], space: &'a mut [u32]) -> Links<'a, Slots<'a>> {
    let (words, space) = space.split_at_mut(column.len().div_ceil(2));
    let (counts, slots) = space.split_at_mut(column.len().div_ceil(PAGE) * 256);
    let words = &mut cast_slice_mut::<u32, u16>(words)[..column.len()];
    let counts = counts.as_chunks_mut::<256>().0;
    let tables = cast_slice_mut::<u32, Slot>(slots).as_chunks_mut::<SLOTS>().0;

    let rows =
        column.chunks(INTERLEAVED_PAGES * PAGE).zip(words.chunks_mut(INTERLEAVED_PAGES * PAGE));
    let pages = tables.chunks_mut(INTERLEAVED_PAGES).zip(counts.chunks_mut(INTERLEAVED_PAGES));
    pool.for_each(rows.zip(pages), |_, ((column, words), (tables, counts))| {
        fill_pages(column, words, tables, counts);
    });
    let mut totals = [0; 256];
    for counts in counts.iter_mut() {
        for (count, total) in counts.iter_mut().zip(&mut totals) {
            *total += std::mem::replace(count, *total);
        }
    }
    let mut row = 0;
    let first_rows = totals.map(|total| (row, row += total).0);
    pool.for_each(tables.chunks_mut(32).zip(counts.chunks(32)), |_, (tables, counts)| {
        for (table, earlier) in tables.iter_mut().zip(counts) {
            for [offset @ .., byte] in table {
                let first = first_rows[usize::from(*byte)] + earlier[usize::from(*byte)];
                *offset = u32::from_le_bytes(*offset).wrapping_add(first).to_le_bytes();
            }
        }
    });
    Links { words, table: Slots(tables.as_flattened()) }
}

/// Assigns the bytes of one page to slots. The offsets are still relative to each byte's first
/// occurrence in the page.
struct SlotAllocator<'a> {
    /// The next word for each byte. A multiple of [`SLOT`] means that the byte needs a new slot.
    next: [u16; 256],
    table: &'a mut [Slot; SLOTS],
    /// The capacity of the slots opened so far, for each byte and in total.
    counts: &'a mut [u32; 256],
    opened: usize,
}

impl SlotAllocator<'_> {
    #[inline(always)]
    fn allocate(&mut self, byte: u8) -> u16 {
        let mut word = self.next[usize::from(byte)];
        if usize::from(word).is_multiple_of(SLOT) {
            word = self.open_slot(byte);
        }
        self.next[usize::from(byte)] = word + 1;
        word
    }

    #[cold]
    fn open_slot(&mut self, byte: u8) -> u16 {
        let (word, count) = (self.opened, &mut self.counts[usize::from(byte)]);
        let [a, b, c, d] = count.wrapping_sub(word as u32).to_le_bytes();
        self.table[word / SLOT] = [a, b, c, d, byte];
        *count += SLOT as u32;
        self.opened += SLOT;
        word as u16
    }
}

/// Fills in the words and tables of up to [`INTERLEAVED_PAGES`] pages, and counts the bytes of each.
fn fill_pages(
    column: &[u8],
    words: &mut [u16],
    tables: &mut [[Slot; SLOTS]],
    counts: &mut [[u32; 256]],
) {
    counts.fill([0; _]);
    let new_allocator = |(table, counts)| SlotAllocator { next: [0; _], table, counts, opened: 0 };
    let mut allocators: Vec<_> = tables.iter_mut().zip(counts).map(new_allocator).collect();
    if let (Some(column), Some(words), Some(allocators)) = (
        column.as_chunks::<PAGE>().0.first_chunk::<INTERLEAVED_PAGES>(),
        words.as_chunks_mut::<PAGE>().0.first_chunk_mut::<INTERLEAVED_PAGES>(),
        allocators.first_chunk_mut::<INTERLEAVED_PAGES>(),
    ) {
        for row in 0..PAGE {
            for page in 0..INTERLEAVED_PAGES {
                words[page][row] = allocators[page].allocate(column[page][row]);
            }
        }
    } else {
        let pages = column.chunks(PAGE).zip(words.chunks_mut(PAGE));
        for (allocator, (column, words)) in allocators.iter_mut().zip(pages) {
            words.iter_mut().zip(column).for_each(|(word, &byte)| *word = allocator.allocate(byte));
        }
    }
    for allocator in allocators {
        for (count, next) in allocator.counts.iter_mut().zip(allocator.next) {
            *count -= u32::from(next.wrapping_neg()) % SLOT as u32;
        }
    }
}
