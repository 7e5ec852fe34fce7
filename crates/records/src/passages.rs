//! Finds out whether a block repeats long passages, as one that holds two copies of a file does.

use foldhash::HashSet;

use crate::math::{mix, mix_bytes};

/// A sample of the passages that start with a record. They are chosen by their content, so that all the
/// copies of one are chosen or none is.
#[derive(Default)]
pub(crate) struct Passages {
    distinct: HashSet<u64>,
    count: usize,
    /// The end of the last one.
    end: usize,
}

impl Passages {
    const LENGTH: usize = 2048;

    #[inline]
    pub(crate) fn offer(&mut self, block: &[u8], start: usize) {
        let Some(passage) =
            block[start..].first_chunk::<{ Self::LENGTH }>().filter(|_| start >= self.end)
        else {
            return;
        };
        let words = passage.as_chunks().0;
        if [1, 3, 6, 10, 15]
            .iter()
            .fold(0, |hash, &word| mix(hash, u64::from_le_bytes(words[word])))
            >> 59
            == 0
        {
            self.distinct.insert(mix_bytes(0, passage));
            (self.count, self.end) = (self.count + 1, start + Self::LENGTH / 8);
        }
    }

    /// Whether over a quarter of them are copies.
    pub(crate) fn are_repeated(&self) -> bool {
        self.distinct.len() * 4 < self.count * 3
    }
}
