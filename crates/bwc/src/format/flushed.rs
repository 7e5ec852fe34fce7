//! A flushed block grows with each flush: its first record is followed by continuations, each of
//! which copies from the content before it in the block.
//!
//! The block is one entry of the index and depends on no other block. Reading a range therefore
//! decodes at most 1 MiB of it, and damage loses no more than that.

use entropy::lz77;

use super::check::Check;
use super::fields::{Fields, damaged};
use super::header::{Header, in_block};
use super::kind::Kind;
use crate::Result;

/// The most content in all the records of one block.
pub(crate) const MAX_LENGTH: u64 = lz77::MAX_CONTENT as u64;

/// The largest total size of one block's records, which is reached when each holds one byte.
pub(crate) const MAX_SIZE: u64 = 12 * MAX_LENGTH + Header::MAX_SIZE as u64;

/// The flushed block that is being decoded.
#[derive(Default)]
pub(crate) struct FlushedBlock(Option<lz77::Decoder>);

impl FlushedBlock {
    /// The content of its records so far.
    pub(crate) fn content(&self) -> &[u8] {
        self.0.as_ref().map_or(&[], lz77::Decoder::content)
    }

    /// Decodes and checks the record at `offset`, which starts a block or continues this one.
    pub(crate) fn decode(&mut self, header: &Header, offset: u64, payload: &[u8]) -> Result<&[u8]> {
        header.check_payload(payload, offset)?;
        let decoder = match &mut self.0 {
            decoder if header.kind == Kind::FLUSHED => decoder.insert(lz77::Decoder::default()),
            Some(decoder) => decoder,
            None => return Err(damaged("a continuation follows no flushed block", offset)),
        };
        let piece = decoder.decode(payload, header.length as usize);
        let piece = piece.map_err(|error| in_block(error, offset))?;
        header.check_content(Check::of(&[piece]), offset).map(|()| piece)
    }

    /// Decodes a whole block, which the index says has `length` bytes. `bytes` holds the payload of
    /// the `first` record and then all its continuations.
    pub(crate) fn decode_all(
        &mut self,
        first: &Header,
        offset: u64,
        bytes: &[u8],
        length: u64,
    ) -> Result<()> {
        let (mut header, mut start) = (*first, offset);
        let mut fields = Fields::new(bytes, offset + first.size());
        loop {
            self.decode(&header, start, fields.bytes(header.payload_size, "block")?)?;
            let position = header.position + header.length;
            if fields.rest.is_empty() && position - first.position == length {
                return Ok(());
            } else if fields.rest.is_empty() {
                return Err(damaged("a flushed block is not as long as the index says", offset));
            }
            start = fields.offset;
            header = Header::read(&mut fields, position)?;
            if header.kind != Kind::CONTINUATION {
                return Err(damaged("a flushed block is not the one that the index lists", start));
            }
        }
    }
}
