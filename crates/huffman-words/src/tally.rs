//! The counts that would be coded with the top N words, kept up to date as N grows.

use crate::shape::{ByteCounts, Group, Kind, Shape};
use crate::vocabulary::Vocabulary;
use crate::{VERSION_BITS, gamma, word_list};

#[derive(Clone)]
pub(crate) struct Tally<'a> {
    vocabulary: &'a Vocabulary<'a>,
    /// N, the number of words in the table.
    pub top: usize,
    /// The bytes of the text that are left to code as bytes.
    pub text_bytes: ByteCounts,
    /// The bytes of the word list.
    pub list_bytes: ByteCounts,
    pub list_length: u64,
    /// The top words, heaviest first.
    word_groups: Vec<Group>,
}

impl<'a> Tally<'a> {
    /// The tally with no words.
    pub fn new(vocabulary: &'a Vocabulary) -> Self {
        let mut text_bytes = [0; _];
        vocabulary.text.iter().for_each(|&byte| text_bytes[usize::from(byte)] += 1);
        let (list_bytes, word_groups) = ([0; _], Vec::new());
        Self { vocabulary, top: 0, text_bytes, list_bytes, list_length: 0, word_groups }
    }

    /// Takes in the next word by rank.
    pub fn add_word(&mut self) {
        let word = &self.vocabulary.words[self.top];
        let weight = u64::from(word.count);
        word.bytes.iter().for_each(|&byte| self.text_bytes[usize::from(byte)] -= weight);
        self.text_bytes[usize::from(b' ')] -= u64::from(word.joins);
        for byte in word_list::entry(&self.vocabulary.words, self.top) {
            self.list_bytes[usize::from(byte)] += 1;
            self.list_length += 1;
        }
        match self.word_groups.last_mut() {
            Some(group) if group.weight == weight => group.size += 1,
            _ => self.word_groups.push(Group { weight, size: 1, kind: Kind::Word }),
        }
        self.top += 1;
    }

    pub fn text_shape(&self) -> Shape {
        Shape::new(&self.text_bytes, &self.word_groups)
    }

    pub fn list_shape(&self) -> Shape {
        Shape::new(&self.list_bytes, &[])
    }

    /// The exact size of the stream, in bits.
    pub fn size(&self) -> u64 {
        let header = u64::from(VERSION_BITS) + gamma::length(self.vocabulary.text.len() as u64);
        let list = gamma::length(self.list_length) + self.list_shape().size();
        header + list + self.text_shape().size()
    }
}
