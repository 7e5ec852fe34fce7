//! The fields between a block's magic and its coded symbols.

use super::huffman::Table;
use super::input::Input;
use crate::Result;
use crate::format::{FEWEST_TABLES, LONGEST_CODE, MOST_SYMBOLS, MOST_TABLES, SelectorList};
use crate::trace::Label;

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
}

impl Header {
    pub(super) fn read(&mut self, input: &mut Input) -> Result<()> {
        self.crc = input.field(32, Label::BlockCrc)? as u32;
        self.is_randomised = input.field(1, Label::Randomised)? == 1;
        self.row = input.field(24, Label::Row)? as u32;
        self.read_used(input)?;
        let tables = input.field(3, Label::TableCount)?;
        if !(FEWEST_TABLES..=MOST_TABLES).contains(&(tables as usize)) {
            return Err(input.corrupt(format!("the table count {tables} is not 2 to 6"), tables));
        }
        self.read_selectors(input, tables as u32)?;
        self.tables.clear();
        let mut lengths = [0; MOST_SYMBOLS];
        let lengths = &mut lengths[..self.used.len() + 2];
        for table in 0..tables {
            read_lengths(input, Label::CodeLengths(table as u8), lengths)?;
            self.tables.push(Table::new(lengths, self.selectors.len()));
        }
        Ok(())
    }

    fn read_used(&mut self, input: &mut Input) -> Result<()> {
        let members = |map: u64| (0..16u8).filter(move |bit| map << bit & 0x8000 != 0);
        self.used.clear();
        for range in members(input.field(16, Label::UsedRanges)?) {
            let map = input.field(16, Label::UsedBytes(range * 16))?;
            self.used.extend(members(map).map(|bit| range * 16 + bit));
        }
        if self.used.is_empty() {
            return Err(input.corrupt("the block uses no byte values".into(), 0));
        }
        Ok(())
    }

    /// Each selector is a move-to-front rank, in unary.
    fn read_selectors(&mut self, input: &mut Input, tables: u32) -> Result<()> {
        let count = input.field(15, Label::SelectorCount)?;
        if count == 0 {
            return Err(input.corrupt("the block has no selectors".into(), 0));
        }
        let start = input.position();
        let mut list = SelectorList::new();
        self.selectors.resize(count as usize, 0);
        for selector in &mut self.selectors {
            let rank = input.parse(Label::Selectors, |word| {
                let ones = word.leading_ones();
                (ones, tables.min(ones + 1))
            })?;
            if rank >= tables {
                let message = format!("a selector names none of the {tables} tables");
                return Err(input.corrupt(message, tables.into()));
            }
            *selector = list.promote(rank);
        }
        input.report(Label::Selectors, start, count);
        Ok(())
    }
}

/// Each length is the one before, changed by steps: `10` up, `11` down, `0` done.
fn read_lengths(input: &mut Input, label: Label, lengths: &mut [u8]) -> Result<()> {
    let start = input.position();
    let mut current = input.bits(5, label)?;
    for length in lengths.iter_mut() {
        loop {
            if !(1..=LONGEST_CODE as u64).contains(&current) {
                let message = format!("the code length {current} is not 1 to {LONGEST_CODE}");
                return Err(input.corrupt(message, current));
            }
            match input.parse(label, |word| (word >> 62, 1 + (word >> 63) as u32))? {
                0b10 => current += 1,
                0b11 => current -= 1,
                _ => break,
            }
        }
        *length = current as u8;
    }
    input.report(label, start, lengths.len() as u64);
    Ok(())
}
