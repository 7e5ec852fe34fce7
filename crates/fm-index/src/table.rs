//! A table of consecutive parts of the column: where each starts, and to which rows its bytes lead.
//! The header has such a table for the pages, and each page has one for its chunks.
//!
//! A row *leads* to the row of the rotation that starts one byte earlier. The `k`th occurrence of a
//! byte in the last column leads to the `k`th row that starts with that byte.

use std::array;
use std::ops::Range;

use codec::Result;
use entropy::chunked::Counts;

use crate::section::inconsistent;

/// Each list has one item more than there are entries, which says where the last entry ends.
pub(crate) struct Table {
    starts: Vec<u32>,
    /// For each byte, the row to which its next occurrence leads.
    targets: Vec<[u32; 256]>,
}

impl Table {
    /// The table of a whole column of `length` bytes.
    pub(crate) fn of_column(entries: &[Counts], length: usize) -> Result<Self> {
        let (mut first_rows, mut row) = ([0; 256], 0u64);
        for (byte, first_row) in first_rows.iter_mut().enumerate() {
            *first_row = row as u32;
            row += entries.iter().map(|counts| u64::from(counts[byte])).sum::<u64>();
        }
        if row != length as u64 || row > i32::MAX as u64 {
            return Err(inconsistent());
        }
        Ok(Self::new(0, first_rows, entries))
    }

    /// The table of the parts of one of this table's entries.
    pub(crate) fn within(&self, entry: usize, parts: &[Counts]) -> Result<Self> {
        let sum = |byte: usize| parts.iter().map(|counts| u64::from(counts[byte])).sum::<u64>();
        if array::from_fn(sum) != self.counts(entry).map(u64::from) {
            return Err(inconsistent());
        }
        Ok(Self::new(self.starts[entry], self.targets[entry], parts))
    }

    fn new(mut start: u32, mut next: [u32; 256], entries: &[Counts]) -> Self {
        let (mut starts, mut targets) = (vec![start], Vec::with_capacity(entries.len() + 1));
        targets.push(next);
        for counts in entries {
            start += counts.iter().sum::<u32>();
            next.iter_mut().zip(counts).for_each(|(target, count)| *target += count);
            starts.push(start);
            targets.push(next);
        }
        Self { starts, targets }
    }

    pub(crate) fn rows(&self, entry: usize) -> Range<u32> {
        self.starts[entry]..self.starts[entry + 1]
    }

    pub(crate) fn targets(&self, entry: usize) -> &[u32; 256] {
        &self.targets[entry]
    }

    pub(crate) fn counts(&self, entry: usize) -> Counts {
        array::from_fn(|byte| self.targets[entry + 1][byte] - self.targets[entry][byte])
    }

    /// The rows to which all occurrences of `byte` lead.
    pub(crate) fn rows_from(&self, byte: u8) -> Range<u32> {
        let byte = usize::from(byte);
        self.targets[0][byte]..self.targets[self.targets.len() - 1][byte]
    }

    /// The byte with which the rotation in `row` starts. This must be the table of a whole column.
    pub(crate) fn first_byte(&self, row: u32) -> u8 {
        (self.targets[0].partition_point(|&first| first <= row) - 1) as u8
    }

    /// The entry that holds `row`.
    #[inline]
    pub(crate) fn entry_at(&self, row: u32) -> usize {
        self.starts.partition_point(|&start| start <= row) - 1
    }

    /// The entry in which an occurrence of `byte` leads to `row`.
    pub(crate) fn entry_leading_to(&self, byte: u8, row: u32) -> usize {
        self.targets.partition_point(|targets| targets[usize::from(byte)] <= row) - 1
    }
}

/// The bytes that occur, in ascending order.
pub(crate) fn alphabet(counts: &Counts) -> Vec<u8> {
    (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] > 0).collect()
}
