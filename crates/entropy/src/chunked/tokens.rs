//! The two streams of a coded part: Huffman codes, and the plain bits that go with them.

use codec::{BitReader, BitWriter, Error, Result, varint};

use crate::PART;
use crate::fast::codes::{Finder, LONGEST};
use crate::fast::symbol::Symbol;

/// The contexts of runs come first.
pub(super) const RUN_CONTEXTS: usize = 114;
/// Then those of counts, one for each width that the count before can have.
pub(super) const CONTEXTS: usize = RUN_CONTEXTS + 32;

/// A chunk or a list of counts that only waits for its Huffman tables.
#[derive(Debug, Default)]
pub struct Draft {
    /// Each symbol, plus 256 times its context.
    pub(super) cells: Vec<u16>,
    pub(super) plain: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Drafter {
    cells: Vec<u16>,
    pub(super) plain: BitWriter,
}

impl Drafter {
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

/// Reads what a [`Drafter`] was given.
pub(super) struct Tokens<'a> {
    finder: &'a Finder<CONTEXTS>,
    codes: BitReader<&'a [u8]>,
    plain: BitReader<&'a [u8]>,
}

impl<'a> Tokens<'a> {
    #[inline(always)]
    pub(super) fn new(finder: &'a Finder<CONTEXTS>, mut coded: &'a [u8]) -> Result<Self> {
        let plain = BitReader::new(varint::take_string(&mut coded, PART)?);
        Ok(Self { finder, codes: BitReader::new(coded), plain })
    }

    #[inline(always)]
    pub(super) fn symbol(&mut self, context: usize) -> Result<Symbol> {
        self.codes.refill()?;
        let (symbol, length) = self.finder.find(context, self.codes.peek(LONGEST))?;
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
