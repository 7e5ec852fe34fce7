//! Finds the number of words that gives the smallest stream, from counts alone.
//!
//! No code beats the entropy, and the entropy is cheap to update as words join the table. That
//! gives a lower bound, or *floor*, on the size for each number of words N. The exact size is
//! computed only for an N whose floor lies below the best size so far, so the result is still the
//! true minimum.

use crate::shape::ByteCounts;
use crate::tally::Tally;
use crate::vocabulary::Vocabulary;
use crate::word_list;

/// A floor is a sum of many rounded terms. This margin keeps it a true lower bound on every
/// machine.
const SAFETY: f64 = 1.0 - 1e-6;

/// The lowest N among those whose streams have the fewest bits.
pub(crate) fn best_top(vocabulary: &Vocabulary, no_words: &Tally) -> usize {
    let floors = floors(vocabulary, no_words.clone());
    let likely = (0..floors.len()).min_by_key(|&top| floors[top]).unwrap_or(0);
    let mut tally = no_words.clone();
    (0..likely).for_each(|_| tally.add_word());
    let mut best = (tally.size(), likely);

    let mut tally = no_words.clone();
    for (top, &floor) in floors.iter().enumerate() {
        if floor <= best.0 {
            (tally.top..top).for_each(|_| tally.add_word());
            best = best.min((tally.size(), top));
        }
    }
    best.1
}

/// For each N, a number of bits that the stream cannot be under.
fn floors(vocabulary: &Vocabulary, mut tally: Tally) -> Vec<u64> {
    let (mut text, mut list) = (Entropy::new(&tally.text_bytes), Entropy::new(&tally.list_bytes));
    let mut floors = vec![(text.floor() * SAFETY) as u64];
    for (rank, word) in vocabulary.words.iter().enumerate() {
        tally.add_word();
        text.add_word(word.count.into());
        for &byte in word.bytes.iter().chain(b" ") {
            text.update(byte, &tally.text_bytes);
        }
        word_list::entry(&vocabulary.words, rank)
            .for_each(|byte| list.update(byte, &tally.list_bytes));
        floors.push(((text.floor() + list.floor()) * SAFETY) as u64);
    }
    floors
}

/// The entropy of a changing set of counts: `total * log(total)` minus the sum of
/// `count * log(count)`.
struct Entropy {
    /// Each byte's count and term.
    bytes: [(u64, f64); 256],
    distinct_bytes: u64,
    total: u64,
    terms: f64,
}

fn term(count: u64) -> f64 {
    count as f64 * (count.max(1) as f64).log2()
}

impl Entropy {
    fn new(counts: &ByteCounts) -> Self {
        let mut entropy = Self { bytes: [(0, 0.0); _], distinct_bytes: 0, total: 0, terms: 0.0 };
        (0..=u8::MAX).for_each(|byte| entropy.update(byte, counts));
        entropy
    }

    fn update(&mut self, byte: u8, counts: &ByteCounts) {
        let (new, (old, old_term)) = (counts[usize::from(byte)], self.bytes[usize::from(byte)]);
        if new != old {
            let new_term = term(new);
            self.bytes[usize::from(byte)] = (new, new_term);
            self.distinct_bytes = self.distinct_bytes + u64::from(new > 0) - u64::from(old > 0);
            self.total = self.total + new - old;
            self.terms += new_term - old_term;
        }
    }

    fn add_word(&mut self, count: u64) {
        self.total += count;
        self.terms += term(count);
    }

    /// The fewest bits for the symbols, and for naming the bytes in the code's description.
    fn floor(&self) -> f64 {
        term(self.total) - self.terms + (8 * self.distinct_bytes) as f64
    }
}
