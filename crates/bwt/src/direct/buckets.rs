//! Distributes the B* rotations into buckets by their first two bytes. This is a counting sort
//! (Seward, 1954), in which each thread has a part of the text and a table of its own.
//!
//! Invariant: a B*'s second byte is greater than its first.

use std::ops::Range;

use blocks::Pool;
use simd::machine::prefetch;

use super::bstars::BStars;
use super::rows::share;
use crate::sharing;

const PAIRS: usize = 1 << 16;

/// Up to this length, two passes by single bytes are quicker than clearing and reading a table.
const LONGEST_WITHOUT_TABLE: usize = 16 << 10;

/// A processor may delay loads until it knows the addresses of all earlier stores. So the loops
/// that scatter compute this many destinations first, and then store to them.
pub(super) const SCATTERED: usize = 8;

/// Where the B*s that begin with two bytes lie in the list of all.
#[derive(Clone, Copy)]
pub(super) struct Bucket {
    pub(super) first: u8,
    pub(super) second: u8,
    start: u32,
    end: u32,
}

impl Bucket {
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// The words that [`distribute`] needs in addition to one for each byte of the text.
pub(super) fn extra_space(length: usize) -> usize {
    if length <= LONGEST_WITHOUT_TABLE { 0 } else { PAIRS }
}

/// Lists the positions of the B*s at the front of `space`, and returns the buckets that hold any.
pub(super) fn distribute(
    pool: &Pool,
    text: &[u8],
    bstars: &BStars,
    space: &mut [u32],
) -> Vec<Bucket> {
    let (list, free) = space.split_at_mut(bstars.count());
    if text.len() <= LONGEST_WITHOUT_TABLE {
        return sort_pairs(text, bstars, list, free);
    }
    let (buckets, tables) = count_with_tables(pool, text, bstars, free);
    let (parts, list) = (tables.len(), share(list));
    pool.for_each(tables, |part, cursors| {
        let mut take = |pair: usize| {
            let cursor = &mut cursors[pair];
            std::mem::replace(cursor, *cursor + 1) as usize
        };
        bstars.for_each_batch(part, parts, |positions| {
            let (eights, rest) = positions.as_chunks::<SCATTERED>();
            for eight in eights {
                let places = eight.map(|position| pair(text, position)).map(&mut take);
                for (place, &position) in places.into_iter().zip(eight) {
                    // There are more buckets than streams that the processor can follow.
                    prefetch(list.0, place + 16);
                    list.set(place, position);
                }
            }
            rest.iter().for_each(|&position| list.set(take(pair(text, position)), position));
        });
    });
    buckets
}

/// Returns the same buckets as [`distribute`], without making the list. `free` is as long as the
/// space behind the list would be.
pub(super) fn count(pool: &Pool, text: &[u8], bstars: &BStars, free: &mut [u32]) -> Vec<Bucket> {
    if text.len() <= LONGEST_WITHOUT_TABLE {
        let (list, free) = free.split_at_mut(bstars.count());
        sort_pairs(text, bstars, list, free)
    } else {
        count_with_tables(pool, text, bstars, free).0
    }
}

/// Returns the buckets, and for each part of the text a table of where its first B* of each pair
/// belongs.
fn count_with_tables<'a>(
    pool: &Pool,
    text: &[u8],
    bstars: &BStars,
    free: &'a mut [u32],
) -> (Vec<Bucket>, &'a mut [[u32; PAIRS]]) {
    let parts = sharing::parts(pool, text.len());
    let tables = &mut free.as_chunks_mut::<PAIRS>().0[..parts];
    pool.for_each(&mut *tables, |part, counts| {
        counts.fill(0);
        bstars.for_each_batch(part, parts, |positions| {
            let (eights, rest) = positions.as_chunks::<SCATTERED>();
            for eight in eights {
                eight
                    .map(|position| pair(text, position))
                    .into_iter()
                    .for_each(|pair| counts[pair] += 1);
            }
            rest.iter().for_each(|&position| counts[pair(text, position)] += 1);
        });
    });
    let mut buckets: Vec<Bucket> = Vec::new();
    // One table after the other, since the same pair of all tables would compete for a cache set.
    for first in bstars.alphabet() {
        let pairs = first * 256 + first + 1..(first + 1) * 256;
        let mut cursors = [0; 256];
        let cursors = &mut cursors[first + 1..];
        for table in tables.iter() {
            cursors
                .iter_mut()
                .zip(&table[pairs.clone()])
                .for_each(|(total, count)| *total += count);
        }
        let mut end = buckets.last().map_or(0, |bucket| bucket.end);
        for (second, cursor) in (first + 1..).zip(cursors.iter_mut()) {
            let start = end;
            end += std::mem::replace(cursor, start);
            if start < end {
                buckets.push(Bucket { first: first as u8, second: second as u8, start, end });
            }
        }
        for table in tables.iter_mut() {
            for (count, cursor) in table[pairs.clone()].iter_mut().zip(cursors.iter_mut()) {
                *cursor += std::mem::replace(count, *cursor);
            }
        }
    }
    (buckets, tables)
}

/// A radix sort of words that hold a pair in their high half and its position in the low half.
fn sort_pairs(text: &[u8], bstars: &BStars, list: &mut [u32], free: &mut [u32]) -> Vec<Bucket> {
    let mut counts = [[0_u16; 256]; 2];
    let mut words = list.iter_mut();
    bstars.for_each_batch(0, 1, |positions| {
        for (&position, word) in positions.iter().zip(&mut words) {
            let pair = pair(text, position);
            counts[0][pair % 256] += 1;
            counts[1][pair / 256] += 1;
            *word = (pair as u32) << 16 | position;
        }
    });
    let spare = &mut free[..list.len()];
    distribute_by_byte(list, 16, &mut counts[0], spare);
    distribute_by_byte(spare, 24, &mut counts[1], list);

    // Every word overwrites its bucket, and only a bucket's last word advances the count. That
    // needs no branch.
    let mut buckets = vec![Bucket { first: 0, second: 0, start: 0, end: 0 }; list.len()];
    let (mut count, mut start) = (0, 0);
    for index in 0..list.len() {
        let (word, end) = (list[index], index as u32 + 1);
        let [first, second, ..] = word.to_be_bytes();
        buckets[count] = Bucket { first, second, start, end };
        let is_last = list.get(index + 1).is_none_or(|next| next >> 16 != word >> 16);
        count += usize::from(is_last);
        start = std::hint::select_unpredictable(is_last, end, start);
        list[index] = word & 0xffff;
    }
    buckets.truncate(count);
    buckets
}

fn distribute_by_byte(from: &[u32], shift: u32, counts: &mut [u16; 256], to: &mut [u32]) {
    let mut end = 0;
    counts.iter_mut().for_each(|count| end += std::mem::replace(count, end));
    for &word in from {
        let cursor = &mut counts[usize::from((word >> shift) as u8)];
        to[usize::from(std::mem::replace(cursor, *cursor + 1))] = word;
    }
}

#[inline(always)]
fn pair(text: &[u8], position: u32) -> usize {
    let bytes = &text[position as usize..position as usize + 2];
    u16::from_be_bytes([bytes[0], bytes[1]]).into()
}
