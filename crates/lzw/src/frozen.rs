//! Encodes with a table that is full.
//!
//! The processor cannot predict where a string ends, and a mispredicted branch costs more than the
//! lookups. A table that no longer changes can be turned into a finite automaton, whose state is
//! the code of the string matched so far. That runs without branches.
//!
//! Each step still depends on the one before. So a chunk is cut into lanes that are walked at the
//! same time, each from a guessed state. A second walk from the true state soon reaches the same
//! state as the guessed walk, and from there on the guess is right.

use std::hint::select_unpredictable;

use codec::BitWriter;

use crate::options::Layout;

const LANES: usize = 4;

/// For each byte, a row that maps a string's code to that of the string plus the byte, or to 0.
struct Automaton {
    rows: Vec<u16>,
    row_length: usize,
}

impl Automaton {
    #[inline]
    fn step(&self, state: u16, byte: u8) -> u16 {
        let longer = self.rows[usize::from(byte) * self.row_length + usize::from(state)];
        select_unpredictable(longer == 0, byte.into(), longer)
    }

    /// Fills `states` with the state after each byte of `chunk`.
    fn walk(&self, start: u16, chunk: &[u8], states: &mut [u16]) {
        let length = chunk.len() / LANES;
        let mut guessed = [start; LANES];
        for index in 0..length {
            for (lane, state) in guessed.iter_mut().enumerate() {
                *state = self.step(*state, chunk[lane * length + index]);
                states[lane * length + index] = *state;
            }
        }
        // The few bytes past the last lane have no guess.
        for lane in 1..=LANES {
            let end = if lane < LANES { (lane + 1) * length } else { chunk.len() };
            let mut state = states[..lane * length].last().copied().unwrap_or(start);
            for index in lane * length..end {
                state = self.step(state, chunk[index]);
                if std::mem::replace(&mut states[index], state) == state && lane < LANES {
                    break;
                }
            }
        }
    }
}

pub(crate) struct Frozen {
    automaton: Automaton,
    layout: Layout,
    /// A chunk's states, and then its codes.
    scratch: Vec<u16>,
}

impl Frozen {
    /// The rows take 512 bytes for each code, so wider codes than this would need too much memory.
    pub const WIDEST: u32 = 14;

    /// Each entry is a string's code, a byte, and the code of the two together.
    pub fn new(layout: Layout, entries: impl Iterator<Item = (u16, u8, u16)>) -> Self {
        // One cache line more keeps the rows from competing for the same cache sets.
        let row_length = (1 << layout.width) + 32;
        let mut rows = vec![0; 256 * row_length];
        for (shorter, byte, code) in entries {
            rows[usize::from(byte) * row_length + usize::from(shorter)] = code;
        }
        Self { automaton: Automaton { rows, row_length }, layout, scratch: Vec::new() }
    }

    /// Codes `chunk`, which follows the string `known`. Returns the string at its end, and the
    /// codes that were written.
    pub fn extend(&mut self, mut known: u16, chunk: &[u8], bits: &mut BitWriter) -> (u16, &[u16]) {
        let Layout { width, letters, .. } = self.layout;
        self.scratch.resize(chunk.len(), 0);
        let scratch = &mut self.scratch[..];
        self.automaton.walk(known, chunk, scratch);
        let mut count = 0;
        for index in 0..scratch.len() {
            // A string has ended where the next state is a single byte.
            let next = scratch[index];
            scratch[count] = std::mem::replace(&mut known, next);
            count += usize::from(usize::from(next) < letters);
        }
        let mut write = |codes: &[u16]| {
            let joined = codes.iter().fold(0, |joined, &code| joined << width | u64::from(code));
            bits.write(joined, codes.len() as u32 * width);
        };
        let codes = &scratch[..count];
        let (groups, rest) = codes.as_chunks::<{ (BitWriter::MAX_BITS / Self::WIDEST) as usize }>();
        groups.iter().for_each(|group| write(group));
        write(rest);
        (known, codes)
    }
}
