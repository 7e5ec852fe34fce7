//! One block, from the bits after its magic to checked bytes.

use std::ops::Range;

use bwt::{Inverse, Row};

use super::header::Header;
use super::huffman::{Ending, GROUP_ROOM, Table};
use super::input::Input;
use super::ranks::{Overflow, Ranks};
use super::runs::{self, STEP_ROOM};
use super::{check_crc, randomised};
use crate::format::{BlockCrc, GROUP, MAGIC_BITS};
use crate::lanes::{Lanes, with_lanes};
use crate::trace::Label;
use crate::{Error, Result};

/// The groups decoded before their symbols are expanded: few enough to stay in the cache.
const BATCH: usize = 32;

/// The most original bytes held at once. A block can stand for 46 MB; one that passes this size
/// is expanded twice, once for its CRC and once, piece by piece, for the caller.
const LARGEST_PIECE: usize = 2 << 20;

/// A block whose CRC has passed, and the part of it not yet handed out.
#[derive(Default)]
pub(super) struct Block {
    packed: Vec<u8>,
    packed_len: usize,
    expanded_up_to: usize,
    piece: Vec<u8>,
    unread: Range<usize>,
    length: u64,
    crc: u32,
}

impl Block {
    /// The number of original bytes.
    pub(super) fn len(&self) -> u64 {
        self.length
    }

    pub(super) fn packed_len(&self) -> usize {
        self.packed_len
    }

    pub(super) fn crc(&self) -> u32 {
        self.crc
    }

    pub(super) fn is_spent(&self) -> bool {
        self.unread.is_empty() && self.expanded_up_to == self.packed_len
    }

    /// The next original bytes; empty only if the block is spent.
    pub(super) fn unread(&mut self) -> Result<&[u8]> {
        if self.unread.is_empty() && !self.is_spent() {
            self.expand_piece()?;
        }
        Ok(&self.piece[self.unread.clone()])
    }

    pub(super) fn consume(&mut self, count: usize) {
        self.unread.start += count.min(self.unread.len());
    }

    /// Drops whatever has not been handed out.
    pub(super) fn discard(&mut self) {
        (self.expanded_up_to, self.unread) = (self.packed_len, 0..0);
    }

    fn expand_piece(&mut self) -> Result<()> {
        let mut written = 0;
        loop {
            let packed = &self.packed[self.expanded_up_to..self.packed_len];
            let wanted = LARGEST_PIECE.min(written + packed.len() * 9 / 8 + STEP_ROOM);
            if self.piece.len() < wanted {
                self.piece.resize(wanted, 0);
            }
            let progress = runs::expand(packed, &mut self.piece[written..])?;
            self.expanded_up_to += progress.read;
            written += progress.written;
            if self.expanded_up_to == self.packed_len || self.piece.len() == LARGEST_PIECE {
                self.unread = 0..written;
                return Ok(());
            }
        }
    }

    /// Finds the length and the CRC of new packed bytes, and gets ready to hand them out.
    fn measure(&mut self) -> Result<()> {
        let mut crc = BlockCrc::new();
        (self.expanded_up_to, self.length) = (0, 0);
        while self.expanded_up_to < self.packed_len {
            self.expand_piece()?;
            crc.update(&self.piece[self.unread.clone()]);
            self.length += self.unread.len() as u64;
        }
        self.crc = crc.take();
        if self.length > self.unread.len() as u64 {
            (self.expanded_up_to, self.unread) = (0, 0..0);
        }
        Ok(())
    }
}

/// Reads blocks, keeping its working memory between them.
#[derive(Default)]
pub(super) struct BlockReader {
    header: Header,
    inverse: Inverse,
}

impl BlockReader {
    /// Reads a block of at most `capacity` packed bytes. After an error `block` holds unchecked
    /// bytes.
    pub(super) fn read(
        &mut self,
        input: &mut Input,
        capacity: usize,
        block: &mut Block,
    ) -> Result<()> {
        let offset = (input.position() - u64::from(MAGIC_BITS)) / 8;
        self.header.read(input)?;
        if block.packed.len() < capacity {
            // Unlike `resize`, this touches no page that a small block does not need.
            block.packed = vec![0; capacity];
        }
        let column = &mut block.packed[..capacity];
        block.packed_len = read_column(input, &self.header, column)?;
        self.restore(block).map_err(|error| error.at(offset))
    }

    fn restore(&mut self, block: &mut Block) -> Result<()> {
        let Header { row, crc, is_randomised, .. } = self.header;
        let (packed, length) = (&mut block.packed[..block.packed_len], block.packed_len);
        if row as usize >= length {
            let message = format!("row {row} is out of range for a block of {length} bytes");
            return Err(Error::corrupt(message).with_value(row.into()));
        }
        self.inverse.invert_any_column(packed, Row(row))?;
        if is_randomised {
            randomised::restore(packed);
        }
        block.measure()?;
        check_crc(Label::BlockCrc, crc, block.crc)
    }
}

/// Decodes the symbols into `column` and returns how much of it they fill.
fn read_column(input: &mut Input, header: &Header, column: &mut [u8]) -> Result<usize> {
    let start = input.position();
    let mut ranks = Ranks::new(&header.used);
    let mut symbols = [0; BATCH * GROUP + GROUP_ROOM];
    for (batch, selectors) in header.selectors.chunks(BATCH).enumerate() {
        let tables = selectors.iter().map(|&selector| &header.tables[usize::from(selector)]);
        let (count, ending) = with_lanes!(|lanes| read_groups(lanes, input, tables, &mut symbols))?;
        if let Err(Overflow) = ranks.expand(&symbols[..count], column) {
            let message = format!("the block is longer than its level's {} bytes", column.len());
            return Err(input.corrupt(message, column.len() as u64));
        }
        match ending {
            Ending::Full => {}
            Ending::EndOfBlock => {
                input.report(Label::Symbols, start, (batch * BATCH * GROUP + count + 1) as u64);
                return Ok(ranks.len());
            }
            Ending::UnassignedCode => {
                let error = Error::corrupt("a Huffman code stands for no symbol");
                return Err(error.at((input.position() - 1) / 8));
            }
        }
    }
    let count = header.selectors.len();
    Err(input.corrupt(format!("the block goes on after its {count} selectors"), count as u64))
}

/// Decodes a group with each table, or stops early. Returns the symbol count and the last ending.
#[inline(always)]
fn read_groups<'a>(
    lanes: impl Lanes,
    input: &mut Input,
    tables: impl Iterator<Item = &'a Table>,
    symbols: &mut [u16],
) -> Result<(usize, Ending)> {
    let mut count = 0;
    for table in tables {
        let room = symbols[count..].first_chunk_mut().expect("a batch has room to spare");
        let group = loop {
            let group = table.decode_group(lanes, input.peek(), room);
            if input.claim(group.bits, Label::Symbols)? {
                break group;
            }
        };
        count += group.symbols;
        if group.ending != Ending::Full {
            return Ok((count, group.ending));
        }
    }
    Ok((count, Ending::Full))
}
