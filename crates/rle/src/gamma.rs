//! The gamma scheme: the first bit, then each bit run's length as an Elias gamma code.
//!
//! A code is the length in binary, after one zero for each digit but the first: 1 is `1`, 2 is
//! `010`, 7 is `00111`. Every code holds a 1, so the zeros that pad the last byte are not a code.

use std::io::{BufRead, BufReader, Write};
use std::sync::LazyLock;

use codec::{BitReader, BitWriter, for_each_chunk};

use crate::bit_runs::{RunWriter, edges, pieces};
use crate::step::{Run, Step};
use crate::{Error, Limit, Result};

const PART: &str = "a run's length";

#[inline]
fn code_length(run: u64) -> u32 {
    2 * run.ilog2() + 1
}

/// The runs of a byte in which at least one starts.
#[derive(Clone, Copy, Default)]
struct Split {
    /// The bits that end the run before.
    closing: u8,
    /// The codes of the runs that lie wholly inside.
    codes: u16,
    codes_length: u8,
    open: u8,
}

static SPLITS: LazyLock<[Split; 256]> = LazyLock::new(|| {
    std::array::from_fn(|edges| {
        let [closing, ref inside @ .., open] = pieces(edges)[..] else { return Split::default() };
        let mut split = Split { closing, open, ..Split::default() };
        for &run in inside {
            let length = code_length(run.into());
            split.codes = split.codes << length | u16::from(run);
            split.codes_length += length as u8;
        }
        split
    })
});

pub(crate) fn encode(input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
    let mut bits = BitWriter::new();
    let (mut previous, mut open) = (0, 0);
    for_each_chunk(input, |chunk| {
        if open == 0 {
            previous = chunk[0] >> 7;
            bits.write(previous.into(), 1);
        }
        open = encode_chunk(chunk, previous, open, &mut bits);
        previous = chunk[chunk.len() - 1];
        bits.drain(output)
    })?;
    if open > 0 {
        write_run(&mut bits, open);
    }
    Ok(output.write_all(&bits.finish())?)
}

/// Returns the length of the run that is still open.
fn encode_chunk(chunk: &[u8], mut previous: u8, mut open: u64, bits: &mut BitWriter) -> u64 {
    let splits = &*SPLITS;
    for &byte in chunk {
        let edges = edges(previous, byte);
        previous = byte;
        if edges == 0 {
            open += 8;
            continue;
        }
        let split = splits[edges];
        let run = open + u64::from(split.closing);
        let (codes, codes_length) = (u64::from(split.codes), u32::from(split.codes_length));
        if run < 1 << 20 {
            bits.write(run << codes_length | codes, code_length(run) + codes_length);
        } else {
            write_run(bits, run);
            bits.write(codes, codes_length);
        }
        open = split.open.into();
    }
    open
}

#[cold]
fn write_run(bits: &mut BitWriter, run: u64) {
    (0..code_length(run)).rev().for_each(|bit| bits.write(run.unbounded_shr(bit) & 1, 1));
}

/// The whole codes at the start of [`Batch::BITS`] bits, decoded.
#[derive(Clone, Copy, Default)]
struct Batch {
    pattern: u32,
    length: u8,
    runs: u8,
    codes_length: u8,
}

impl Batch {
    const BITS: u32 = 12;

    fn new(codes: u16) -> Self {
        let mut batch = Self::default();
        let bytes = (codes << (16 - Self::BITS)).to_be_bytes();
        let mut bits = BitReader::new(&bytes[..]);
        while let Ok(Some(run)) = read_run(&mut bits)
            && bits.bit_position() <= Self::BITS.into()
            && u64::from(batch.length) + run < u32::BITS.into()
        {
            let bit = u32::from(batch.runs % 2);
            batch.pattern = ((batch.pattern + bit) << run) - bit;
            batch.length += run as u8;
            batch.runs += 1;
            batch.codes_length = bits.bit_position() as u8;
        }
        batch
    }
}

static BATCHES: LazyLock<[Batch; 1 << Batch::BITS]> =
    LazyLock::new(|| std::array::from_fn(|codes| Batch::new(codes as u16)));

pub(crate) fn decode(input: &mut dyn BufRead, output: &mut dyn Write, limit: Limit) -> Result<()> {
    // With a concrete reader type, the compiler can inline the refills.
    let mut bits = BitReader::new(BufReader::new(input));
    let Some(first_bit) = read_first_bit(&mut bits)? else { return Ok(()) };
    let mut writer = RunWriter::new(first_bit, output, limit);
    writer.run(read_run(&mut bits)?.ok_or_else(|| Error::truncated(PART).at(1))?)?;
    let batches = &*BATCHES;
    loop {
        bits.refill()?;
        for _ in 0..bits.available() / Batch::BITS {
            let batch = batches[bits.peek(Batch::BITS) as usize];
            bits.skip(batch.codes_length.into());
            writer.pattern(batch.pattern.into(), batch.length.into(), batch.runs.into())?;
        }
        if bits.available() < Batch::BITS {
            bits.refill()?;
        }
        if bits.available() < Batch::BITS || batches[bits.peek(Batch::BITS) as usize].runs == 0 {
            let Some(run) = read_run(&mut bits)? else { break };
            writer.run(run)?;
        }
    }
    writer.finish(bits.bit_position().div_ceil(8))
}

fn read_first_bit(bits: &mut BitReader<impl BufRead>) -> Result<Option<bool>> {
    bits.refill()?;
    if bits.available() == 0 { Ok(None) } else { Ok(Some(bits.read(1, PART)? == 1)) }
}

/// Reads one code, or finds that only padding is left.
#[inline(always)]
fn read_run(bits: &mut BitReader<impl BufRead>) -> Result<Option<u64>> {
    bits.refill()?;
    let ahead = bits.peek(BitWriter::MAX_BITS);
    if ahead == 0 && bits.available() < 8 {
        return Ok(None);
    }
    let mut zeros = (ahead.leading_zeros() - (64 - BitWriter::MAX_BITS)).min(bits.available());
    bits.skip(zeros);
    while bits.read(1, PART)? == 0 {
        zeros += 1;
        if zeros == u64::BITS {
            let error = Error::corrupt("a run's length has more than 64 bits");
            return Err(error.at(bits.bit_position() / 8));
        }
    }
    let high = bits.read(zeros / 2, PART)?;
    let low = bits.read(zeros - zeros / 2, PART)?;
    Ok(Some(1 << zeros | high << (zeros - zeros / 2) | low))
}

pub(crate) fn list_runs(encoded: &[u8], mut watch: impl FnMut(Step)) -> Result<()> {
    let mut bits = BitReader::new(encoded);
    let Some(mut bit) = read_first_bit(&mut bits)? else { return Ok(()) };
    while let Some(length) = read_run(&mut bits)? {
        let end = bits.bit_position();
        watch(Step {
            run: Run::Bits { bit, length },
            code: end - u64::from(code_length(length))..end,
        });
        bit = !bit;
    }
    Ok(())
}
