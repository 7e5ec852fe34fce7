//! The fast coder, which writes one static Huffman code per run. The table is chosen by *trends*:
//! moving averages of recent ranks and run lengths.
//!
//! There are three streams: the tables, the codes, and the plain (uncoded) bits that give a run's
//! offset within its symbol's classes. The runs are coded in segments, each with tables of its own.
//! Switching among Huffman tables is bzip2's idea, but here the earlier runs choose the table, so
//! no selectors are stored.
//!
//! Invariant: the trends depend only on runs already coded, and carry over from segment to segment.

pub(crate) mod bits;
pub(crate) mod codes;
pub(crate) mod symbol;

use blocks::Pool;
use codec::{BitWriter, Error, Result};
use simd::Simd;

use crate::method::Method;
use crate::range::{Decoder, Encoder, RangeCoder};
use crate::ranks::{self, Queue, Ranked, Run};
use crate::runs::{RunEnds, RunWriter};
use bits::Bits;
use codes::{
    CodeLengthModel, DecodeTables, MAX_CODE_LENGTH, canonical_codes, choose_lengths, write_codes,
};
use symbol::{CONTEXTS, Symbol, Trends};

/// About the most runs that the encoder puts in a segment. Longer ones spread the cost of their
/// tables; shorter ones follow the data and take less memory.
const SEGMENT: usize = 1 << 19;
/// The fewest runs in any segment but the last, so that a crafted stream cannot make a decoder
/// spend its time building tables.
const SHORTEST_SEGMENT: u32 = 1 << 16;

pub(crate) struct Fast;

impl Method for Fast {
    const NUMBER: u8 = 1;
    const NAME: &str = "fast";

    fn encode(_: &Pool, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
        simd::dispatch!(|simd| encode(simd, column, output))
    }

    fn decode(_: &Pool, input: &[u8], column: &mut [u8]) -> Result<()> {
        simd::dispatch!(|simd| decode(simd, input, column))
    }
}

#[inline(always)]
fn encode(simd: impl Simd, column: &[u8], output: &mut Vec<u8>) -> Result<()> {
    let ranked = Ranked::new(simd, column)?;
    let mut ranks = ranked.ranks();
    let segment_len = ranks.len() / ranks.len().div_ceil(SEGMENT);
    let mut segment = Segment { cells: Vec::new(), counts: crate::boxed([0; 256]) };
    let (mut tables, mut codes, mut plain) = (Vec::new(), BitWriter::new(), BitWriter::new());
    let (mut table_coder, mut code_length_model) =
        (Encoder::new(&mut tables), CodeLengthModel::new());
    let mut byte_trends = [0; 256];
    let mut trends = Trends::new(&mut byte_trends);
    let (mut scanner, mut start) = (RunEnds::new(column), 0);
    while let Some(ends) = scanner.next_batch(simd) {
        let filled = segment.cells.len();
        segment.cells.resize(filled + ends.len(), 0);
        for ((&end, cell), rank) in ends.iter().zip(&mut segment.cells[filled..]).zip(&mut ranks) {
            let (byte, run) = (column[end as usize], Run { rank, length: end + 1 - start });
            let (context, symbol) = (trends.context(byte), Symbol::of(run));
            *cell = (context as u16) << 8 | u16::from(symbol.0);
            plain.write(symbol.plain_bits(run), symbol.plain_bit_count());
            trends.record(byte, symbol);
            start = end + 1;
        }
        let is_due = segment.cells.len() >= segment_len && ranks.len() > segment_len / 2;
        if is_due || ranks.len() == 0 {
            segment.flush(simd, &mut code_length_model, &mut table_coder, &mut codes)?;
        }
    }
    table_coder.finish();
    ranked.write(&[&tables, &codes.finish(), &plain.finish()], output);
    Ok(())
}

/// Runs that are buffered until their Huffman tables are chosen.
struct Segment {
    /// Each run's context, times 256, plus its symbol.
    cells: Vec<u16>,
    counts: Box<[[u32; 256]; CONTEXTS]>,
}

impl Segment {
    #[inline(always)]
    fn flush(
        &mut self,
        simd: impl Simd,
        code_length_model: &mut CodeLengthModel,
        tables: &mut Encoder,
        output: &mut BitWriter,
    ) -> Result<()> {
        tables.wide_bits(self.cells.len() as u32, 32);
        // Counting in a loop of its own is quicker, since the next run need not wait for a count.
        let counts = self.counts.as_flattened_mut();
        self.cells.iter().for_each(|&cell| counts[usize::from(cell) % (CONTEXTS * 256)] += 1);
        // The counts are overwritten with the packed codes.
        for counts in self.counts.iter_mut() {
            let mut lengths = choose_lengths(counts);
            code_length_model.code(simd, tables, &mut lengths);
            for code in canonical_codes(&lengths)? {
                counts[usize::from(code.symbol)] = code.packed();
            }
        }
        let codes = self.counts.as_flattened();
        let mut writer = std::mem::take(output);
        write_codes(&mut writer, &self.cells, |cell| codes[cell % (CONTEXTS * 256)]);
        *output = writer;
        self.cells.clear();
        self.counts.fill([0; 256]);
        Ok(())
    }
}

#[inline(always)]
fn decode(simd: impl Simd, input: &[u8], column: &mut [u8]) -> Result<()> {
    let (order, [tables, codes, plain]) = ranks::split(input)?;
    let (mut tables, mut codes, mut plain) =
        (Decoder::new(tables), Bits::new(codes), Bits::new(plain));
    let (mut code_length_model, mut decode_tables) =
        (CodeLengthModel::new(), DecodeTables::<CONTEXTS>::new());
    let mut byte_trends = [0; 256];
    let mut trends = Trends::new(&mut byte_trends);
    let mut tail = [0; _];
    let (mut queue, mut writer) = (Queue::new(simd, order, &mut tail), RunWriter::new(column));
    while !writer.is_full() {
        let runs = tables.wide_bits(0, 32);
        for context in 0..CONTEXTS {
            let mut lengths = [0; 256];
            code_length_model.code(simd, &mut tables, &mut lengths);
            decode_tables.set(context, &lengths)?;
        }
        for _ in 0..runs {
            let byte = queue.front();
            let (symbol, length) =
                decode_tables.find(trends.context(byte), codes.peek(MAX_CODE_LENGTH))?;
            codes.skip(length);
            let run = symbol.run(plain.take(symbol.plain_bit_count()));
            trends.record(byte, symbol);
            queue.send_back(run.rank);
            writer.write(byte, run.length)?;
        }
        if runs < SHORTEST_SEGMENT && !writer.is_full() {
            return Err(Error::corrupt(format!("a segment of only {runs} runs is not the last")));
        }
    }
    tables.finish().and(codes.finish()).and(plain.finish())
}
