//! Frequent words and characters, replaced by codes of one or two bytes.
//!
//! This shortens the text to between half and two thirds before the block sort, and leaves the
//! coder fewer symbols to predict in each word. A capitalised word becomes a flag followed by the
//! word in lowercase (Skibiński, Grabowski and Deorowicz, "Revisiting dictionary-based
//! compression", 2005). The dictionary is built for the block and appended to it, so it is
//! compressed too.

mod choice;
mod decode;
mod encode;
mod layout;
mod tokens;

use std::fmt;

use blocks::Pool;
use codec::{Error, Result};

use crate::fields::{put_count, take_count};
use crate::filter::Filter;
use crate::segments::{self, Filtered, Segments};
use crate::survey::{Aim, Survey};
use decode::Expander;
use encode::Codes;
use layout::Layout;

/// From this block length on, the filter may be used without a trial. A dictionary can lose about
/// its own size, which is negligible in such a block.
const LONG: usize = 3 << 19;

/// Replaces frequent words and characters with short codes.
///
/// With [`Aim::Speed`], it declines a block unless it shortens it by a quarter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Words(pub Aim);

pub struct Record<'a> {
    layout: Layout,
    segments: Segments<'a>,
}

impl Filter for Words {
    type Record<'a> = Record<'a>;

    fn propose(survey: &Survey) -> Vec<Self> {
        let is_sure = survey.aim == Aim::Speed && survey.block.len() >= LONG;
        let aims = is_sure.then_some(Aim::Speed).into_iter().chain([Aim::Size]);
        aims.filter(|_| survey.is_text).map(Self).collect()
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, pool: &Pool) -> Option<()> {
        let chosen = choice::choose(block, self.0)?;
        let codes = Codes::new(&chosen);
        let dictionary = codes.dictionary();
        chosen.layout.write(fields);
        segments::apply(block, &dictionary, fields, pool, |text| {
            Some(Filtered { bytes: codes.encode(text), side: Vec::new() })
        })?;
        put_count(fields, dictionary.len());
        Some(())
    }

    fn read<'a>(input: &mut &'a [u8], length: usize) -> Result<(Record<'a>, usize)> {
        let (layout, segments) = (Layout::read(input)?, Segments::read(input, length)?);
        let codes_len = segments.filtered_len();
        Ok((Record { layout, segments }, codes_len + take_count(input, length - codes_len)?))
    }

    fn undo(record: Record, block: &mut Vec<u8>, length: usize, pool: &Pool) -> Result<()> {
        let Record { layout, segments } = record;
        let expander = Expander::new(&layout, &block[segments.filtered_len()..]);
        let expander = expander.ok_or_else(|| Error::corrupt("a dictionary is malformed"))?;
        segments.undo(block, length, pool, |codes, _, text| expander.expand(codes, text))
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Layout { shorts, longs, .. } = self.layout;
        write!(f, "words, {shorts} with one-byte and {longs} with two-byte codes")
    }
}
