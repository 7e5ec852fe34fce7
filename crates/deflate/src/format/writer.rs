//! Writes blocks exactly as they are described. It makes no choice of its own.

use super::block::*;
use super::codes::{self, Code};

pub(crate) struct Writer<'a> {
    bytes: &'a mut Vec<u8>,
    /// The bits that do not yet fill a byte. They are dropped with the writer.
    pending: u64,
    pending_count: u32,
}

impl<'a> Writer<'a> {
    pub(crate) fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { bytes, pending: 0, pending_count: 0 }
    }

    /// The length of the vector that is written to.
    pub(crate) fn size(&self) -> usize {
        self.bytes.len()
    }

    /// Writes a `value` of up to 48 bits.
    #[inline(always)]
    pub(crate) fn bits(&mut self, value: u64, count: u32) {
        self.pending |= value << self.pending_count;
        self.pending_count += count;
        let (size, whole) = (self.bytes.len(), self.pending_count / 8);
        self.bytes.extend_from_slice(&self.pending.to_le_bytes());
        self.bytes.truncate(size + whole as usize);
        self.pending >>= 8 * whole;
        self.pending_count %= 8;
    }

    /// Fills the current byte, if one has been started, with the low bits of `padding`.
    pub(crate) fn pad(&mut self, padding: u8) {
        let count = self.pending_count.wrapping_neg() % 8;
        self.bits(u64::from(padding) & ((1 << count) - 1), count);
    }

    /// Writes `block`, whose tokens stand for `content`.
    pub(crate) fn block(&mut self, block: &Block, content: &[u8]) {
        if block.has_start {
            self.bits(block.is_final.into(), 1);
            match &block.coding {
                Coding::Stored { padding } => return self.stored(*padding, content),
                Coding::Fixed => self.bits(1, 2),
                Coding::Dynamic(header) => self.header(header),
            }
        }
        let [literals, distances] = codes::lengths_of(&block.coding).map(code_table);
        let mut position = 0;
        for token in &block.tokens {
            if token.is_literal() {
                self.code(literals[usize::from(content[position])]);
            } else {
                let (length, length_bits) = spell(&literals, token.length_symbol());
                let (distance, distance_bits) = spell(&distances, token.distance_symbol());
                self.bits(length | distance << length_bits, length_bits + distance_bits);
            }
            position += token.length();
        }
        if block.has_end {
            self.code(literals[END_OF_BLOCK]);
        }
    }

    fn stored(&mut self, padding: u8, content: &[u8]) {
        self.bits(0, 2);
        self.pad(padding);
        let length = content.len() as u64;
        self.bits(length | (length ^ 0xffff) << 16, 32);
        self.bytes.extend_from_slice(content);
    }

    fn header(&mut self, header: &Header) {
        self.bits(2, 2);
        self.bits((header.literals.len() - END_OF_BLOCK - 1) as u64, 5);
        self.bits(header.distances.len() as u64 - 1, 5);
        self.bits(header.run_lengths.len() as u64 - 4, 4);
        let mut by_symbol = [0; RUN_SYMBOLS];
        for (&length, symbol) in header.run_lengths.iter().zip(RUN_ORDER) {
            self.bits(length.into(), 3);
            by_symbol[symbol] = length;
        }
        let codes = code_table(&by_symbol);
        for run in &header.runs {
            self.code(codes[usize::from(run.symbol)]);
            self.bits(run.extra.into(), run.extra_bits());
        }
    }

    #[inline(always)]
    fn code(&mut self, code: Code) {
        self.bits(code.bits.into(), code.length.into());
    }
}

type CodeTable = [Code; 288];

fn code_table(lengths: &[u8]) -> CodeTable {
    let mut table = [Code::default(); _];
    table.iter_mut().zip(codes::assign(lengths)).for_each(|(slot, code)| *slot = code);
    table
}

/// A symbol's code followed by its extra bits, and their number.
#[inline(always)]
fn spell(codes: &CodeTable, symbol: Symbol) -> (u64, u32) {
    let Code { bits, length } = codes[symbol.number];
    (u64::from(bits) | (symbol.extra as u64) << length, u32::from(length) + symbol.extra_bits)
}
