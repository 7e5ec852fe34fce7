//! Decodes a group of symbols, up to three to a look-up.
//!
//! Codes are canonical: they are assigned in order of length, and then of symbol. Like bzip2, this
//! accepts lengths that leave some codes unassigned, which is an error only if such a code occurs.
//! It also accepts lengths that need more codes than exist, in which case the last symbols get
//! none.

use simd::Simd;

use super::input::Bits;
use crate::format::{GROUP, LONGEST_CODE, MOST_SYMBOLS};

/// Six tables of this width fit the first-level cache.
const INDEX_BITS: usize = 10;
const PER_ENTRY: usize = 3;

/// With fewer groups than this, filling in the look-up table takes longer than it saves.
const GROUPS_WORTH_ENTRIES: usize = 5;

/// Room for a group, and for what its last look-up writes beyond it.
pub(super) const GROUP_ROOM: usize = GROUP + PER_ENTRY + 1;

/// All the complete codes within [`INDEX_BITS`] bits. From the lowest bit up, it holds their total
/// length in 6 bits, their number in 2 bits, and a byte for each symbol. Zero means that the slow
/// path must be used.
#[derive(Clone, Copy)]
struct Entry(u32);

impl Entry {
    #[inline(always)]
    fn bits(self) -> usize {
        self.0 as usize % 64
    }

    #[inline(always)]
    fn count(self) -> usize {
        usize::from(self.0 as u8 >> 6)
    }

    #[inline(always)]
    fn symbols<S: Simd>(self, simd: S) -> [u16; PER_ENTRY + 1] {
        if S::IS_PORTABLE {
            return (self.0 >> 8).to_le_bytes().map(u16::from);
        }
        let [a, b, c, d, ..] =
            simd.load(u128::from(self.0 >> 8).to_le_bytes()).widen_low().to_array();
        [a, b, c, d]
    }
}

pub(super) struct Table {
    entries: [Entry; 1 << INDEX_BITS],
    /// The length of each symbol that entries can hold.
    lengths: [u8; 256],
    /// At `n`, where the codes of at most `n` bits end, as numbers of [`LONGEST_CODE`] bits.
    limits: [u32; LONGEST_CODE + 1],
    /// At `n`, how many codes have at most `n` bits.
    counts: [u16; LONGEST_CODE + 1],
    /// The symbols in the order of their codes.
    sorted: [u16; MOST_SYMBOLS],
    end_of_block: u16,
}

/// How a group ended.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Ending {
    Full,
    EndOfBlock,
    UnassignedCode,
}

pub(super) struct Group {
    /// The symbols written, which exclude the end of the block.
    pub(super) symbols: usize,
    pub(super) bits: usize,
    pub(super) ending: Ending,
}

impl Table {
    /// A table for a block of `groups` groups. Each length is 1 to [`LONGEST_CODE`].
    pub(super) fn new(lengths: &[u8], groups: usize) -> Self {
        let mut table = Self {
            entries: [Entry(0); _],
            lengths: std::array::from_fn(|symbol| lengths.get(symbol).copied().unwrap_or(0)),
            limits: [0; _],
            counts: [0; _],
            sorted: [0; _],
            end_of_block: lengths.len() as u16 - 1,
        };
        table.sort(lengths);
        if groups >= GROUPS_WORTH_ENTRIES {
            table.fill_entries(lengths);
        }
        table
    }

    fn sort(&mut self, lengths: &[u8]) {
        lengths.iter().for_each(|&length| self.counts[usize::from(length)] += 1);
        for length in 1..=LONGEST_CODE {
            let span = u32::from(self.counts[length]) << (LONGEST_CODE - length);
            self.limits[length] = self.limits[length - 1] + span;
            self.counts[length] += self.counts[length - 1];
        }
        let mut next = self.counts;
        for (symbol, &length) in lengths.iter().enumerate() {
            let place = &mut next[usize::from(length) - 1];
            self.sorted[usize::from(*place)] = symbol as u16;
            *place += 1;
        }
    }

    fn fill_entries(&mut self, lengths: &[u8]) {
        const TOO_LONG: u8 = INDEX_BITS as u8 + 1;
        let mut first_codes = [(0, TOO_LONG); 1 << INDEX_BITS];
        let mut start = 0;
        for &symbol in &self.sorted[..self.counts[INDEX_BITS].into()] {
            let length = lengths[usize::from(symbol)];
            let end = first_codes.len().min(start + (1 << INDEX_BITS >> length));
            if symbol < self.end_of_block.min(256) {
                first_codes[start..end].fill((symbol as u8, length));
            }
            start = end;
        }
        for (index, entry) in self.entries.iter_mut().enumerate() {
            let mut used = 0;
            for slot in 1..=PER_ENTRY {
                let (symbol, length) = first_codes[(index << used) % (1 << INDEX_BITS)];
                used += length;
                let code = u32::from(symbol) << (8 * slot) | 1 << 6 | u32::from(length);
                entry.0 += if used < TOO_LONG { code } else { 0 };
                used = used.min(TOO_LONG);
            }
        }
    }

    #[inline(always)]
    pub(super) fn decode_group(
        &self,
        simd: impl Simd,
        bits: Bits,
        symbols: &mut [u16; GROUP_ROOM],
    ) -> Group {
        let (mut count, mut at) = (0, bits.start);
        // Both words begin at bit `at`. Each load is used two look-ups later, so no look-up waits
        // for a load.
        let mut word = bits.word(at);
        let mut longer = word;
        while count < GROUP {
            let fresh = bits.word(at);
            let entry = self.entries[(word >> (64 - INDEX_BITS)) as usize];
            if entry.0 != 0 {
                symbols[count..][..=PER_ENTRY].copy_from_slice(&entry.symbols(simd));
                count += entry.count();
                at += entry.bits();
                (word, longer) = (longer << entry.bits(), fresh << entry.bits());
                continue;
            }
            let (symbol, length) = self.decode_slowly(fresh);
            at += length;
            (word, longer) = (fresh << length, fresh << length);
            let ending = match symbol {
                None => Ending::UnassignedCode,
                Some(symbol) if symbol == self.end_of_block => Ending::EndOfBlock,
                Some(symbol) => {
                    symbols[count] = symbol;
                    count += 1;
                    continue;
                }
            };
            return Group { symbols: count, bits: at - bits.start, ending };
        }
        // The last look-up may have strayed into the next group, which has another table.
        for (place, &symbol) in (GROUP..).zip(&symbols[GROUP..GROUP + PER_ENTRY - 1]) {
            at -= usize::from(self.lengths[usize::from(symbol as u8)]) * usize::from(place < count);
        }
        Group { symbols: GROUP, bits: at - bits.start, ending: Ending::Full }
    }

    /// The first symbol in `word`, and the number of bits that decide it.
    #[inline(always)]
    fn decode_slowly(&self, word: u64) -> (Option<u16>, usize) {
        let code = (word >> (64 - LONGEST_CODE)) as u32;
        let shorter = self.limits[1..].iter().map(|&limit| u32::from(limit <= code)).sum::<u32>();
        let shorter = shorter as usize;
        if shorter >= LONGEST_CODE {
            return (None, LONGEST_CODE);
        }
        let among_equals = (code - self.limits[shorter]) >> (LONGEST_CODE - 1 - shorter);
        (Some(self.sorted[usize::from(self.counts[shorter]) + among_equals as usize]), shorter + 1)
    }
}
