//! How a column is cut, and which coder its segments get. That depends on nothing but the column.

use blocks::Pool;
use codec::{Error, Result};

use super::trial;

/// The least mean length of the segments. It stops crafted input from making a decoder spend its
/// time setting up tiny segments.
const SHORTEST_SEGMENT: usize = 1 << 12;
/// Below this length, flushing sixteen range coders costs more bytes than the wavelet model saves.
const SHORTEST_WAVELET: usize = 1 << 11;
/// From this mean length of a run on, the adaptive coder is mostly 1 to 3 % smaller, and no slower.
const LONG_RUN: usize = 6;
/// A segment starts with an untrained model, which costs some hundreds of bytes. With this many
/// runs in each segment, that is about 0.1 % of its size.
const RUNS_PER_SEGMENT: usize = 1 << 19;
/// A column is cut in two from fewer runs, since nearly every processor can work on two segments at
/// once.
const RUNS_FOR_TWO_SEGMENTS: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Adaptive,
    Wavelet,
}

pub(super) struct Plan {
    pub(super) kind: Kind,
    /// The lengths of the segments. Their number is a power of two, and none is empty.
    pub(super) lengths: Vec<usize>,
}

impl Plan {
    pub(super) fn one_segment(kind: Kind, column: &[u8]) -> Self {
        Self { kind, lengths: vec![column.len()] }
    }

    /// `coded_lens` gives the sizes of a sample under both coders, as [`trial::adaptive_wins`]
    /// needs them.
    pub(super) fn for_column(
        column: &[u8],
        coded_lens: impl FnOnce(&[u8]) -> Result<[usize; 2]>,
    ) -> Result<Self> {
        if column.len() < SHORTEST_WAVELET {
            return Ok(Self::one_segment(Kind::Adaptive, column));
        }
        let counts = RunCounts::sample(column);
        let runs = counts.total();
        let is_adaptive = match runs {
            ..trial::MIN_RUNS => column.len() / LONG_RUN >= runs,
            _ => trial::adaptive_wins(column, runs, coded_lens)?,
        };
        let kind = if is_adaptive { Kind::Adaptive } else { Kind::Wavelet };
        let segments =
            if runs < RUNS_FOR_TWO_SEGMENTS { 1 } else { (runs / RUNS_PER_SEGMENT).max(2) };
        Ok(Self { kind, lengths: counts.equal_shares(1 << segments.ilog2()) })
    }

    pub(super) fn write(&self, output: &mut Vec<u8>) {
        let log_segments = self.lengths.len().ilog2() as u8;
        output.push(log_segments << 1 | u8::from(self.kind == Kind::Wavelet));
        for &length in &self.lengths[..self.lengths.len() - 1] {
            output.extend((length as u32).to_le_bytes());
        }
    }

    pub(super) fn read(input: &mut &[u8], column_len: usize) -> Result<Self> {
        let truncated = || Error::truncated(crate::PART);
        let &byte = input.split_off_first().ok_or_else(truncated)?;
        let kind = if byte & 1 == 1 { Kind::Wavelet } else { Kind::Adaptive };
        let log_segments = byte >> 1;
        if log_segments > 0
            && column_len.checked_shr(log_segments.into()).unwrap_or(0) < SHORTEST_SEGMENT
        {
            let message =
                format!("a column of {column_len} bytes cannot have 2^{log_segments} segments");
            return Err(Error::corrupt(message).with_value(byte.into()));
        }
        let (mut lengths, mut left) = (Vec::new(), column_len);
        for &length in
            input.split_off(..(4 << log_segments) - 4).ok_or_else(truncated)?.as_chunks().0
        {
            let length = u32::from_le_bytes(length) as usize;
            if !(1..left).contains(&length) {
                let message = format!("a segment cannot have {length} of the last {left} bytes");
                return Err(Error::corrupt(message).with_value(length as u64));
            }
            lengths.push(length);
            left -= length;
        }
        lengths.push(left);
        Ok(Self { kind, lengths })
    }

    /// The pool for the work within one segment. It is serial if there are several segments, which
    /// keep the threads busy themselves.
    pub(super) fn pool_within<'a>(&self, pool: &'a Pool) -> &'a Pool {
        static SERIAL: Pool = Pool::serial();
        if self.lengths.len() == 1 { pool } else { &SERIAL }
    }
}

/// An estimate of how many runs a column has up to the end of each of its equal stretches.
struct RunCounts {
    column_len: usize,
    stretch_len: usize,
    so_far: Vec<usize>,
}

impl RunCounts {
    /// Counts the changes in the first bytes of each stretch. A short column is counted whole.
    fn sample(column: &[u8]) -> Self {
        const SAMPLE: usize = 128;
        let samples_apart = (column.len() >> 16).clamp(1, 15) | 1;
        let (stretch_len, mut runs) = (SAMPLE * samples_apart, 0);
        let count = |stretch: &[u8]| {
            let pairs = stretch.iter().zip(&stretch[1..]).take(SAMPLE);
            runs += usize::from(pairs.map(|(a, b)| u8::from(a != b)).sum::<u8>()) * samples_apart;
            runs.min(column.len())
        };
        let so_far = column.chunks(stretch_len).map(count).collect();
        Self { column_len: column.len(), stretch_len, so_far }
    }

    fn total(&self) -> usize {
        self.so_far.last().copied().unwrap_or(0)
    }

    /// The lengths of `count` segments with equal numbers of runs, which therefore take about the
    /// same time. Each segment must have at least as many runs as several stretches.
    fn equal_shares(&self, count: usize) -> Vec<usize> {
        let share = self.total() / count;
        let end = |nth| self.stretch_len * self.so_far.partition_point(|&runs| runs < nth * share);
        let bounds = Vec::from_iter((0..count).map(end).chain([self.column_len]));
        bounds.array_windows().map(|[start, end]| end - start).collect()
    }
}
