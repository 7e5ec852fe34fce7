//! The Huffman tables that all parts of a column share, and how they are stored.
//!
//! A search reads the tables of every block, so they are stored in a form that is quick to read:
//! each code length as its difference from the one in the table before.

use codec::{BitReader, BitWriter, Error, Result, varint};

use super::tokens::{CONTEXTS, Draft, Tokens};
use crate::fast::codes::{Finder, LONGEST, Lengths, canonical_codes, choose_lengths};

const PART: &str = "a Huffman table";

/// Neighbouring contexts share a table until it serves this many symbols.
const FEWEST_FOR_TABLE: u32 = 1000;

/// An unused symbol counts as longer than any code, which keeps the differences small.
const UNUSED: u8 = LONGEST as u8 + 1;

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
            let (sharers, pooled) = take_sharers(&mut rest);
            let lengths = choose_lengths(&pooled);
            write_number(&mut tables, sharers as u32 - 1);
            write_lengths(&mut tables, &lengths, &last);
            let mut table = [0; 256];
            for code in canonical_codes(&lengths).expect("Huffman's lengths fit") {
                let length = u32::from(code.length);
                table[usize::from(code.symbol)] =
                    u32::from(code.bits) >> (LONGEST - length) << 8 | length;
            }
            (0..sharers).for_each(|_| codes.extend(table));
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
        let join = |cells: &[u16]| {
            let codes = cells.iter().map(|&cell| self.codes[usize::from(cell)]);
            codes.fold((0, 0), |(bits, count), code| {
                (bits << (code & 0xff) | u64::from(code >> 8), count + (code & 0xff))
            })
        };
        let (triples, rest) = draft.cells.as_chunks::<3>();
        for (bits, count) in triples.iter().map(|triple| join(triple)).chain([join(rest)]) {
            writer.write(bits, count);
        }
        writer.finish()
    }
}

/// Takes the contexts of the next table. Returns how many they are, and their counts together.
fn take_sharers(contexts: &mut &[[u32; 256]]) -> (usize, [u32; 256]) {
    let (mut sharers, mut pooled) = (0, [0; 256]);
    while pooled.iter().sum::<u32>() < FEWEST_FOR_TABLE
        && let Some(counts) = contexts.split_off_first()
    {
        pooled.iter_mut().zip(counts).for_each(|(sum, count)| *sum += count);
        sharers += 1;
    }
    (sharers, pooled)
}

/// Decodes any part of one column.
pub struct Decoder(Finder<CONTEXTS>);

impl Decoder {
    /// Reads the tables.
    ///
    /// # Errors
    /// If they are damaged.
    pub fn new(tables: &[u8]) -> Result<Self> {
        let (mut reader, mut finder) = (BitReader::new(tables), Finder::new());
        let (mut context, mut lengths) = (0, [0; 256]);
        while context < CONTEXTS {
            let end = context + 1 + read_number(&mut reader)? as usize;
            if end > CONTEXTS {
                return Err(Error::corrupt("there are more Huffman tables than contexts"));
            }
            read_lengths(&mut reader, &mut lengths)?;
            (context..end).try_for_each(|context| finder.set(context, &lengths))?;
            context = end;
        }
        reader.expect_end().map(|()| Self(finder))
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
            write_change(writer, spelling(last), spelling(length));
        }
    }
}

/// Replaces the last table's `lengths` by the next one's.
fn read_lengths(reader: &mut BitReader<&[u8]>, lengths: &mut Lengths) -> Result<()> {
    for row in lengths.chunks_mut(16) {
        let count = read_change(reader, used(row))?;
        let (stored, unused) = row.split_at_mut(count.into());
        for length in stored {
            *length = read_change(reader, spelling(*length))? % UNUSED;
        }
        unused.fill(0);
    }
    Ok(())
}

fn used(row: &[u8]) -> u8 {
    row.iter().rposition(|&length| length > 0).map_or(0, |last| last as u8 + 1)
}

fn spelling(length: u8) -> u8 {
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
