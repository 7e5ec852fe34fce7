//! The two streams of a coded part: Huffman codes, and the plain bits that go with them.

use codec::{BitReader, BitWriter, Error, Result, varint};

use crate::PART;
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
    codes: BitReader<&'a [u8]>,
    plain: BitReader<&'a [u8]>,
}

impl<'a> Tokens<'a> {
    #[inline(always)]
    pub(super) fn new(
        decode_tables: &'a DecodeTables<CONTEXTS>,
        mut coded: &'a [u8],
    ) -> Result<Self> {
        let plain = BitReader::new(varint::take_string(&mut coded, PART)?);
        Ok(Self { decode_tables, codes: BitReader::new(coded), plain })
    }

    #[inline(always)]
    pub(super) fn symbol(&mut self, context: usize) -> Result<Symbol> {
        self.codes.refill()?;
        let (symbol, length) =
            self.decode_tables.find(context, self.codes.peek(MAX_CODE_LENGTH))?;
        take(&mut self.codes, length).map(|_| symbol)
    }

    #[inline(always)]
    pub(super) fn plain_bits(&mut self, count: u32) -> Result<u64> {
        self.plain.refill()?;
        take(&mut self.plain, count)
    }

    #[inline(always)]
    pub(super) fn finish(self) -> Result<()> {
        self.codes.expect_end().and(self.plain.expect_end())
    }
}

/// Takes bits from a reader that has just been refilled.
#[inline(always)]
fn take(reader: &mut BitReader<&[u8]>, count: u32) -> Result<u64> {
    if count > reader.available() {
        return Err(Error::truncated(PART));
    }
    let bits = reader.peek(count);
    reader.skip(count);
    Ok(bits)
}
