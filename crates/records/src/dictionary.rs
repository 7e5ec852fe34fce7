//! Numbers the distinct strings of a column in the order in which they first appear.

use std::ops::Range;

use simd::machine::prefetch;

use crate::math::{mix, mix_bytes};

/// A string in a text.
#[derive(Clone, Copy)]
pub(crate) struct Entry {
    /// The string itself if it has at most 8 bytes, and otherwise its hash.
    word: u64,
    start: u32,
    length: u32,
}

impl Entry {
    #[inline(always)]
    pub(crate) fn new(text: &[u8], range: Range<usize>) -> Self {
        let (string, length) = (&text[range.clone()], range.len() as u32);
        let word = match text[range.start..].first_chunk() {
            _ if length > 8 => mix_bytes(0, string),
            Some(&word) => u64::from_le_bytes(word) & !u64::MAX.unbounded_shl(8 * length),
            None => string.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
        };
        Self { word, start: range.start as u32, length }
    }

    fn get(self, text: &[u8]) -> &[u8] {
        &text[self.start as usize..][..self.length as usize]
    }
}

/// The strings are ranges of one text, which the caller keeps.
#[derive(Default)]
pub(crate) struct Dictionary {
    entries: Vec<Entry>,
    /// A hash table with linear probing, of entries' numbers plus one.
    slots: Vec<u32>,
    /// The number of entries at which the table grows.
    capacity: usize,
}

impl Dictionary {
    /// The most memory that an entry takes, with its share of the hash table.
    pub(crate) const ENTRY_SIZE: usize = 28;

    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn get<'a>(&self, text: &'a [u8], id: usize) -> &'a [u8] {
        self.entries[id].get(text)
    }

    /// The number of the string at `range`, which is added if it is new.
    pub(crate) fn insert(&mut self, text: &[u8], range: Range<usize>) -> u32 {
        self.find_or_add(text, Entry::new(text, range))
    }

    /// Appends the number of each string of `batch` to `ids`. The table is too large for the cache, so
    /// all their places are fetched before the first is needed.
    pub(crate) fn insert_all(&mut self, text: &[u8], batch: &[Entry], ids: &mut Vec<u32>) {
        if self.slots.len() > 1 << 10 {
            batch.iter().for_each(|entry| prefetch(&self.slots, self.place(entry.word)));
            for entry in batch {
                prefetch(
                    &self.entries,
                    self.slots[self.place(entry.word)].saturating_sub(1) as usize,
                );
            }
        }
        ids.extend(batch.iter().map(|&entry| self.find_or_add(text, entry)));
    }

    #[inline(always)]
    fn find_or_add(&mut self, text: &[u8], wanted: Entry) -> u32 {
        let Entry { word, length, .. } = wanted;
        if self.entries.len() >= self.capacity {
            self.grow();
        }
        let mut place = self.place(word);
        while let Some(id) = self.slots[place].checked_sub(1) {
            let entry = self.entries[id as usize];
            if (entry.word, entry.length) == (word, length)
                && (length <= 8 || entry.get(text) == wanted.get(text))
            {
                return id;
            }
            place = (place + 1) & (self.slots.len() - 1);
        }
        self.entries.push(wanted);
        self.slots[place] = self.entries.len() as u32;
        self.slots[place] - 1
    }

    /// Frees the hash table. It is built again if another string is inserted.
    pub(crate) fn shrink(&mut self) {
        (self.slots, self.capacity) = (Vec::new(), 0);
    }

    #[inline(always)]
    fn place(&self, word: u64) -> usize {
        (mix(0, word ^ word >> 31) >> (64 - self.slots.len().trailing_zeros())) as usize
    }

    #[cold]
    fn grow(&mut self) {
        // A short table is kept sparser, because a second probe is a branch that the processor
        // cannot predict.
        let is_short = self.entries.len() < 1 << 12;
        self.capacity =
            self.entries.len().max(4).next_power_of_two() * if is_short { 4 } else { 2 };
        self.slots = vec![0; self.capacity * if is_short { 4 } else { 2 }];
        for (number, entry) in (1..).zip(&self.entries) {
            let mut place = self.place(entry.word);
            while self.slots[place] != 0 {
                place = (place + 1) & (self.slots.len() - 1);
            }
            self.slots[place] = number;
        }
    }
}
