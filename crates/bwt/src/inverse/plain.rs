//! Links in four bytes a row: the quickest to follow while they fit in the cache.
//!
//! The column is cut into a part for each thread, and each part into quarters. A row's word holds
//! its byte, its quarter, and how often that byte came earlier in the quarter. The table adds what
//! the earlier quarters and the smaller bytes account for. So the column is read only once.
//! These are the arrays P and C of Burrows and Wheeler (1994), with the byte in the same word.
//!
//! Invariant: a quarter is too short for its count to fill the word's top bits.

use blocks::Pool;
use simd::machine::prefetch;

use super::links::{Links, Table};
use crate::scratch::Space;
use crate::sharing;

/// The longest column that gets plain links. They then take 5 MiB, which is about one core's share
/// of the last-level cache.
pub(super) const MAX_LEN: usize = 5 << 18;

/// The quarters are counted in an interleaved loop, so that a run of one byte is not a single chain
/// of dependent additions.
const QUARTERS: usize = 4;
const PART_KEYS: usize = QUARTERS * 256;

/// The low bits of a word are its *key*: its part, its quarter and its byte.
const KEY_BITS: u32 = 13;
const KEYS: usize = 1 << KEY_BITS;

/// For each key, the row that its first occurrence leads to.
#[derive(Clone, Copy)]
pub(super) struct FirstRows<'a>(&'a [u32; KEYS]);

impl Table for FirstRows<'_> {
    type Word = u32;

    const MARKED: u32 = u32::MAX;

    #[inline(always)]
    fn look_up(self, _: u32, word: u32) -> (u8, u32) {
        (word as u8, self.0[word as usize % KEYS] + (word >> KEY_BITS))
    }

    #[inline(always)]
    fn prefetch(words: &[u32], row: u32) {
        prefetch(words, row as usize);
    }
}

/// The scratch for a column of `length` bytes.
pub(super) fn space(length: usize) -> Space {
    Space { words: length + KEYS, spare: 0 }
}

/// Links the rows of `column`, which is not empty.
pub(super) fn link<'a>(
    pool: &Pool,
    column: &[u8],
    space: &'a mut [u32],
) -> Links<'a, FirstRows<'a>> {
    let (words, table) = space.split_last_chunk_mut::<KEYS>().expect("there is space");
    let parts = sharing::parts(pool, column.len()).min(KEYS / PART_KEYS);
    let length = column.len().div_ceil(parts);
    let rows = column.chunks(length).zip(words.chunks_mut(length));
    pool.for_each(rows.zip(table.as_chunks_mut().0), |part, ((column, words), counts)| {
        *counts = count_part(column, words, part * PART_KEYS);
    });
    let mut row = 0;
    for byte in 0..256 {
        for quarter in 0..parts * QUARTERS {
            row += std::mem::replace(&mut table[quarter * 256 + byte], row);
        }
    }
    Links { words, table: FirstRows(table) }
}

/// Fills in a part's words, and returns how often each key occurs.
fn count_part(column: &[u8], words: &mut [u32], first_key: usize) -> [u32; PART_KEYS] {
    const BATCH: usize = 4;
    let mut next_words: [u32; PART_KEYS] = std::array::from_fn(|key| (first_key + key) as u32);
    let mut take = |quarter: usize, byte: u8| {
        let next = &mut next_words[quarter * 256 + usize::from(byte)];
        std::mem::replace(next, *next + KEYS as u32)
    };
    // A length that is an odd multiple of 64 keeps the quarters in different cache sets.
    let length = (column.len() / QUARTERS / 64).checked_sub(1).map_or(0, |lines| lines | 1) * 64;
    let (mut column, mut words) = (column, words);
    let mut quarters: [_; QUARTERS] = std::array::from_fn(|_| {
        let bytes = column.split_off(..length).unwrap_or_default().as_chunks::<BATCH>().0;
        let words = words.split_off_mut(..length).unwrap_or_default().as_chunks_mut::<BATCH>().0;
        (&bytes[..length / BATCH], &mut words[..length / BATCH])
    });
    for batch in 0..length / BATCH {
        for (quarter, (bytes, words)) in quarters.iter_mut().enumerate() {
            words[batch] = bytes[batch].map(|byte| take(quarter, byte));
        }
    }
    for (word, &byte) in words.iter_mut().zip(column) {
        *word = take(QUARTERS - 1, byte);
    }
    next_words.map(|word| word >> KEY_BITS)
}
