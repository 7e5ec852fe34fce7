//! Sound, images and grids of measurements, coded by linear prediction.
//!
//! Their samples seldom repeat exactly, so the block sort finds little in them. Predicting each
//! from a weighted sum of its neighbours compresses better and takes less time (Makhoul, "Linear
//! prediction: a tutorial review", 1975). The whole block goes into the filter's record, in
//! segments that are coded independently.

mod detect;
mod fit;
mod format;
mod model;
mod residuals;

use std::fmt;

use blocks::Pool;
use codec::range::{Decoder, Encoder};
use codec::{BitReader, BitWriter, Error, Result};

use crate::fields::{put_count, put_string, take, take_string, take_variant};
use crate::filter::Filter;
use crate::segments::{self, take_segment_len};
use crate::survey::{Survey, pieces};
pub use format::LinearPrediction;
use format::{Format, MOST_CHANNELS, Number, SHORTEST_ROW};
use model::{Model, frames};

/// A block is split evenly into segments of at most this many bytes. Their number is a power of
/// two.
const LONGEST_SEGMENT: usize = 3 << 19;

pub struct Record<'a> {
    layout: LinearPrediction,
    fill: i32,
    /// The bytes before the first sample, and then those after the last.
    edges: &'a [u8],
    segment_len: usize,
    /// For each segment, its range-coded stream and its stream of raw bits.
    segments: Vec<[&'a [u8]; 2]>,
}

impl LinearPrediction {
    /// Where the whole samples are, in a block of `length` bytes.
    fn body(self, length: usize) -> std::ops::Range<usize> {
        let start = length.min(self.skip.into());
        start..length - (length - start) % self.format.size()
    }

    /// The commonest value in a few pieces of `body`.
    fn commonest(self, body: &[u8]) -> i32 {
        let samples = self.format.load_sorted(pieces(body, 64, 48));
        samples.chunk_by(|a, b| a == b).max_by_key(|run| run.len()).map_or(0, |run| run[0])
    }

    /// The layout with the opposite byte order, shifted so that the most significant bytes stay in
    /// the same places.
    fn mirrored(self) -> Self {
        let Format { size, is_big_endian, .. } = self.format;
        let skip = (self.skip + if is_big_endian { 1 } else { size - 1 }) % size;
        Self { format: Format { is_big_endian: !is_big_endian, ..self.format }, skip, ..self }
    }

    /// Chooses between this layout and its mirror by coding a few pieces with each. If neighbouring
    /// samples differ even in their high bytes, plain differences cannot show which sample the low
    /// bytes belong to. Only a real prediction is accurate enough for that.
    fn in_better_byte_order(self, block: &[u8]) -> Self {
        let size = |layout: Self| Self { row: 0, ..layout }.trial_size(block, 4, 512);
        let mirrored = self.mirrored();
        if self.format.size > 1 && size(mirrored) < size(self) { mirrored } else { self }
    }

    /// Keeps the row length only if it makes a few rows code smaller, because the pitch period of a
    /// sound can be mistaken for one.
    fn with_rows_if_they_pay(self, block: &[u8]) -> Self {
        let size = |layout: Self| layout.trial_size(block, 3, 3 * usize::from(self.row) + 3072);
        let in_line = Self { row: 0, ..self };
        if self.row > 0 && size(self) < size(in_line) { self } else { in_line }
    }

    /// The coded size of `count` pieces of `block`, each of so many `samples`.
    fn trial_size(self, block: &[u8], count: usize, samples: usize) -> usize {
        let body = &block[self.body(block.len())];
        let (fill, pieces) =
            (self.commonest(body), pieces(body, count, samples * self.format.size()));
        pieces.flat_map(|piece| self.encode(piece, fill)).map(|stream| stream.len()).sum()
    }

    fn encode(self, mut bytes: &[u8], fill: i32) -> [Vec<u8>; 2] {
        let mut coded = Vec::new();
        let mut model = Model::new(self, fill, Encoder::new(&mut coded), BitWriter::new());
        let mut samples = Vec::new();
        for frame in frames(self) {
            let length = bytes.len().min(frame * self.format.size());
            let Some(frame) = bytes.split_off(..length).filter(|_| length > 0) else { break };
            self.format.load(frame, &mut samples);
            model.code(&mut samples);
        }
        let residuals::Residuals { coder, plain, .. } = { model }.residuals;
        coder.finish();
        [coded, plain.finish()]
    }

    fn decode(self, [coded, plain]: [&[u8]; 2], fill: i32, mut bytes: &mut [u8]) {
        let mut model = Model::new(self, fill, Decoder::new(coded), BitReader::new(plain));
        let mut samples = Vec::new();
        for frame in frames(self) {
            let length = bytes.len().min(frame * self.format.size());
            let Some(frame) = bytes.split_off_mut(..length).filter(|_| length > 0) else { break };
            samples.resize(length / self.format.size(), 0);
            model.code(&mut samples);
            self.format.store(&samples, frame);
        }
    }
}

impl Filter for LinearPrediction {
    type Record<'a> = Record<'a>;

    fn propose(survey: &Survey) -> Vec<Self> {
        let found = if survey.is_text { None } else { detect::detect(survey.block) };
        let found = found.map(|layout| layout.in_better_byte_order(survey.block));
        Vec::from_iter(found.map(|layout| layout.with_rows_if_they_pay(survey.block)))
    }

    fn apply(self, block: &mut Vec<u8>, fields: &mut Vec<u8>, pool: &Pool) -> Option<()> {
        let Self { format: Format { number, size, is_big_endian }, skip, channels, row } = self;
        let body = self.body(block.len());
        let edges = [&block[..body.start], &block[body.end..]].concat();
        let body = &block[body];
        let count = body.len().div_ceil(LONGEST_SEGMENT).next_power_of_two();
        let segment_len = (body.len() / self.format.size()).div_ceil(count).max(segments::SHORTEST);
        let fill = self.commonest(body);

        fields.extend([number as u8, size, is_big_endian.into(), skip, channels]);
        fields.extend(row.to_le_bytes());
        if number == Number::Float {
            fields.extend(fill.to_le_bytes());
        }
        fields.extend(edges);
        put_count(fields, segment_len);
        let segments = body.chunks(segment_len * self.format.size());
        for streams in pool.map(segments, |segment| self.encode(segment, fill)) {
            streams.iter().for_each(|stream| put_string(fields, stream));
        }
        (fields.len() < block.len()).then(|| block.clear())
    }

    fn read<'a>(input: &mut &'a [u8], length: usize) -> Result<(Record<'a>, usize)> {
        let numbers = [Number::Unsigned, Number::Signed, Number::Float];
        let (number, [size]) = (take_variant(input, &numbers, "kind of sample")?, take(input)?);
        let is_big_endian = take_variant(input, &[false, true], "byte order")?;
        let ([skip, channels], row) = (take(input)?, u16::from_le_bytes(take(input)?));
        let sizes = if number == Number::Float { 4..=4 } else { 1..=4 };
        if !sizes.contains(&size)
            || !(1..=MOST_CHANNELS).contains(&channels)
            || (1..SHORTEST_ROW).contains(&row)
        {
            return Err(Error::corrupt("the samples of a block have an impossible layout"));
        }
        let layout = Self { format: Format { number, size, is_big_endian }, skip, channels, row };
        let fill = if number == Number::Float { i32::from_le_bytes(take(input)?) } else { 0 };
        let body_len = layout.body(length).len();
        let edges = input
            .split_off(..length - body_len)
            .ok_or_else(|| Error::truncated("a block of samples"))?;
        let segment_len = take_segment_len(input)?;
        let segments = (0..(body_len / layout.format.size()).div_ceil(segment_len))
            .map(|_| Ok([take_string(input)?, take_string(input)?]))
            .collect::<Result<_>>()?;
        Ok((Record { layout, fill, edges, segment_len, segments }, 0))
    }

    fn undo(record: Record, block: &mut Vec<u8>, length: usize, pool: &Pool) -> Result<()> {
        let Record { layout, fill, edges, segment_len, segments } = record;
        let body = layout.body(length);
        block.resize(length, 0);
        block[..body.start].copy_from_slice(&edges[..body.start]);
        block[body.end..].copy_from_slice(&edges[body.start..]);
        let places = block[body].chunks_mut(segment_len.saturating_mul(layout.format.size()));
        pool.for_each(places, |index, bytes| layout.decode(segments[index], fill, bytes));
        Ok(())
    }
}

impl fmt::Display for Record<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.layout.fmt(f)
    }
}
