//! Turns the last column into symbols: move-to-front, with the runs of rank 0 written as numbers.
//!
//! Only the first byte of a run has a rank above 0, so the column is first cut into runs, and
//! move-to-front sees one byte of each.

use codec::Result;
use simd::Simd;

use crate::scan::WIDTH;

/// The digits of short runs, indexed by the run's length plus one.
const SHORT_RUNS: [[u16; 4]; 32] = {
    let mut digits = [[0; 4]; 32];
    let mut index = 0;
    while index < 32 * 4 {
        digits[index / 4][index % 4] = (index as u16 / 4) >> (index % 4) & 1;
        index += 1;
    }
    digits
};

/// A block's symbols, with the buffers that make them.
#[derive(Default)]
pub(super) struct Symbols {
    /// The byte values that occur, ascending.
    used: Vec<u8>,
    /// The byte of each run, and later its rank.
    heads: Vec<u8>,
    /// Where each run ends.
    ends: Vec<u32>,
    symbols: Vec<u16>,
    count: usize,
}

impl Symbols {
    pub(super) fn used(&self) -> &[u8] {
        &self.used
    }

    /// The number of different symbols.
    pub(super) fn alphabet(&self) -> usize {
        self.used.len() + 2
    }

    /// The symbols, including the end of the block.
    pub(super) fn as_slice(&self) -> &[u16] {
        &self.symbols[..self.count]
    }

    /// Replaces the symbols with those of `column`, which is not empty.
    pub(super) fn code(&mut self, column: &[u8]) -> Result<()> {
        if self.ends.len() < column.len() + 2 * WIDTH {
            // Unlike `resize`, this touches no page that is not needed.
            self.ends = vec![0; column.len() + 4 * WIDTH];
            self.symbols = vec![0; self.ends.len()];
        }
        let runs = simd::dispatch!(|simd| find_ends(simd, column, &mut self.ends));
        let mut is_used = [false; 256];
        self.heads.clear();
        self.heads.extend(self.ends[..runs].iter().map(|&end| {
            let head = column[end as usize - 1];
            is_used[usize::from(head)] = true;
            head
        }));
        self.used.clear();
        self.used.extend((0..=255).filter(|&byte| is_used[usize::from(byte)]));
        mtf::List::with_alphabet(&self.used)?.encode(&mut self.heads)?;
        let (ends, symbols) = (&self.ends, &mut self.symbols);
        let count = simd::dispatch!(|_| spell_runs(&self.heads, ends, symbols));
        self.symbols[count] = self.alphabet() as u16 - 1;
        self.count = count + 1;
        Ok(())
    }
}

/// Writes where each run of `column` ends, and returns their number.
#[inline(always)]
fn find_ends(simd: impl Simd, column: &[u8], ends: &mut [u32]) -> usize {
    const STEP: usize = 2 * WIDTH;
    let (mut count, mut start) = (0, 0);
    while let Some(bytes) = column[start..].first_chunk::<{ STEP + 1 }>() {
        let room = ends[count..].first_chunk_mut().expect("there is room for each byte");
        count += simd.list_ones(simd.changes(bytes), start as u32 + 1, room);
        start += STEP;
    }
    for end in start + 1..=column.len() {
        ends[count] = end as u32;
        count += usize::from(column.get(end) != Some(&column[end - 1]));
    }
    count
}

/// Writes each run as its rank and the number of its other bytes, and returns the symbol count.
#[inline(always)]
fn spell_runs(ranks: &[u8], ends: &[u32], symbols: &mut [u16]) -> usize {
    let (mut count, mut start) = (0, 0);
    let mut runs = ranks.iter().zip(ends);
    if ranks[0] == 0 {
        runs.next();
        start = ends[0];
        count = spell_zeros(start, symbols);
    }
    for (&rank, &end) in runs {
        symbols[count] = u16::from(rank) + 1;
        count += 1 + spell_zeros(end - start - 1, &mut symbols[count + 1..]);
        start = end;
    }
    count
}

/// The digits of a run of `zeros` are the bits of `zeros + 1` below its highest.
#[inline(always)]
fn spell_zeros(zeros: u32, symbols: &mut [u16]) -> usize {
    let bits = zeros as usize + 1;
    let count = bits.ilog2() as usize;
    match SHORT_RUNS.get(bits) {
        Some(digits) => symbols[..4].copy_from_slice(digits),
        None => {
            for (index, digits) in symbols[..20].as_chunks_mut().0.iter_mut().enumerate() {
                *digits = SHORT_RUNS[bits >> (4 * index) & 15];
            }
        }
    }
    count
}
