//! A byte for each bit of a level, and how those bytes move from one level to the next.

use simd::Path;

use super::bits::Bits;
use super::levels::{Level, SLACK};

/// The bytes of one level, and room for those of the next. Each buffer has one byte in front.
#[derive(Default)]
pub(super) struct Buffers([Vec<u8>; 2]);

impl Buffers {
    /// Makes room for `len` bytes, for the padding to a whole tile, and for vector stores that
    /// overshoot.
    pub(super) fn reserve(&mut self, len: usize) {
        let needed = 1 + len + Bits::TILE + SLACK;
        for buffer in self.0.iter_mut().filter(|buffer| buffer.len() < needed) {
            *buffer = vec![0; needed];
            buffer[0] = u8::MAX;
        }
    }

    /// Makes each byte in `range` its own position, modulo 256.
    pub(super) fn fill_positions(&mut self, range: std::ops::Range<usize>) {
        let first = range.start as u8;
        let period: [u8; 256] = std::array::from_fn(|at| first.wrapping_add(at as u8));
        let (periods, rest) = self.bytes()[range].as_chunks_mut();
        periods.fill(period);
        rest.copy_from_slice(&period[..rest.len()]);
    }

    pub(super) fn bytes(&mut self) -> &mut [u8] {
        &mut self.0[0][1..]
    }

    /// The bytes, preceded by one that stands for the position -1.
    pub(super) fn with_first(&self) -> &[u8] {
        &self.0[0]
    }

    /// Partitions the bytes of `level` into those of the level below.
    pub(super) fn descend(&mut self, path: Path, level: &Level) {
        let [here, below] = &mut self.0;
        simd::dispatch!(path, |simd| level.partition(simd, &here[1..], &mut below[1..]));
        self.0.swap(0, 1);
    }

    /// Merges the bytes of the level below into those of `level`.
    pub(super) fn ascend(&mut self, path: Path, level: &Level) {
        let [here, above] = &mut self.0;
        simd::dispatch!(path, |simd| level.merge(simd, &here[1..], &mut above[1..]));
        self.0.swap(0, 1);
    }
}
