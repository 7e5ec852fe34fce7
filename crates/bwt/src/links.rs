//! The last-to-first mapping, at one word per row, so that a step of a walk is one cache miss.
//!
//! The column is cut into groups, and each group into quarters. A row's word holds its byte, its
//! quarter, and how often that byte came earlier in the quarter. A small table adds what the
//! earlier quarters and the smaller bytes account for. So any block length fits, and the column is
//! read only once.

use codec::machine::{prefetch, prefetch_far};

const GROUP_BITS: u32 = 23;
/// Quarters are counted side by side, so that a run of one byte is not one chain of additions.
const QUARTERS: usize = 4;
/// The low bits of a word, which are its quarter and its byte.
const KEY_BITS: u32 = 10;
const KEYS: usize = 1 << KEY_BITS;

/// No row has this word, since a quarter is too short for its count.
pub(crate) const NO_LINK: u32 = u32::MAX;

/// The steps that a walk takes between visits to its output.
pub(crate) const TILE_STEPS: usize = 256;

/// Where a walk collects bytes, backwards. It is an odd number of cache lines long, so that those
/// of many walks do not compete for one cache set.
pub(crate) type Tile = [u8; TILE_STEPS + 64];

pub(crate) struct Links<'a> {
    pub(crate) words: &'a mut [u32],
    /// For each group and key, the row that the key's first occurrence there leads to.
    bases: Vec<[u32; KEYS]>,
}

impl<'a> Links<'a> {
    /// Four megabytes of words: about what one core can count on in a shared cache.
    pub(crate) const MOST_NEAR: usize = 1 << 20;

    /// `words` is as long as `column`, which is not empty.
    pub(crate) fn new(column: &[u8], words: &'a mut [u32]) -> Self {
        let groups = column.chunks(1 << GROUP_BITS).zip(words.chunks_mut(1 << GROUP_BITS));
        let mut bases: Vec<_> = groups.map(|(column, words)| count_group(column, words)).collect();
        let mut row = 0;
        for byte in 0..256 {
            for base in bases.as_flattened_mut()[byte..].iter_mut().step_by(256) {
                row += std::mem::replace(base, row);
            }
        }
        Self { words, bases }
    }

    /// Whether the words are likely to be found in the processor's last cache.
    pub(crate) fn are_near(&self) -> bool {
        self.words.len() <= Self::MOST_NEAR
    }

    /// `NEAR` may be true only if the links [`are_near`](Self::are_near).
    pub(crate) fn walker<const NEAR: bool>(&self) -> Walker<'_, NEAR> {
        Walker { words: self.words, first_bases: &self.bases[0], bases: &self.bases }
    }

    /// Whether the column is made of runs of `copies` equal bytes, as that of a periodic block is.
    pub(crate) fn repeats_each_byte(&self, copies: usize) -> bool {
        let differences = |run: &[u32]| run.iter().fold(0, |bits, word| bits | word ^ run[0]);
        self.words.chunks(copies).all(|run| differences(run) as u8 == 0)
    }
}

/// Follows links. A step prefetches the word of the next, so that the loads under way are limited
/// by the number of walks and not by how far the processor looks ahead. Near links are all in one
/// group, which saves a few instructions.
#[derive(Clone, Copy)]
pub(crate) struct Walker<'a, const NEAR: bool> {
    pub(crate) words: &'a [u32],
    first_bases: &'a [u32; KEYS],
    bases: &'a [[u32; KEYS]],
}

impl<const NEAR: bool> Walker<'_, NEAR> {
    /// Given a row and its word: the byte before that rotation, and the row of the rotation that
    /// begins with it.
    #[inline(always)]
    pub(crate) fn follow(self, row: u32, word: u32) -> (u8, u32) {
        let bases = if NEAR { self.first_bases } else { &self.bases[row as usize >> GROUP_BITS] };
        let previous = bases[word as usize % KEYS] + (word >> KEY_BITS);
        if NEAR {
            prefetch(self.words, previous as usize);
        } else {
            prefetch_far(self.words, previous as usize);
        }
        (word as u8, previous)
    }

    #[inline(always)]
    pub(crate) fn step_back(self, row: u32) -> (u8, u32) {
        self.follow(row, self.words[row as usize])
    }
}

/// Fills in a group's words, and returns how often each key occurs.
fn count_group(column: &[u8], words: &mut [u32]) -> [u32; KEYS] {
    const BATCH: usize = 4;
    let mut next_words: [u32; KEYS] = std::array::from_fn(|key| key as u32);
    let mut take = |quarter: usize, byte: u8| {
        let next = &mut next_words[quarter * 256 + usize::from(byte)];
        std::mem::replace(next, *next + KEYS as u32)
    };
    // An odd number of 64s keeps the quarters in different cache sets.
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
