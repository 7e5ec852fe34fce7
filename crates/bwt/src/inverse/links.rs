//! The last-to-first (LF) mapping (Burrows and Wheeler, 1994), as *links*. Each row has one word,
//! so that a step of a walk is one random read. A small table turns that word into a byte and the
//! next row.
//!
//! Invariant: exactly one row links to each row, so a walk always comes back to where it began.

use bytemuck::Pod;

/// The table that decodes one kind of link word.
pub(super) trait Table: Copy + Sync {
    type Word: Pod + Eq + Send + Sync;

    /// A value that no link has. It replaces the words of the rows at which walks stop.
    const MARKED: Self::Word;

    /// The byte before the rotation in `row`, and the row of the rotation that begins with it.
    fn look_up(self, row: u32, word: Self::Word) -> (u8, u32);

    /// Prefetches the word of `row`, into the cache level that suits this kind of link.
    fn prefetch(words: &[Self::Word], row: u32);
}

pub(super) struct Links<'a, T: Table> {
    pub(super) words: &'a mut [T::Word],
    pub(super) table: T,
}

impl<T: Table> Links<'_, T> {
    pub(super) fn walker(&self) -> Walker<'_, T> {
        Walker { words: self.words, table: self.table }
    }

    /// Whether the column is made of runs of `copies` equal bytes, as that of a periodic block is.
    pub(super) fn repeats_each_byte(&self, copies: usize) -> bool {
        let byte = |row: usize| self.table.look_up(row as u32, self.words[row]).0;
        (0..self.words.len()).step_by(copies).all(|first| {
            let expected = byte(first);
            (first..first + copies).all(|row| byte(row) == expected)
        })
    }
}

/// Follows links. Each step prefetches the word for the next one, so that the number of loads in
/// flight is limited by the number of walks, and not by the processor's out-of-order window.
#[derive(Clone, Copy)]
pub(super) struct Walker<'a, T: Table> {
    pub(super) words: &'a [T::Word],
    table: T,
}

impl<T: Table> Walker<'_, T> {
    #[inline(always)]
    pub(super) fn follow(self, row: u32, word: T::Word) -> (u8, u32) {
        let (byte, previous) = self.table.look_up(row, word);
        T::prefetch(self.words, previous);
        (byte, previous)
    }

    #[inline(always)]
    pub(super) fn step_back(self, row: u32) -> (u8, u32) {
        self.follow(row, self.words[row as usize])
    }

    /// The textbook inverse, with a single walk. Puts the cycle through `row` at the end of `text`
    /// and returns its length, if it fits.
    pub(super) fn walk_cycle(self, row: u32, text: &mut [u8]) -> Option<usize> {
        let mut current = row;
        let is_back = |byte: &mut u8| {
            (*byte, current) = self.table.look_up(current, self.words[current as usize]);
            current == row
        };
        text.iter_mut().rev().position(is_back).map(|earlier| earlier + 1)
    }
}
