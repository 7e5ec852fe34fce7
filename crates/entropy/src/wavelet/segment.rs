//! One segment: its tree, then the bits that mark its repeats, then its levels from the root down.
//!
//! A segment is coded in steps, so that two can share the lanes of a vector whatever the lengths of
//! their levels.

use std::mem::take;

use codec::{Error, Result};
use simd::{Path, dispatch};

use super::bits::Bits;
use super::buffers::Buffers;
use super::digits::{Reader, Writer};
use super::lanes::{self, Lanes};
use super::levels::{self, Branch, Level};
use super::ranges::{Ranges, Stream};
use super::repeats;
use super::shape::{self, MAX_BITS_PER_BYTE};
use crate::tree::Tree;

/// Buffers that are reused from one segment to the next. Their old contents do not matter.
#[derive(Default)]
pub(super) struct Scratch {
    bytes: Buffers,
    positions: Buffers,
    log: Vec<u32>,
}

/// A segment that is being encoded or decoded.
pub(super) trait Segment<'a> {
    type Stream: Stream;

    fn lanes(&mut self) -> &mut Lanes<'a, Self::Stream>;

    /// Finishes the level that was just coded, and begins the next. Returns false if there is none.
    fn next_level(&mut self, path: Path) -> Result<bool>;
}

/// Codes all levels of `segments`.
pub(super) fn code_all<'a>(path: Path, segments: &mut [impl Segment<'a>]) -> Result<()> {
    let mut unfinished = Vec::from_iter(segments);
    while let Some((first, others)) = unfinished.split_first_mut() {
        lanes::code(path, first.lanes(), others.first_mut().map(|second| second.lanes()))?;
        for index in (0..unfinished.len()).rev() {
            if unfinished[index].lanes().tiles_left() == 0 && !unfinished[index].next_level(path)? {
                unfinished.remove(index);
            }
        }
    }
    Ok(())
}

pub(super) struct Encoding<'a> {
    lanes: Lanes<'a, Writer<'a>>,
    tree: Tree,
    bytes: &'a mut Buffers,
    kept: usize,
    /// The level that is being coded, or `None` while the bits that mark the repeats are.
    level: Option<Level>,
    output: Vec<u8>,
}

impl<'a> Encoding<'a> {
    pub(super) fn new(path: Path, scratch: &'a mut Scratch, segment: &[u8]) -> Self {
        let Scratch { bytes, positions, log } = scratch;
        bytes.reserve(segment.len());
        let (repeats, kept) = dispatch!(path, |_| repeats::remove(segment, bytes.bytes()));
        let (tree, output) = shape::build(&bytes.bytes()[..kept]);
        positions.reserve(kept.max(repeats.len()));
        positions.fill_positions(0..repeats.len());
        let mut lanes = Lanes::new(Ranges::new([0; _]), Writer::new(log), positions);
        lanes.begin(repeats.changes());
        Self { lanes, tree, bytes, kept, level: None, output }
    }

    pub(super) fn finish(mut self) -> Vec<u8> {
        self.lanes.stream.finish(&self.lanes.ranges, &mut self.output);
        self.output
    }
}

impl<'a> Segment<'a> for Encoding<'a> {
    type Stream = Writer<'a>;

    fn lanes(&mut self) -> &mut Lanes<'a, Writer<'a>> {
        &mut self.lanes
    }

    fn next_level(&mut self, path: Path) -> Result<bool> {
        let forks = match &self.level {
            None => {
                self.lanes.positions.fill_positions(0..self.kept);
                levels::root(&self.tree, self.kept)
            }
            Some(level) => {
                self.bytes.descend(path, level);
                self.lanes.positions.descend(path, level);
                level.next_forks()
            }
        };
        if forks.is_empty() {
            return Ok(false);
        }
        dispatch!(path, |simd| {
            let bits = levels::branch_bits(simd, &forks, self.bytes.bytes());
            self.lanes.begin(bits.changes());
            self.level = Some(Level::new(&self.tree, &forks, bits));
        });
        Ok(true)
    }
}

pub(super) struct Decoding<'a> {
    lanes: Lanes<'a, Reader<'a>>,
    tree: Tree,
    segment: &'a mut [u8],
    /// The bits that mark the repeats, or `None` while they are being decoded.
    repeats: Option<Bits>,
    levels: Vec<Level>,
    /// The forks of the level that is being decoded.
    forks: Vec<Branch>,
    bits_left: usize,
}

impl<'a> Decoding<'a> {
    pub(super) fn new(
        scratch: &'a mut Scratch,
        input: &'a [u8],
        segment: &'a mut [u8],
    ) -> Result<Self> {
        let (tree, stream) = shape::read(input)?;
        let ((ranges, reader), blocks) = (Reader::new(stream)?, repeats::blocks_in(segment.len()));
        scratch.positions.reserve(blocks);
        scratch.positions.fill_positions(0..blocks);
        let mut lanes = Lanes::new(ranges, reader, &mut scratch.positions);
        lanes.begin(Bits::zeros(blocks));
        let (repeats, levels, forks, bits_left) = Default::default();
        Ok(Self { lanes, tree, segment, repeats, levels, forks, bits_left })
    }

    /// Rebuilds the bytes from the deepest level up, reusing the buffers that held the positions.
    fn write_bytes(&mut self, path: Path) {
        let bytes = &mut *self.lanes.positions;
        if self.levels.is_empty() {
            bytes.bytes().fill(self.tree.root.0 as u8);
        }
        self.levels.iter().rev().for_each(|level| bytes.ascend(path, level));
        let repeats = self.repeats.take().unwrap_or_default();
        dispatch!(path, |_| repeats::restore(&repeats, bytes.bytes(), self.segment));
    }
}

impl<'a> Segment<'a> for Decoding<'a> {
    type Stream = Reader<'a>;

    fn lanes(&mut self) -> &mut Lanes<'a, Reader<'a>> {
        &mut self.lanes
    }

    fn next_level(&mut self, path: Path) -> Result<bool> {
        let bits = take(&mut self.lanes.changes).accumulate();
        if self.repeats.is_none() {
            let kept = dispatch!(path, |_| repeats::kept_len(&bits, self.segment.len()));
            self.lanes.positions.reserve(kept);
            self.lanes.positions.fill_positions(0..kept);
            (self.repeats, self.bits_left) = (Some(bits), kept.saturating_mul(MAX_BITS_PER_BYTE));
            self.forks = levels::root(&self.tree, kept);
        } else {
            let level = dispatch!(path, |_| Level::new(&self.tree, &self.forks, bits));
            self.lanes.positions.descend(path, &level);
            self.forks = level.next_forks();
            self.levels.push(level);
        }
        if self.forks.is_empty() {
            self.lanes.stream.finish(&self.lanes.ranges)?;
            self.write_bytes(path);
            return Ok(false);
        }
        let len = levels::total_len(&self.forks);
        let too_deep = || Error::corrupt("a coded column's tree is too deep for its bytes");
        self.bits_left = self.bits_left.checked_sub(len).ok_or_else(too_deep)?;
        self.lanes.begin(Bits::zeros(len));
        Ok(true)
    }
}
