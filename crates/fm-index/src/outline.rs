//! What a line search has to know about a block that it skips.

use codec::{Error, Result, varint};

use crate::section::PART;

/// How many bytes are kept of each end of a block.
const EDGE: usize = 32;

/// The ends of a block, and what tells lines and binary data apart in it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// The first 32 bytes, or all if there are fewer.
    pub head: Vec<u8>,
    /// The last 32 bytes, or all if there are fewer.
    pub tail: Vec<u8>,
    /// The position of the first zero byte.
    pub first_zero: Option<usize>,
}

impl Outline {
    /// The outline of `block`.
    pub fn of(block: &[u8]) -> Self {
        let edge = block.len().min(EDGE);
        let (head, tail) = (block[..edge].to_vec(), block[block.len() - edge..].to_vec());
        Self { head, tail, first_zero: memchr::memchr(0, block) }
    }

    pub(crate) fn write(&self, output: &mut Vec<u8>) {
        varint::push(output, self.first_zero.map_or(0, |position| position as u64 + 1));
        output.extend(self.head.iter().chain(&self.tail));
    }

    pub(crate) fn read(fields: &mut &[u8], length: usize) -> Result<Self> {
        let first_zero = varint::take_at_most(fields, length, PART)?.checked_sub(1);
        let mut edge =
            || fields.split_off(..length.min(EDGE)).ok_or_else(|| Error::truncated(PART));
        Ok(Self { head: edge()?.to_vec(), tail: edge()?.to_vec(), first_zero })
    }
}

/// The number of line feeds in `text`.
pub fn count_lines(text: &[u8]) -> usize {
    memchr::memchr_iter(b'\n', text).count()
}
