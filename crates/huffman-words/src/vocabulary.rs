//! Cuts a text into words, and ranks them.

use std::collections::HashMap;
use std::ops::Range;

/// A word of the text.
pub(crate) struct Word<'a> {
    pub bytes: &'a [u8],
    pub count: u32,
    /// The number of single spaces between this word and a word of the same or a better rank. They
    /// need no code once this word joins the table.
    pub joins: u32,
}

/// A word where it occurs.
#[derive(Clone, Copy)]
pub(crate) struct Occurrence {
    pub rank: u32,
    pub start: u32,
}

pub(crate) struct Vocabulary<'a> {
    pub text: &'a [u8],
    /// The most frequent first, and those of one count in byte order.
    pub words: Vec<Word<'a>>,
    pub occurrences: Vec<Occurrence>,
}

#[inline]
fn in_word(byte: u8) -> bool {
    // Without short-circuit operators, the compiler can vectorise this.
    (byte >= 0x80) | (byte.wrapping_sub(b'0') < 10) | ((byte | 0x20).wrapping_sub(b'a') < 26)
}

/// Bit n says whether `block[n]` is part of a word.
fn word_mask(block: &[u8]) -> u64 {
    let mut flags = [0; 64];
    flags.iter_mut().zip(block).for_each(|(flag, &byte)| *flag = in_word(byte).into());
    // The product gathers the low bits of eight bytes in its top byte.
    let gather = |eight| u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rfold(0, |mask, &eight| mask << 8 | gather(eight))
}

/// Finds the words' edges 64 bytes at a time, which spares a mispredicted branch at each.
fn for_each_word(text: &[u8], mut visit: impl FnMut(Range<usize>)) {
    let mut start = None;
    for (index, block) in text.chunks(64).enumerate() {
        let mask = word_mask(block);
        let mut edges = mask ^ (mask << 1 | u64::from(start.is_some()));
        while edges != 0 {
            let edge = index * 64 + edges.trailing_zeros() as usize;
            edges &= edges - 1;
            match start.take() {
                Some(start) => visit(start..edge),
                None => start = Some(edge),
            }
        }
    }
    if let Some(start) = start {
        visit(start..text.len());
    }
}

/// The first eight bytes of a word as a number, padded with zeros, which no word holds. For a short
/// word it is the whole key, and numbers compare as the words do.
#[inline]
fn prefix(text: &[u8], word: &Range<usize>) -> u64 {
    let eight = text[word.start..].first_chunk().copied().unwrap_or_else(|| {
        std::array::from_fn(|index| text.get(word.start + index).copied().unwrap_or(0))
    });
    u64::from_be_bytes(eight) & u64::MAX << (8 * 8usize.saturating_sub(word.len()))
}

impl<'a> Vocabulary<'a> {
    /// `text` is at most [`MAX_LEN`](crate::MAX_LEN) bytes.
    pub fn new(text: &'a [u8]) -> Self {
        let mut short = HashMap::with_hasher(foldhash::fast::RandomState::default());
        let mut long = HashMap::with_hasher(foldhash::fast::RandomState::default());
        let (mut found, mut counts, mut occurrences) = (Vec::new(), Vec::new(), Vec::new());
        for_each_word(text, |word| {
            let (prefix, bytes) = (prefix(text, &word), &text[word.clone()]);
            let mut add = || {
                found.push((prefix, bytes));
                counts.push(0u32);
                found.len() as u32 - 1
            };
            let number = match bytes.len() {
                ..=8 => *short.entry(prefix).or_insert_with(&mut add),
                _ => *long.entry(bytes).or_insert_with(&mut add),
            };
            counts[number as usize] += 1;
            // Until the words are sorted, their order of appearance stands in for their rank.
            occurrences.push(Occurrence { rank: number, start: word.start as u32 });
        });
        drop((short, long));

        let mut sorted: Vec<_> = (found.into_iter().zip(counts).enumerate())
            .map(|(number, (word, count))| (std::cmp::Reverse(count), word, number))
            .collect();
        sorted.sort_unstable();
        let (mut ranks, mut words) = (vec![0; sorted.len()], Vec::with_capacity(sorted.len()));
        for (count, (_, bytes), number) in sorted {
            ranks[number] = words.len() as u32;
            words.push(Word { bytes, count: count.0, joins: 0 });
        }
        occurrences.iter_mut().for_each(|word| word.rank = ranks[word.rank as usize]);
        let mut vocabulary = Self { text, words, occurrences };
        vocabulary.count_joins();
        vocabulary
    }

    fn count_joins(&mut self) {
        for [left, right] in self.occurrences.array_windows() {
            let end = left.start as usize + self.words[left.rank as usize].bytes.len();
            let joined = (end + 1 == right.start as usize) & (self.text[end] == b' ');
            self.words[left.rank.max(right.rank) as usize].joins += u32::from(joined);
        }
    }
}
