//! Codes one chunk: the order in which its bytes first appear, and then its runs, with the ranks of
//! [`crate::ranks`].
//!
//! Invariant: the encoder and the decoder use the same [`Model`], which knows how many of each byte
//! are left.

use codec::{BitWriter, Error, Result};
use simd::Simd;

use super::codebook::Decoder;
use super::counts::Counts;
use super::tokens::{Draft, DraftBuilder, Tokens};
use crate::fast::symbol::{Symbol, Trends};
use crate::ranks::{Queue, Run};
use crate::runs::{RunEnds, RunWriter};

/// Cuts `column` into chunks of `runs` runs. The last may have fewer.
///
/// # Panics
/// If `runs` is zero.
pub fn cut(column: &[u8], runs: usize) -> Vec<&[u8]> {
    assert!(runs > 0);
    let (mut chunks, mut start, mut to_skip) = (Vec::new(), 0, runs - 1);
    simd::dispatch!(|simd| {
        let mut scanner = RunEnds::new(column);
        while let Some(ends) = scanner.next_batch(simd) {
            while let Some(&end) = ends.get(to_skip) {
                chunks.push(&column[start..=end as usize]);
                (start, to_skip) = (end as usize + 1, to_skip + runs);
            }
            to_skip -= ends.len();
        }
    });
    chunks.extend(column.get(start..).filter(|rest| !rest.is_empty()));
    chunks
}

struct Model<'a> {
    trends: Trends<'a>,
    left: &'a mut Counts,
}

impl<'a> Model<'a> {
    /// A rare byte starts with a trend towards high ranks, and a common one towards long runs.
    fn new(left: &'a mut Counts, by_byte: &'a mut [u32; 256]) -> Self {
        for (trend, &count) in by_byte.iter_mut().zip(&*left) {
            let top = (count | 1).ilog2();
            *trend = (80 * (top.clamp(8, 16) - 8)) << 16 | (51 * (12 - top.min(11)));
        }
        Self { trends: Trends::new(by_byte), left }
    }

    /// A byte of which few are left can only have a short run, so it has contexts of its own.
    #[inline(always)]
    fn context(&self, byte: u8) -> usize {
        let ((rank, length), left) = (self.trends.levels(byte), self.left[usize::from(byte)]);
        let rank = rank.min(11);
        let when_few = 96 + 6 * (left | 1).ilog2() as usize + rank / 2;
        std::hint::select_unpredictable(left < 8, when_few, length / 2 * 12 + rank)
    }

    /// Returns how many of the byte are left after this run, or `None` if the run is too long.
    #[inline(always)]
    fn record(&mut self, byte: u8, symbol: Symbol, length: u32) -> Option<u32> {
        self.trends.record(byte, symbol);
        let left = &mut self.left[usize::from(byte)];
        *left = left.checked_sub(length)?;
        Some(*left)
    }
}

impl Draft {
    /// The draft of a chunk of less than 2^31 bytes, and the counts that its decoder needs.
    pub fn of_chunk(chunk: &[u8]) -> (Self, Counts) {
        simd::dispatch!(|simd| draft(simd, chunk))
    }
}

#[inline(always)]
fn draft(simd: impl Simd, chunk: &[u8]) -> (Draft, Counts) {
    let (mut scanner, mut ends) = (RunEnds::new(chunk), Vec::new());
    while let Some(batch) = scanner.next_batch(simd) {
        ends.extend_from_slice(batch);
    }
    let (mut counts, mut start) = ([0; 256], 0);
    let measure = |&end: &u32| {
        let (byte, length) = (chunk[end as usize], end + 1 - start);
        counts[usize::from(byte)] += length;
        start = end + 1;
        (byte, length)
    };
    let runs: Vec<_> = ends.iter().map(measure).collect();
    let mut ranks: Vec<_> = runs.iter().rev().map(|&(byte, _)| byte).collect();
    let mut list = mtf::List::new();
    list.encode(&mut ranks).expect("the list holds every byte");

    let mut builder = DraftBuilder::with_capacity(runs.len());
    write_order(&mut builder.plain, list.symbols(), &counts);
    let (mut left, mut by_byte) = (counts, [0; 256]);
    let mut model = Model::new(&mut left, &mut by_byte);
    for (&(byte, length), &rank) in runs.iter().zip(ranks.iter().rev()) {
        // The last run of a byte needs no rank, so it takes the cheapest.
        let is_last = model.left[usize::from(byte)] == length;
        let run = Run { rank: if is_last { 1 } else { rank }, length };
        let symbol = Symbol::of(run);
        builder.push(model.context(byte), symbol);
        builder.plain.write(symbol.plain_bits(run), symbol.plain_bit_count());
        model.record(byte, symbol, length);
    }
    (builder.finish(), counts)
}

impl Decoder {
    /// Fills `chunk`, whose length is the sum of `counts`.
    ///
    /// # Errors
    /// If `coded` is damaged, or does not agree with the counts.
    pub fn chunk(&self, coded: &[u8], counts: &Counts, chunk: &mut [u8]) -> Result<()> {
        let mut writer = RunWriter::new(chunk);
        self.runs(coded, counts, move |byte, length| writer.write(byte, length))
    }

    /// Calls `visit` with the byte and the length of each run of a chunk. No byte occurs more often
    /// than `counts` says, even if the chunk is damaged.
    ///
    /// # Errors
    /// Those of `visit`, and as for [`chunk`](Self::chunk).
    #[inline(always)]
    pub fn runs(
        &self,
        coded: &[u8],
        counts: &Counts,
        mut visit: impl FnMut(u8, u32) -> Result<()>,
    ) -> Result<()> {
        simd::dispatch!(|simd| {
            let mut tokens = self.tokens(coded)?;
            let order = read_order(&mut tokens, counts);
            let (mut left, mut by_byte, mut tail) = (*counts, [0; 256], [0; _]);
            let mut model = Model::new(&mut left, &mut by_byte);
            let (mut queue, mut unfinished) = (Queue::new(simd, &order, &mut tail), order.len());
            while unfinished > 0 {
                let byte = queue.front();
                let symbol = tokens.symbol(model.context(byte))?;
                let Run { mut rank, length } =
                    symbol.run(tokens.plain_bits(symbol.plain_bit_count()));
                if model.record(byte, symbol, length).ok_or_else(miscounted)? == 0 {
                    std::hint::cold_path();
                    unfinished -= 1;
                    rank = unfinished as u8;
                }
                queue.send_back(rank);
                visit(byte, length)?;
            }
            tokens.finish()
        })
    }
}

#[cold]
fn miscounted() -> Error {
    Error::corrupt("a chunk does not agree with its counts")
}

fn bytes_that_occur(counts: &Counts) -> Vec<u8> {
    (0..=u8::MAX).filter(|&byte| counts[usize::from(byte)] > 0).collect()
}

/// The width of the short codes in the truncated binary code for `choices` values, and how many of
/// them there are. The other values take one bit more.
fn short_codes(choices: usize) -> (u32, u64) {
    (choices.ilog2(), (2 << choices.ilog2()) - choices as u64)
}

/// Writes the swaps that turn the ascending list of the chunk's bytes into the start of `order`.
fn write_order(writer: &mut BitWriter, order: &[u8], counts: &Counts) {
    let mut list = bytes_that_occur(counts);
    for (place, wanted) in order[..list.len()].iter().enumerate() {
        let distance = list[place..].iter().take_while(|&byte| byte != wanted).count();
        match (short_codes(list.len() - place), distance as u64) {
            ((width, short), distance) if distance < short => writer.write(distance, width),
            ((width, short), distance) => writer.write(distance + short, width + 1),
        }
        list.swap(place, place + distance);
    }
}

#[inline(always)]
fn read_order(tokens: &mut Tokens, counts: &Counts) -> Vec<u8> {
    let mut list = bytes_that_occur(counts);
    for place in 0..list.len() {
        let (width, short) = short_codes(list.len() - place);
        let mut distance = tokens.plain_bits(width);
        if distance >= short {
            distance = 2 * distance + tokens.plain_bits(1) - short;
        }
        list.swap(place, place + distance as usize);
    }
    list
}
