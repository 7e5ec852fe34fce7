//! The header that starts every record.
//!
//! ```text
//! kind  position  length  payload size  content check  record check  header check
//! 1     number    number  number        4              4             2
//! ```
//!
//! A continuation, of which there may be one for every line of a log, leaves out the position and
//! the header check. Its record check still covers the position that it was written for.

use codec::varint;
use entropy::lz77;

use super::check::Check;
use super::fields::{Fields, MAX_HEADER_SIZE, damaged};
use super::kind::{Buffers, Kind, Workspace};
use crate::{Error, ErrorKind, MAX_BLOCK_SIZE, Result, STAGE, made_by_newer};

/// A header and its payload.
pub(crate) type Record = (Header, Vec<u8>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) kind: Kind,
    /// How many original bytes of the frame come before this record.
    pub(crate) position: u64,
    /// A block's original length. In an end record, the size of all the frame's other records.
    pub(crate) length: u64,
    pub(crate) payload_size: u64,
    /// The checksum of a block's original bytes. In an end record, it covers the whole frame's
    /// content.
    pub(crate) content: Check,
    /// The checksum of the fields above and the payload.
    record: Check,
}

impl Header {
    pub(crate) const MAX_SIZE: usize = MAX_HEADER_SIZE;

    /// The header for `payload`.
    pub(crate) fn new(
        kind: Kind,
        position: u64,
        length: u64,
        content: Check,
        payload: &[u8],
    ) -> Self {
        let (payload_size, record) = (payload.len() as u64, Check::default());
        let header = Self { kind, position, length, payload_size, content, record };
        Self { record: header.record_check(payload), ..header }
    }

    /// The size of a stored block's record.
    pub(crate) fn stored_size(position: u64, length: u64) -> u64 {
        Self { payload_size: length, ..Self::new(Kind::STORED, position, length, Check(0), &[]) }
            .record_size()
    }

    /// Reads the header of a record that this release can decode or skip. A continuation does not
    /// store its position, so it is given the position `due`.
    pub(crate) fn read(fields: &mut Fields, due: u64) -> Result<Self> {
        let start = fields.offset;
        let header = Self::read_any(fields, due)?;
        header.check_kind(start).map(|()| header)
    }

    /// Like [`at`](Self::at), but also accepts a continuation, which is given the position `due`.
    pub(crate) fn at_or_continuing(bytes: &[u8], due: u64) -> Option<Self> {
        match bytes.first().copied().map(Kind) {
            Some(Kind::CONTINUATION) => Self::read_any(&mut Fields::new(bytes, 0), due).ok(),
            _ => Self::at(bytes),
        }
    }

    /// The header that `bytes` start with, if there is one and it passes its header check.
    pub(crate) fn at(bytes: &[u8]) -> Option<Self> {
        // Searches call this at many offsets, so most are rejected here, before an error is built.
        let mut last_bytes = (1..bytes.len().min(Self::MAX_SIZE)).filter(|&at| bytes[at] < 0x80);
        let (guarded, check) = bytes.get(..last_bytes.nth(2)? + 11)?.split_last_chunk()?;
        let is_likely =
            Check::of(&[guarded]).short().matches(Check(u16::from_be_bytes(*check).into()));
        let header = is_likely.then(|| Self::read_any(&mut Fields::new(bytes, 0), 0).ok())?;
        header.filter(Self::is_full)
    }

    fn read_any(fields: &mut Fields, due: u64) -> Result<Self> {
        let (start, bytes) = (fields.offset, fields.rest);
        let kind = Kind(fields.byte("frame")?);
        fields.note(start, "kind", kind.name());
        let [position, length] = match kind {
            Kind::END => ["total length", "size of the blocks"],
            _ => ["position", "length"],
        };
        let header = Self {
            kind,
            position: if kind == Kind::CONTINUATION { due } else { fields.number(position)? },
            length: fields.number(length)?,
            payload_size: fields.number("payload size")?,
            content: fields.check(4, "content check")?,
            record: fields.check(4, "record check")?,
        };
        let expected = Check::of(&[&bytes[..(fields.offset - start) as usize]]).short();
        if header.is_full() && !fields.check(2, "header check")?.matches(expected) {
            return Err(damaged("a record's header fails its check", start));
        }
        if header.is_possible() {
            return Ok(header);
        }
        let Self { length, payload_size, .. } = header;
        let cause = format!("no block of {length} bytes has a payload of {payload_size}");
        Err(damaged(cause, start).with_value(length))
    }

    /// Whether the position and the header check are written.
    fn is_full(&self) -> bool {
        self.kind != Kind::CONTINUATION
    }

    fn is_possible(&self) -> bool {
        let Self { kind, length, payload_size, .. } = *self;
        let longest = if kind.is_flushed() { lz77::MAX_CONTENT } else { MAX_BLOCK_SIZE } as u64;
        if kind.is_block() && kind.is_known() {
            return (1..=longest).contains(&length) && kind.payload().fits(length, payload_size);
        }
        !kind.is_skippable() || payload_size <= longest
    }

    /// Fails if the record at `offset` is of a kind that this release can neither decode nor skip.
    pub(crate) fn check_kind(&self, offset: u64) -> Result<()> {
        if self.kind.is_readable() {
            return Ok(());
        }
        Err(self.unknown(offset))
    }

    pub(crate) fn unknown(&self, offset: u64) -> Error {
        let error = made_by_newer(format_args!("unknown kind of record {:#04x}", self.kind.0));
        error.in_stage(STAGE).at(offset).with_value(self.kind.0.into())
    }

    /// Fails unless `payload` is the one that this header, read at `offset`, was made for.
    pub(crate) fn check_payload(&self, payload: &[u8], offset: u64) -> Result<()> {
        if self.record.matches(self.record_check(payload)) {
            return Ok(());
        }
        Err(damaged(format_args!("a record ({}) fails its check", self.kind.name()), offset))
    }

    /// The XOR of the stored record check and the one that `payload` gives. It is zero if they
    /// agree.
    pub(crate) fn syndrome(&self, payload: &[u8]) -> u32 {
        self.record.0 ^ self.record_check(payload).0
    }

    /// Fails unless `found` is the check of this block's original bytes.
    pub(crate) fn check_content(&self, found: Check, offset: u64) -> Result<()> {
        if self.content.matches(found) {
            return Ok(());
        }
        Err(damaged("a block's content fails its check", offset))
    }

    /// Decodes the payload of this block, which lies at `offset`, and makes every check that needs
    /// no other record.
    pub(crate) fn decode(
        &self,
        offset: u64,
        buffers: &mut Buffers,
        workspace: &mut Workspace,
    ) -> Result<()> {
        self.check_payload(&buffers.payload, offset)?;
        buffers.links = None;
        let decoded = self.kind.payload().decode(self.length as usize, buffers, workspace);
        decoded.map_err(|error| in_block(error, offset))?;
        match &buffers.block {
            _ if buffers.links.is_some() || self.kind.is_flushed() => Ok(()),
            block if block.len() as u64 == self.length => {
                self.check_content(Check::of(&[block]), offset)
            }
            _ => Err(damaged("a block decodes to the wrong length", offset)),
        }
    }

    /// How many original bytes the record holds.
    pub(crate) fn content_length(&self) -> u64 {
        if self.kind.is_block() { self.length } else { 0 }
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = self.leading_bytes(self.is_full());
        bytes.extend(self.record.0.to_be_bytes());
        if self.is_full() {
            bytes.extend((Check::of(&[&bytes]).0 as u16).to_be_bytes());
        }
        bytes
    }

    /// The size of the header alone.
    pub(crate) fn size(&self) -> u64 {
        let size_of = |number: u64| u64::from((number | 1).ilog2() / 7 + 1);
        let optional = if self.is_full() { size_of(self.position) + 2 } else { 0 };
        9 + size_of(self.length) + size_of(self.payload_size) + optional
    }

    /// The size of the header and the payload.
    pub(crate) fn record_size(&self) -> u64 {
        self.size() + self.payload_size
    }

    fn record_check(&self, payload: &[u8]) -> Check {
        self.kind.record_crc().of(&[&self.leading_bytes(true), payload])
    }

    /// Everything before the record check.
    fn leading_bytes(&self, with_position: bool) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(Self::MAX_SIZE);
        bytes.push(self.kind.0);
        for number in with_position
            .then_some(self.position)
            .into_iter()
            .chain([self.length, self.payload_size])
        {
            varint::push(&mut bytes, number);
        }
        bytes.extend(self.content.0.to_be_bytes());
        bytes
    }
}

/// Converts an `error` from the payload of the record at `offset`. The record is complete, so a
/// payload that ends early or exceeds a limit is reported as corrupt.
pub(crate) fn in_block(error: Error, offset: u64) -> Error {
    match error.kind() {
        ErrorKind::Io => error,
        ErrorKind::Unsupported => error.in_stage(STAGE).at(offset),
        _ => damaged(format_args!("a block does not decode: {error}"), offset),
    }
}
