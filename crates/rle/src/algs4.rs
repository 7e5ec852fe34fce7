//! algs4's scheme: a byte for the length of each bit run, zeros first. A run over 255 is split by
//! a run of length 0.
//!
//! Text has about four runs in each byte, so handling one run at a time would be slow. The encoder
//! looks up all the runs of a byte in a table, and the decoder builds eight runs in one word.

use std::io::{BufRead, Write};
use std::sync::LazyLock;

use codec::for_each_chunk;

use crate::bit_runs::{RunWriter, edges, pieces};
use crate::step::{Run, Step};
use crate::{Error, Limit, Result};

const LONGEST: u64 = 255;

/// The runs that end inside one byte.
#[derive(Clone, Copy)]
struct Ended {
    /// Their lengths, one to a byte, in little-endian order. The first does not yet include the
    /// bits that its run has in earlier bytes.
    lengths: u64,
    count: u8,
    /// The bits that follow the last of them.
    open: u8,
    /// A mask that is all ones if no run ends in this byte, so that the run from earlier bytes goes
    /// on.
    keep: u8,
}

static ENDED: LazyLock<[Ended; 256]> = LazyLock::new(|| {
    std::array::from_fn(|edges| {
        let mut ended = pieces(edges);
        let open = ended.pop().unwrap_or_default();
        let lengths = ended.iter().rfold(0, |word, &length| word << 8 | u64::from(length));
        Ended {
            lengths,
            count: ended.len() as u8,
            open,
            keep: if edges == 0 { u8::MAX } else { 0 },
        }
    })
});

pub(crate) fn encode(input: &mut dyn BufRead, output: &mut dyn Write) -> Result<()> {
    let (mut previous, mut open) = (0, 0);
    let mut lengths = Vec::new();
    for_each_chunk(input, |chunk| {
        // A byte ends at most eight runs, and splits at most one.
        lengths.resize(lengths.len().max(chunk.len() * 10), 0);
        let count;
        (count, open) = encode_chunk(chunk, previous, open, &mut lengths);
        previous = chunk[chunk.len() - 1];
        Ok(output.write_all(&lengths[..count])?)
    })?;
    Ok(output.write_all(&[open as u8])?)
}

/// Returns the number of lengths written, and the length of the run that is still open.
fn encode_chunk(chunk: &[u8], mut previous: u8, mut open: u64, lengths: &mut [u8]) -> (usize, u64) {
    let table = &*ENDED;
    let mut count = 0;
    for &byte in chunk {
        let edges = edges(previous, byte);
        let mut ended = table[edges];
        previous = byte;
        if open > LONGEST - 8 {
            let continued = u64::from((edges as u8).leading_zeros());
            if open + continued > LONGEST {
                lengths[count..count + 2].copy_from_slice(&[LONGEST as u8, 0]);
                count += 2;
                ended.lengths = ended.lengths.wrapping_sub(LONGEST - open);
                ended.open -= (LONGEST - open) as u8 & ended.keep;
                open = 0;
            }
        }
        lengths[count..count + 8].copy_from_slice(&(ended.lengths + open).to_le_bytes());
        count += usize::from(ended.count);
        open = (open & u64::from(ended.keep)) + u64::from(ended.open);
    }
    (count, open)
}

pub(crate) fn decode(input: &mut dyn BufRead, output: &mut dyn Write, limit: Limit) -> Result<()> {
    let mut writer = RunWriter::new(false, output, limit);
    let (mut offset, mut last) = (0, 0);
    for_each_chunk(input, |chunk| {
        offset += chunk.len() as u64;
        last = chunk[chunk.len() - 1];
        decode_chunk(chunk, &mut writer)
    })?;
    // An empty run is always followed by another, unless it stands for empty input.
    if last == 0 && offset != 1 {
        return Err(Error::truncated("the list of runs").at(offset));
    }
    writer.finish(offset)
}

fn decode_chunk(chunk: &[u8], writer: &mut RunWriter) -> Result<()> {
    let (groups, rest) = chunk.as_chunks::<8>();
    for group in groups {
        let word = u64::from_le_bytes(*group);
        // Lengths below 32 add up in the top byte without a carry.
        let sum = (word.wrapping_mul(0x0101_0101_0101_0101) >> 56) as u32;
        if word & 0xe0e0_e0e0_e0e0_e0e0 == 0 && sum <= RunWriter::MAX_PATTERN {
            let pairs = group.as_chunks().0.iter();
            let pattern = pairs.fold(0, |bits, [zeros, ones]| (((bits << zeros) + 1) << ones) - 1);
            writer.pattern(pattern, sum, 8)?;
        } else {
            group.iter().try_for_each(|&length| writer.run(length.into()))?;
        }
    }
    rest.iter().try_for_each(|&length| writer.run(length.into()))
}

pub(crate) fn list_runs(encoded: &[u8], mut watch: impl FnMut(Step)) -> Result<()> {
    for (index, &length) in (0..).zip(encoded) {
        let run = Run::Bits { bit: index % 2 == 1, length: length.into() };
        watch(Step { run, code: index * 8..index * 8 + 8 });
    }
    Ok(())
}
