//! A stream that can be looked into ahead of its position, to search for records after damage. It
//! can also remember bytes behind its position, which the parity needs.

use std::io::Read;

use super::header::Header;
use super::kind::Kind;
use crate::Result;

const CHUNK: usize = 64 << 10;

pub(crate) struct Lookahead<R> {
    reader: R,
    buffer: Vec<u8>,
    /// Where in `buffer` the position is.
    cursor: usize,
    /// The position in the stream.
    pub(crate) offset: u64,
    is_exhausted: bool,
    /// The total size of the payloads that were checked and found damaged.
    wasted: u64,
    /// The offset of the first byte to remember, and the most that are remembered.
    remembered: u64,
    most_remembered: usize,
}

impl<R: Read> Lookahead<R> {
    pub(crate) fn new(reader: R) -> Self {
        Self::remembering(reader, 0)
    }

    /// A stream that keeps up to `most_remembered` bytes behind its position.
    pub(crate) fn remembering(reader: R, most_remembered: usize) -> Self {
        let (buffer, cursor, offset, is_exhausted, wasted, remembered) = Default::default();
        Self { reader, buffer, cursor, offset, is_exhausted, wasted, remembered, most_remembered }
    }

    /// Allows the bytes before `offset` to be discarded.
    pub(crate) fn remember_from(&mut self, offset: u64) {
        self.remembered = offset;
    }

    /// Moves back to `offset`. Returns false if those bytes have been discarded.
    pub(crate) fn rewind(&mut self, offset: u64) -> bool {
        let Some(index) = self.index_of(offset) else { return false };
        (self.cursor, self.offset) = (index, offset);
        true
    }

    /// Up to `count` bytes at `offset`, or none if they have been discarded.
    pub(crate) fn bytes_at(&mut self, offset: u64, count: usize) -> Result<&mut [u8]> {
        let distance = offset.saturating_add(count as u64).saturating_sub(self.offset);
        // Where a frame's start was cut off, offsets wrap around, and those bytes do not exist.
        if offset <= i64::MAX as u64 {
            self.peek(usize::try_from(distance).unwrap_or(usize::MAX))?;
        }
        let start = self.index_of(offset).unwrap_or(usize::MAX).min(self.buffer.len());
        let bytes = &mut self.buffer[start..];
        let count = count.min(bytes.len());
        Ok(&mut bytes[..count])
    }

    fn index_of(&self, offset: u64) -> Option<usize> {
        usize::try_from(offset.checked_sub(self.offset - self.cursor as u64)?).ok()
    }

    /// The next `count` bytes, or all that are left.
    pub(crate) fn peek(&mut self, count: usize) -> Result<&[u8]> {
        let held = self.buffer.len() - self.cursor;
        if held < count && !self.is_exhausted {
            let behind =
                self.offset.saturating_sub(self.remembered).min(self.most_remembered as u64);
            let passed = self.cursor.saturating_sub(behind as usize);
            // Waiting for a third of the buffer keeps the cost of moving bytes linear in the input.
            if passed >= self.buffer.len() / 3 {
                self.buffer.drain(..passed);
                self.cursor -= passed;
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

    /// Moves to the next byte that is `wanted`, or to the end.
    pub(crate) fn skip_to(&mut self, wanted: impl Fn(u8) -> bool) -> Result<()> {
        loop {
            let ahead = self.peek(CHUNK)?;
            let (found, count) = (ahead.iter().position(|&byte| wanted(byte)), ahead.len());
            self.advance(found.unwrap_or(count));
            if found.is_some() || count == 0 {
                return Ok(());
            }
        }
    }

    /// The payload of the record that lies `distance` ahead, if it passes its check. Failed checks
    /// must stay in proportion to the input, or input built for the purpose would take quadratic time.
    pub(crate) fn payload(&mut self, distance: usize, header: &Header) -> Result<Option<&[u8]>> {
        let start = distance + header.size() as usize;
        let end = usize::try_from(start as u64 + header.payload_size).unwrap_or(usize::MAX);
        if is_excessive(self.wasted, self.offset) || self.peek(end)?.len() < end {
            return Ok(None);
        }
        let payload = &self.buffer[self.cursor..][start..end];
        let is_intact = header.check_payload(payload, 0).is_ok();
        self.wasted += if is_intact { 0 } else { header.payload_size };
        Ok(is_intact.then_some(payload))
    }
}

/// Whether `effort`, in bytes looked at, is out of proportion to the input up to `offset`.
pub(crate) fn is_excessive(effort: u64, offset: u64) -> bool {
    effort > 16 * offset + (1 << 30)
}

/// The headers that start in the first `reach` bytes of `bytes`, each with its offset there.
pub(crate) fn headers(bytes: &[u8], reach: usize) -> impl Iterator<Item = (usize, Header)> {
    let starts = (0..bytes.len().min(reach)).filter(|&at| Kind::RESERVED.contains(&bytes[at]));
    starts.filter_map(|at| Some((at, Header::at(&bytes[at..])?)))
}
