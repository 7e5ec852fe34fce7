//! Decodes one block, from the bits after its magic number to bytes that have passed their CRC.

use bwt::{Inverse, Row};
use codec::{Error, Result};
use simd::Simd;

use super::header::Header;
use super::huffman::{Ending, GROUP_ROOM, Table};
use super::input::{Halt, Input, check_crc};
use super::output::Block;
use super::randomised;
use super::ranks::{Overflow, Ranks};
use crate::field::Label;
use crate::format::{GROUP, LARGEST_BLOCK, MAGIC_BITS};

/// How many groups are decoded before their symbols are expanded. A batch stays in the cache.
const BATCH: usize = 32;

/// The factor by which a small block's length is first estimated. Text has one to three bytes for
/// each symbol.
const BYTES_PER_SYMBOL: usize = 8;

/// Decodes blocks as their bits arrive, keeping its working memory between them.
pub(crate) struct BlockDecoder {
    /// The position of the block's magic.
    pub(super) start: u64,
    /// The most packed bytes that the block may have.
    pub(super) capacity: usize,
    /// Whether the block has been decoded to bytes, even if they failed their CRC.
    pub(super) has_output: bool,
    header: Header,
    ranks: Ranks,
    /// How many groups have been expanded. The first `count` of `symbols` come after those.
    expanded: usize,
    symbols: [u16; BATCH * GROUP + GROUP_ROOM],
    count: usize,
    inverse: Inverse,
}

impl Default for BlockDecoder {
    fn default() -> Self {
        Self {
            start: 0,
            capacity: 0,
            has_output: false,
            header: Header::default(),
            ranks: Ranks::new(&[]),
            expanded: 0,
            symbols: [0; _],
            count: 0,
            inverse: Inverse::default(),
        }
    }
}

impl BlockDecoder {
    /// Decodes a block of any level, starting just after its magic number. Returns where it ends,
    /// if it is valid and `input` holds all of it.
    pub(crate) fn decode_whole(&mut self, input: &mut Input, block: &mut Block) -> Option<u64> {
        self.begin(input, LARGEST_BLOCK);
        self.resume(input, block).ok().map(|()| input.position())
    }

    /// Gets ready for the block whose magic has just been read.
    pub(super) fn begin(&mut self, input: &Input, capacity: usize) {
        self.start = input.position() - u64::from(MAGIC_BITS);
        (self.capacity, self.expanded, self.count) = (capacity, 0, 0);
        self.has_output = false;
        self.header.begin();
    }

    /// Reads on to the end of the block. After a failure `block` holds unchecked bytes.
    pub(super) fn resume(&mut self, input: &mut Input, block: &mut Block) -> Result<(), Halt> {
        if !self.header.is_whole() {
            self.header.read(input)?;
            self.ranks = Ranks::new(&self.header.used);
            let guess = self.capacity.min(self.header.selectors.len() * GROUP * BYTES_PER_SYMBOL);
            if block.buffer.len() < guess {
                // Unlike `resize`, this touches no page that the block does not need.
                block.buffer = vec![0; guess];
            }
        }
        self.read_column(input, &mut block.buffer)?;
        Ok(self.restore(block).map_err(|error| error.at(self.start / 8))?)
    }

    fn read_column(&mut self, input: &mut Input, column: &mut Vec<u8>) -> Result<(), Halt> {
        while self.expanded < self.header.selectors.len() {
            let Self { header, symbols, count, .. } = self;
            let batch = &header.selectors[self.expanded..];
            let selectors = &batch[*count / GROUP..batch.len().min(BATCH)];
            let tables = selectors.iter().map(|&selector| &header.tables[usize::from(selector)]);
            let ending = simd::dispatch!(|simd| read_groups(simd, input, tables, symbols, count))?;
            if let Err(Overflow) = self.expand_batch(column) {
                let message =
                    format!("the block is longer than its level's {} bytes", self.capacity);
                return Err(input.corrupt(message, self.capacity as u64));
            }
            match ending {
                Ending::Full => (self.expanded, self.count) = (self.expanded + BATCH, 0),
                Ending::EndOfBlock => {
                    let symbols = self.expanded * GROUP + self.count + 1;
                    input.report(Label::Symbols, self.header.list_start, symbols as u64);
                    return Ok(());
                }
                Ending::UnassignedCode => {
                    let error = Error::corrupt("a Huffman code stands for no symbol");
                    return Err(error.at((input.position() - 1) / 8).into());
                }
            }
        }
        let count = self.header.selectors.len();
        Err(input.corrupt(format!("the block goes on after its {count} selectors"), count as u64))
    }

    /// Expands the pending symbols. A column that is shorter than the capacity grows only if they
    /// do not fit.
    fn expand_batch(&mut self, column: &mut Vec<u8>) -> Result<(), Overflow> {
        let symbols = &self.symbols[..self.count];
        while column.len() < self.capacity {
            let before = self.ranks.clone();
            if self.ranks.expand(symbols, column).is_ok() {
                return Ok(());
            }
            self.ranks = before;
            column.resize(self.capacity.min(4 * column.len()), 0);
        }
        self.ranks.expand(symbols, &mut column[..self.capacity])
    }

    fn restore(&mut self, block: &mut Block) -> Result<()> {
        let (Header { row, crc, is_randomised, .. }, length) = (&self.header, self.ranks.len());
        if *row as usize >= length {
            let message = format!("row {row} is out of range for a block of {length} bytes");
            return Err(Error::corrupt(message).with_value((*row).into()));
        }
        let packed = &mut block.buffer[..length];
        self.inverse.invert_any_column(packed, Row(*row))?;
        if *is_randomised {
            randomised::restore(packed);
        }
        let measured = block.measure(length);
        if measured.is_err() {
            // The last run lacks its count. Without its last byte it needs none.
            block.measure(length - 1)?;
        }
        self.has_output = true;
        measured?;
        check_crc(Label::BlockCrc, *crc, block.crc())
    }
}

/// Decodes one group with each of `tables`, and appends it to the first `count` of `symbols`. Stops
/// early at the end of the block or at an invalid code.
#[inline(always)]
fn read_groups<'a>(
    simd: impl Simd,
    input: &mut Input,
    tables: impl Iterator<Item = &'a Table>,
    symbols: &mut [u16],
    count: &mut usize,
) -> Result<Ending, Halt> {
    for table in tables {
        let room = symbols[*count..].first_chunk_mut().expect("a batch has room to spare");
        let group = table.decode_group(simd, input.peek(), room);
        input.claim(group.bits, Label::Symbols)?;
        *count += group.symbols;
        if group.ending != Ending::Full {
            return Ok(group.ending);
        }
    }
    Ok(Ending::Full)
}
