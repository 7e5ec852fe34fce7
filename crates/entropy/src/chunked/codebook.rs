//! The Huffman tables that all parts of a column share, and how they are stored.
//!
//! A search reads the tables of every block, so they are stored in a form that is quick to read:
//! each code length as its difference from the one in the table before.

use codec::{BitReader, BitWriter, Error, Result, varint};

use super::tokens::{CONTEXTS, Draft, Tokens};
use crate::fast::codes::{
    DecodeTables, Lengths, MAX_CODE_LENGTH, canonical_codes, choose_lengths, write_codes,
};

const PART: &str = "a Huffman table";

/// Neighbouring contexts share a table until it serves this many symbols.
const MIN_SYMBOLS_PER_TABLE: u32 = 1000;

/// An unused symbol counts as longer than any code, which keeps the differences small.
const UNUSED: u8 = MAX_CODE_LENGTH as u8 + 1;

/// Codes drafts with tables that were chosen for them.
#[derive(Debug)]
pub struct Encoder {
    /// For each cell of a draft, its code times 256, plus the code's length.
    codes: Vec<u32>,
    tables: Vec<u8>,
}

impl Encoder {
    /// Chooses the tables. Only these drafts can then be coded.
    pub fn new<'a>(drafts: impl IntoIterator<Item = &'a Draft>) -> Self {
        let mut counts = vec![[0u32; 256]; CONTEXTS];
        for draft in drafts {
            let cells = counts.as_flattened_mut();
            draft.cells.iter().for_each(|&cell| cells[usize::from(cell)] += 1);
        }
        let (mut codes, mut tables, mut last) = (Vec::new(), BitWriter::new(), [0; 256]);
        let mut rest = &counts[..];
        while !rest.is_empty() {
            let (group_len, pooled) = take_group(&mut rest);
            let lengths = choose_lengths(&pooled);
            write_number(&mut tables, group_len as u32 - 1);
            write_lengths(&mut tables, &lengths, &last);
            let mut table = [0; 256];
            for code in canonical_codes(&lengths).expect("Huffman's lengths fit") {
                table[usize::from(code.symbol)] = code.packed();
            }
            (0..group_len).for_each(|_| codes.extend(table));
            last = lengths;
        }
        Self { codes, tables: tables.finish() }
    }

    /// The tables, as [`Decoder::new`] takes them.
    pub fn tables(&self) -> &[u8] {
        &self.tables
    }

    /// The coded form of `draft`.
    pub fn encode(&self, draft: &Draft) -> Vec<u8> {
        let mut coded = Vec::with_capacity(draft.plain.len() + draft.cells.len());
        varint::push_string(&mut coded, &draft.plain);
        let mut writer = BitWriter::appending_to(coded);
        write_codes(&mut writer, &draft.cells, |cell| self.codes[cell]);
        writer.finish()
    }
}

/// Takes the contexts that share the next table. Returns their number and their summed counts.
fn take_group(contexts: &mut &[[u32; 256]]) -> (usize, [u32; 256]) {
    let (mut group_len, mut pooled) = (0, [0; 256]);
    while pooled.iter().sum::<u32>() < MIN_SYMBOLS_PER_TABLE
        && let Some(counts) = contexts.split_off_first()
    {
        pooled.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        group_len += 1;
    }
    (group_len, pooled)
}

/// Decodes any part of one column.
pub struct Decoder(DecodeTables<CONTEXTS>);

impl Decoder {
    /// Reads the tables.
    ///
    /// # Errors
    /// If they are damaged.
    pub fn new(tables: &[u8]) -> Result<Self> {
        let (mut reader, mut decode_tables) = (BitReader::new(tables), DecodeTables::new());
        let (mut context, mut lengths) = (0, [0; 256]);
        while context < CONTEXTS {
            let end = context + 1 + read_number(&mut reader)? as usize;
            if end > CONTEXTS {
                return Err(Error::corrupt("there are more Huffman tables than contexts"));
            }
            read_lengths(&mut reader, &mut lengths)?;
            (context..end).try_for_each(|context| decode_tables.set(context, &lengths))?;
            context = end;
        }
        reader.expect_end().map(|()| Self(decode_tables))
    }

    #[inline(always)]
    pub(super) fn tokens<'a>(&'a self, coded: &'a [u8]) -> Result<Tokens<'a>> {
        Tokens::new(&self.0, coded)
    }
}

/// A table is sixteen rows of sixteen lengths, and the unused symbols that end a row are left out.
fn write_lengths(writer: &mut BitWriter, lengths: &Lengths, last: &Lengths) {
    for (row, last) in lengths.chunks(16).zip(last.chunks(16)) {
        write_change(writer, used(last), used(row));
        for (&length, &last) in row.iter().zip(last).take(used(row).into()) {
            write_change(writer, stored_length(last), stored_length(length));
        }
    }
}

/// Replaces the last table's `lengths` by the next one's.
fn read_lengths(reader: &mut BitReader<&[u8]>, lengths: &mut Lengths) -> Result<()> {
    for row in lengths.chunks_mut(16) {
        let count = read_change(reader, used(row))?;
        let (stored, unused) = row.split_at_mut(count.into());
        for length in stored {
            *length = read_change(reader, stored_length(*length))? % UNUSED;
        }
        unused.fill(0);
    }
    Ok(())
}

fn used(row: &[u8]) -> u8 {
    row.iter().rposition(|&length| length > 0).map_or(0, |last| last as u8 + 1)
}

fn stored_length(length: u8) -> u8 {
    if length == 0 { UNUSED } else { length }
}

fn write_change(writer: &mut BitWriter, old: u8, new: u8) {
    write_number(writer, varint::zigzag(i64::from(new) - i64::from(old)) as u32);
}

/// The new value, which is from 0 to 16.
#[inline(always)]
fn read_change(reader: &mut BitReader<&[u8]>, old: u8) -> Result<u8> {
    match i64::from(old) + varint::unzigzag(read_number(reader)?) {
        new @ 0..=16 => Ok(new as u8),
        _ => Err(Error::corrupt("a Huffman table has a length that is out of range")),
    }
}

/// Writes `number + 1` in Elias's gamma code.
fn write_number(writer: &mut BitWriter, number: u32) {
    writer.write(u64::from(number) + 1, 2 * (number + 1).ilog2() + 1);
}

#[inline(always)]
fn read_number(reader: &mut BitReader<&[u8]>) -> Result<u64> {
    reader.refill()?;
    let zeros = (reader.peek(8) as u8).leading_zeros();
    if zeros == 8 {
        return Err(Error::corrupt("a Huffman table has a number that is out of range"));
    }
    Ok(reader.read(2 * zeros + 1, PART)? - 1)
}
