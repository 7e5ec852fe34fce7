//! A stream that can be looked into ahead of its position, for recovery to search in.

use std::io::Read;

use crate::Result;
use crate::header::{Header, Kind};
use crate::source::Source;

const CHUNK: usize = 64 << 10;

pub(crate) struct Window<R> {
    reader: R,
    buffer: Vec<u8>,
    /// Where in `buffer` the position is.
    cursor: usize,
    /// The position in the stream.
    pub(crate) offset: u64,
    is_exhausted: bool,
}

impl<R: Read> Window<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self { reader, buffer: Vec::new(), cursor: 0, offset: 0, is_exhausted: false }
    }

    /// The next `count` bytes, or all that are left.
    pub(crate) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        let held = self.buffer.len() - self.cursor;
        if held < count && !self.is_exhausted {
            // Moving the bytes is paid for by those that were passed.
            if self.cursor >= held {
                self.buffer.drain(..std::mem::take(&mut self.cursor));
            }
            let wanted = (count - held).max(CHUNK);
            let read = (&mut self.reader).take(wanted as u64).read_to_end(&mut self.buffer)?;
            self.is_exhausted = read < wanted;
        }
        let ahead = &self.buffer[self.cursor..];
        Ok(&ahead[..count.min(ahead.len())])
    }

    /// Moves past `count` bytes that have been peeked at.
    pub(crate) fn advance(&mut self, count: usize) {
        self.cursor += count;
        self.offset += count as u64;
    }

    /// The distance, from 1 to `reach`, to the first header that passes its check and `accept`.
    pub(crate) fn find(
        &mut self,
        reach: usize,
        accept: impl Fn(usize, &Header) -> bool,
    ) -> Result<Option<usize>> {
        let ahead = self.peek(reach + Header::MAX_SIZE)?;
        let is_accepted =
            |&at: &usize| header_in(&ahead[at..]).is_some_and(|header| accept(at, &header));
        Ok((1..ahead.len().min(reach + 1)).find(is_accepted))
    }
}

/// The header that `bytes` start with, if there is one.
pub(crate) fn header_in(bytes: &[u8]) -> Option<Header> {
    Kind::from_byte(*bytes.first()?)?;
    Header::read(&mut Source::new(bytes, 0)).ok()
}
