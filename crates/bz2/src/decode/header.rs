//! The fields between a block's magic number and its coded symbols. Reading can stop inside any of
//! them and resume there, so it takes linear time however the input is split.

use super::huffman::Table;
use super::input::{Halt, Input};
use crate::field::Label;
use crate::format::{FEWEST_TABLES, LONGEST_CODE, MOST_TABLES, SelectorList};

/// A block's header. Its lists are reused from block to block.
#[derive(Default)]
pub(super) struct Header {
    pub(super) crc: u32,
    pub(super) is_randomised: bool,
    pub(super) row: u32,
    /// The byte values that occur, ascending.
    pub(super) used: Vec<u8>,
    /// Each names one of the tables. There may be more than the block needs.
    pub(super) selectors: Vec<u8>,
    pub(super) tables: Vec<Table>,
    /// Where the list or the symbols that are being read began.
    pub(super) list_start: u64,
    /// The field to read next, unless the header is whole.
    next: Option<Label>,
    /// A bit for each range of byte values whose map is still to come, the first range highest.
    ranges: u16,
    table_count: u32,
    selector_count: usize,
    /// The code lengths of the table that is being read. `length` is the next one, after the steps
    /// that have been read so far.
    lengths: Vec<u8>,
    length: u64,
}

impl Header {
    pub(super) fn begin(&mut self) {
        self.next = Some(Label::BlockCrc);
        self.used.clear();
        self.selectors.clear();
        self.tables.clear();
        self.lengths.clear();
    }

    pub(super) fn is_whole(&self) -> bool {
        self.next.is_none()
    }

    pub(super) fn read(&mut self, input: &mut Input) -> Result<(), Halt> {
        while let Some(label) = self.next {
            self.next = self.read_field(input, label)?;
            self.list_start = input.position();
        }
        Ok(())
    }

    /// Reads the field `label`, and returns the one after it.
    fn read_field(&mut self, input: &mut Input, label: Label) -> Result<Option<Label>, Halt> {
        Ok(Some(match label {
            Label::BlockCrc => {
                self.crc = input.field(32, label)? as u32;
                Label::Randomised
            }
            Label::Randomised => {
                self.is_randomised = input.field(1, label)? == 1;
                Label::Row
            }
            Label::Row => {
                self.row = input.field(24, label)? as u32;
                Label::UsedRanges
            }
            Label::UsedRanges => {
                self.ranges = input.field(16, label)? as u16;
                self.next_map(input)?
            }
            Label::UsedBytes(low) => {
                let map = input.field(16, label)?;
                self.used
                    .extend((0..16).filter(|bit| map << bit & 0x8000 != 0).map(|bit| low + bit));
                self.ranges ^= 0x8000 >> (low / 16);
                self.next_map(input)?
            }
            Label::TableCount => {
                let count = input.field(3, label)?;
                if !(FEWEST_TABLES..=MOST_TABLES).contains(&(count as usize)) {
                    let message = format!("the table count {count} is not 2 to 6");
                    return Err(input.corrupt(message, count));
                }
                self.table_count = count as u32;
                Label::SelectorCount
            }
            Label::SelectorCount => {
                self.selector_count = input.field(15, label)? as usize;
                if self.selector_count == 0 {
                    return Err(input.corrupt("the block has no selectors".into(), 0));
                }
                Label::Selectors
            }
            Label::Selectors => self.read_selectors(input).map(|()| Label::CodeLengths(0))?,
            Label::CodeLengths(table) if u32::from(table) < self.table_count => {
                self.read_lengths(input, label).map(|()| Label::CodeLengths(table + 1))?
            }
            _ => return Ok(None),
        }))
    }

    fn next_map(&self, input: &Input) -> Result<Label, Halt> {
        match self.ranges {
            0 if self.used.is_empty() => {
                Err(input.corrupt("the block uses no byte values".into(), 0))
            }
            0 => Ok(Label::TableCount),
            ranges => Ok(Label::UsedBytes(ranges.leading_zeros() as u8 * 16)),
        }
    }

    /// Each selector is a move-to-front rank, in unary.
    fn read_selectors(&mut self, input: &mut Input) -> Result<(), Halt> {
        let tables = self.table_count;
        while self.selectors.len() < self.selector_count {
            let rank = input.parse(Label::Selectors, |word| {
                let ones = word.leading_ones();
                (ones, tables.min(ones + 1))
            })?;
            if rank >= tables {
                let message = format!("a selector names none of the {tables} tables");
                return Err(input.corrupt(message, tables.into()));
            }
            self.selectors.push(rank as u8);
        }
        let mut list = SelectorList::new();
        self.selectors.iter_mut().for_each(|rank| *rank = list.promote((*rank).into()));
        input.report(Label::Selectors, self.list_start, self.selector_count as u64);
        Ok(())
    }

    /// Each length is the one before, changed by steps: `10` up, `11` down, `0` done.
    fn read_lengths(&mut self, input: &mut Input, label: Label) -> Result<(), Halt> {
        if input.position() == self.list_start {
            self.length = input.bits(5, label)?;
        }
        while self.lengths.len() < self.used.len() + 2 {
            if !(1..=LONGEST_CODE as u64).contains(&self.length) {
                let message = format!("the code length {} is not 1 to {LONGEST_CODE}", self.length);
                return Err(input.corrupt(message, self.length));
            }
            match input.parse(label, |word| (word >> 62, 1 + (word >> 63) as u32))? {
                0b10 => self.length += 1,
                0b11 => self.length -= 1,
                _ => self.lengths.push(self.length as u8),
            }
        }
        input.report(label, self.list_start, self.lengths.len() as u64);
        self.tables.push(Table::new(&self.lengths, self.selector_count));
        self.lengths.clear();
        Ok(())
    }
}
