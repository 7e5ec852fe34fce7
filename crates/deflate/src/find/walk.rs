//! Inflates one stream, block by block, from its start or from where an earlier walk stopped.

use std::borrow::Cow;

use crate::format::{Block, LONGEST_STORED, Open, Parser, WINDOW};
use crate::wrappers::chunks::Chunks;

/// The most input or content that a parser may need before it can take a step.
pub(super) const LONGEST_STEP: usize = LONGEST_STORED + 1024;

/// The state that is needed to continue inflating a stream that began in an earlier block.
#[derive(Clone, Debug, Default)]
pub struct Resume {
    /// The byte of the block, and the bit of it, at which the stream goes on.
    pub(super) start: usize,
    bit: u64,
    open: Option<Open>,
    /// The content that came last, which matches may copy.
    window: Vec<u8>,
    /// In a PNG file, how much of the chunk is left.
    chunk_left: Option<usize>,
}

impl Resume {
    /// The start of a stream.
    pub(super) fn at(start: usize, chunk_left: Option<usize>) -> Self {
        Self { start, chunk_left, ..Self::default() }
    }
}

pub(super) struct Walk<'a> {
    /// The input from the walk's start on, without the framing of PNG chunks.
    source: Cow<'a, [u8]>,
    start: usize,
    pub(super) chunks: Option<Chunks>,
    /// The number of bits of the source that have been read.
    pub(super) position: u64,
    pub(super) open: Option<Open>,
    /// Where the stream's content starts in the vector that it is appended to.
    content_start: usize,
    pub(super) is_finished: bool,
}

impl<'a> Walk<'a> {
    /// Starts the walk, and appends its window to `content`.
    pub(super) fn new(input: &'a [u8], from: &Resume, content: &mut Vec<u8>) -> Self {
        let (start, content_start) = (from.start, content.len());
        let chunks = from.chunk_left.map(|left| Chunks::follow(input, start, left));
        let source = chunks.as_ref().map_or(input[start..].into(), |chunks| chunks.data(input));
        content.extend_from_slice(&from.window);
        let (position, open) = (from.bit, from.open.clone());
        Self { source, start, chunks, position, open, content_start, is_finished: false }
    }

    /// How much of `content` the next block may copy from.
    pub(super) fn history(&self, content: &[u8]) -> usize {
        (content.len() - self.content_start).min(WINDOW)
    }

    /// Appends the content of the next block, or at most `room` bytes of it.
    pub(super) fn step(&mut self, room: usize, content: &mut Vec<u8>) -> Option<Block> {
        if self.is_finished {
            return None;
        }
        let mut parser = Parser::new(&self.source, self.position, self.open.take());
        let block = parser.next(self.history(content), room, content);
        (self.position, self.open) = (parser.position, parser.open);
        self.is_finished = block.as_ref().is_some_and(|block| block.is_final && block.has_end);
        block
    }

    /// The number of whole bytes that have been read.
    pub(super) fn size(&self) -> usize {
        (self.position / 8) as usize
    }

    /// What follows the bits that have been read.
    pub(super) fn trailer(&self) -> &[u8] {
        &self.source[self.position.div_ceil(8) as usize..]
    }

    /// The byte of the input that holds the next bit, and how much of its chunk is left.
    pub(super) fn place(&self) -> (usize, Option<usize>) {
        match self.chunks.as_ref().map(|chunks| chunks.locate(self.size())) {
            Some((offset, left)) => (offset, Some(left)),
            None => (self.start + self.size(), None),
        }
    }

    pub(super) fn resume(&self, content: &[u8]) -> Resume {
        let (start, chunk_left) = self.place();
        let window = content[content.len() - self.history(content)..].to_vec();
        Resume { start, bit: self.position % 8, open: self.open.clone(), window, chunk_left }
    }
}
