//! Encodes with a table that is full.
//!
//! Where a string ends cannot be predicted, and a wrong guess costs more than the look-ups. A table
//! that no longer changes can be laid out as a state machine, which runs without a branch.

use std::hint::select_unpredictable;

use codec::BitWriter;

/// For each byte, a row that maps a string's code to that of the string plus the byte, or to 0.
pub(crate) struct Frozen {
    rows: Vec<u16>,
    row_length: usize,
    width: u32,
    /// The codes of the last chunk.
    codes: Vec<u16>,
}

impl Frozen {
    /// Wider codes make rows that miss the cache more often than the branch misses its guess.
    pub const WIDEST: u32 = 13;

    /// Each entry is a string's code, a byte, and the code of the two together.
    pub fn new(width: u32, entries: impl Iterator<Item = (u16, u8, u16)>) -> Self {
        // One cache line more keeps the rows from competing for the same cache sets.
        let row_length = (1 << width) + 32;
        let mut rows = vec![0; 256 * row_length];
        for (shorter, byte, code) in entries {
            rows[usize::from(byte) * row_length + usize::from(shorter)] = code;
        }
        Self { rows, row_length, width, codes: Vec::new() }
    }

    /// Codes `chunk`, which follows the string `known`. Returns the string at its end, and the
    /// codes that were written.
    pub fn extend(&mut self, known: u16, chunk: &[u8], bits: &mut BitWriter) -> (u16, &[u16]) {
        self.codes.resize(self.codes.len().max(chunk.len()), 0);
        let (mut known, mut count) = (usize::from(known), 0);
        for byte in chunk.iter().copied().map(usize::from) {
            let row = &self.rows[byte * self.row_length..];
            let longer = usize::from(row[known]);
            self.codes[count] = known as u16;
            count += usize::from(longer == 0);
            known = select_unpredictable(longer == 0, byte, longer);
        }
        let mut write = |codes: &[u16]| {
            let joined =
                codes.iter().fold(0, |joined, &code| joined << self.width | u64::from(code));
            bits.write(joined, codes.len() as u32 * self.width);
        };
        let codes = &self.codes[..count];
        let (groups, rest) = codes.as_chunks::<{ (BitWriter::MAX_BITS / Self::WIDEST) as usize }>();
        groups.iter().for_each(|group| write(group));
        write(rest);
        (known as u16, codes)
    }
}
