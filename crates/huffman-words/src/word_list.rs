//! The table's words as one string of bytes.
//!
//! A byte below 32 starts a word, and says how many leading bytes it shares with the word before.
//! Its other bytes follow. Words are listed by rank, so the list of the top N is the start of the
//! list of all.

use std::ops::Range;

use crate::vocabulary::Word;
use crate::{Error, Result};

/// Bytes below this start a word.
const MARKERS: u8 = 32;

/// The bytes that add `words[rank]` to the list.
pub(crate) fn entry<'a>(words: &[Word<'a>], rank: usize) -> impl Iterator<Item = u8> + 'a {
    let (word, before) =
        (words[rank].bytes, words[..rank].last().map_or(&[][..], |word| word.bytes));
    let pairs = word.iter().zip(before).take(usize::from(MARKERS) - 1);
    let shared = pairs.take_while(|(ours, theirs)| ours == theirs).count();
    std::iter::once(shared as u8).chain(word[shared..].iter().copied())
}

/// Rebuilds the words from the list, a byte at a time.
#[derive(Default)]
pub(crate) struct Parser {
    /// The words, end to end.
    pub pool: Vec<u8>,
    pub words: Vec<Range<usize>>,
}

impl Parser {
    pub fn push(&mut self, byte: u8) -> Result<()> {
        if byte < MARKERS {
            self.check_last()?;
            let (before, start) = (self.words.last().cloned().unwrap_or_default(), self.pool.len());
            if usize::from(byte) > before.len() {
                let message = format!("a word shares {byte} bytes with one of {}", before.len());
                return Err(Error::corrupt(message).with_value(byte.into()));
            }
            self.pool.extend_from_within(before.start..before.start + usize::from(byte));
            self.words.push(start..self.pool.len());
        } else {
            let stray = || Error::corrupt("the word list starts inside a word");
            self.words.last_mut().ok_or_else(stray)?.end += 1;
            self.pool.push(byte);
        }
        Ok(())
    }

    /// Fails if the last word so far is empty.
    pub fn check_last(&self) -> Result<()> {
        match self.words.last() {
            Some(word) if word.is_empty() => {
                Err(Error::corrupt("the word list holds an empty word"))
            }
            _ => Ok(()),
        }
    }
}
