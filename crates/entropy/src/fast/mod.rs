//! The fast coder: one static Huffman code per run, from a table that the trends choose.
//!
//! There are three streams: the tables, the codes, and the plain bits that place a run within its
//! symbol's classes. The runs are coded in segments, each with tables of its own.
//! Switching among Huffman tables is bzip2's idea; here the past chooses, so no selectors are sent.
//!
//! Invariant: the trends depend only on runs already coded, and run on from segment to segment.

pub(crate) mod codes;
pub(crate) mod symbol;

use blocks::Pool;
use codec::{BitReader, BitWriter, Error, Result};
use simd::Simd;

use crate::PART;
use crate::method::Method;
use crate::range::{Decoder, Encoder, RangeCoder};
use crate::ranks::{self, Queue, Ranked, Run};
use crate::runs::{RunEnds, RunWriter};
use codes::{Describer, Finder, LONGEST, canonical_codes, choose_lengths};
use symbol::{CONTEXTS, Symbol, Trends};

/// About the most runs that the encoder puts in a segment. Longer ones spread the cost of their
/// tables; shorter ones follow the data and take less memory.
const SEGMENT: usize = 1 << 19;
/// The fewest runs in any segment but the last, so that a forged stream cannot make a decoder spend
/// its time on tables.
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
    let (mut table_coder, mut describer) = (Encoder::new(&mut tables), Describer::new());
    let mut byte_trends = [0; 256];
    let mut trends = Trends::new(&mut byte_trends);
    let (mut scanner, mut start) = (RunEnds::new(column), 0);
    while let Some(ends) = scanner.next_batch(simd) {
        let filled = segment.cells.len();
        segment.cells.resize(filled + ends.len(), 0);
        for ((&end, cell), rank) in ends.iter().zip(&mut segment.cells[filled..]).zip(&mut ranks) {
            let (byte, run) = (column[end as usize], Run { rank, length: end + 1 - start });
            let (context, symbol) = (trends.context(byte), Symbol::of(run));
            segment.counts[context][usize::from(symbol.0)] += 1;
            *cell = (context as u16) << 8 | u16::from(symbol.0);
            plain.write(symbol.plain_bits(run), symbol.plain_bit_count());
            trends.record(byte, symbol);
            start = end + 1;
        }
        let is_due = segment.cells.len() >= segment_len && ranks.len() > segment_len / 2;
        if is_due || ranks.len() == 0 {
            segment.flush(simd, &mut describer, &mut table_coder, &mut codes)?;
        }
    }
    table_coder.finish();
    ranked.write(&[&tables, &codes.finish(), &plain.finish()], output);
    Ok(())
}

/// Runs that wait for their tables.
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
        describer: &mut Describer,
        tables: &mut Encoder,
        output: &mut BitWriter,
    ) -> Result<()> {
        tables.wide_bits(self.cells.len() as u32, 32);
        // The counts make way for the codes: the bits, times 256, plus the length.
        for counts in self.counts.iter_mut() {
            let mut lengths = choose_lengths(counts);
            describer.code(simd, tables, &mut lengths);
            for code in canonical_codes(&lengths)? {
                let bits = u32::from(code.bits) >> (LONGEST - u32::from(code.length));
                counts[usize::from(code.symbol)] = bits << 8 | u32::from(code.length);
            }
        }
        let codes = self.counts.as_flattened();
        let join = |cells: &[u16]| {
            let codes = cells.iter().map(|&cell| codes[usize::from(cell) % (CONTEXTS * 256)]);
            codes.fold((0, 0), |(bits, count), code| {
                (bits << (code & 0xff) | u64::from(code >> 8), count + (code & 0xff))
            })
        };
        let (triples, rest) = self.cells.as_chunks::<3>();
        let mut writer = std::mem::take(output);
        for (bits, count) in triples.iter().map(|triple| join(triple)).chain([join(rest)]) {
            writer.write(bits, count);
        }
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
        (Decoder::new(tables), BitReader::new(codes), BitReader::new(plain));
    let (mut describer, mut finder) = (Describer::new(), Finder::<CONTEXTS>::new());
    let mut byte_trends = [0; 256];
    let mut trends = Trends::new(&mut byte_trends);
    let mut tail = [0; _];
    let (mut queue, mut writer) = (Queue::new(order, &mut tail), RunWriter::new(column));
    while !writer.is_full() {
        let runs = tables.wide_bits(0, 32);
        for context in 0..CONTEXTS {
            let mut lengths = [0; 256];
            describer.code(simd, &mut tables, &mut lengths);
            finder.set(context, &lengths)?;
        }
        for _ in 0..runs {
            codes.refill()?;
            plain.refill()?;
            let byte = queue.front();
            let (symbol, length) = finder.find(trends.context(byte), codes.peek(LONGEST))?;
            if length > codes.available() || symbol.plain_bit_count() > plain.available() {
                return Err(Error::truncated(PART));
            }
            let run = symbol.run(plain.peek(symbol.plain_bit_count()));
            codes.skip(length);
            plain.skip(symbol.plain_bit_count());
            trends.record(byte, symbol);
            queue.send_back(run.rank);
            writer.write(byte, run.length)?;
        }
        if runs < SHORTEST_SEGMENT && !writer.is_full() {
            return Err(Error::corrupt(format!("a segment of only {runs} runs is not the last")));
        }
    }
    tables.finish().and(codes.expect_end()).and(plain.expect_end())
}
