//! The two streams of a coded part: Huffman codes, and the plain bits that go with them.

use codec::{BitWriter, Result, varint};

use crate::PART;
use crate::fast::bits::Bits;
use crate::fast::codes::{DecodeTables, MAX_CODE_LENGTH};
use crate::fast::symbol::Symbol;

/// The contexts of runs come first.
pub(super) const RUN_CONTEXTS: usize = 114;
/// They are followed by the contexts of counts, one for each width that the previous count can
/// have.
pub(super) const CONTEXTS: usize = RUN_CONTEXTS + 32;

/// A chunk or a list of counts as symbols and plain bits, ready to be coded once the Huffman tables
/// are chosen.
#[derive(Debug, Default)]
pub struct Draft {
    /// Each symbol, plus 256 times its context.
    pub(super) cells: Vec<u16>,
    pub(super) plain: Vec<u8>,
}

#[derive(Default)]
pub(super) struct DraftBuilder {
    cells: Vec<u16>,
    pub(super) plain: BitWriter,
}

impl DraftBuilder {
    pub(super) fn with_capacity(symbols: usize) -> Self {
        Self { cells: Vec::with_capacity(symbols), plain: BitWriter::new() }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, context: usize, symbol: Symbol) {
        self.cells.push((context as u16) << 8 | u16::from(symbol.0));
    }

    pub(super) fn finish(self) -> Draft {
        Draft { cells: self.cells, plain: self.plain.finish() }
    }
}

/// Reads what a [`DraftBuilder`] was given.
pub(super) struct Tokens<'a> {
    decode_tables: &'a DecodeTables<CONTEXTS>,
    codes: Bits<'a>,
    plain: Bits<'a>,
}

impl<'a> Tokens<'a> {
    #[inline(always)]
    pub(super) fn new(
        decode_tables: &'a DecodeTables<CONTEXTS>,
        mut coded: &'a [u8],
    ) -> Result<Self> {
        let plain = Bits::new(varint::take_string(&mut coded, PART)?);
        Ok(Self { decode_tables, codes: Bits::new(coded), plain })
    }

    #[inline(always)]
    pub(super) fn symbol(&mut self, context: usize) -> Result<Symbol> {
        let (symbol, length) =
            self.decode_tables.find(context, self.codes.peek(MAX_CODE_LENGTH))?;
        self.codes.skip(length);
        Ok(symbol)
    }

    #[inline(always)]
    pub(super) fn plain_bits(&mut self, count: u32) -> u64 {
        self.plain.take(count)
    }

    #[inline(always)]
    pub(super) fn finish(self) -> Result<()> {
        self.codes.finish().and(self.plain.finish())
    }
}
