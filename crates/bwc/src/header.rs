//! The header that starts every record, be it a block or a frame's end.
//!
//! ```text
//! kind  position  length  payload size  content check  record check  header check
//! 1     number    number  number        4              4             2
//! ```

use std::io::BufRead;

use crate::check::Check;
use crate::source::{MAX_NUMBER_SIZE, Source, damaged, push_number};
use crate::{MAX_BLOCK_SIZE, Result, STAGE, made_by_newer};

/// What a record holds. The discriminant is its first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Stored = 0xb0,
    Sorted = 0xb1,
    Chain = 0xb2,
    End = 0xbf,
}

impl Kind {
    pub(crate) fn from_byte(byte: u8) -> Option<Self> {
        [Self::Stored, Self::Sorted, Self::Chain, Self::End]
            .into_iter()
            .find(|&kind| kind as u8 == byte)
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Sorted => "sorted",
            Self::Chain => "chain",
            Self::End => "end",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    pub(crate) kind: Kind,
    /// How many original bytes of the frame come before this record.
    pub(crate) position: u64,
    /// A block's original length. In an end record, the size of all the frame's block records.
    pub(crate) length: u64,
    pub(crate) payload_size: u64,
    /// Of a block's original bytes. In an end record, of the whole frame's.
    pub(crate) content: Check,
    /// Of the fields above and the payload.
    record: Check,
}

impl Header {
    pub(crate) const MAX_SIZE: usize = 1 + 3 * MAX_NUMBER_SIZE + 10;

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
        let (content, record) = Default::default();
        Self { kind: Kind::Stored, position, length, payload_size: length, content, record }
            .record_size()
    }

    /// Reads and checks a header. The payload is next in `source`.
    pub(crate) fn read(source: &mut Source<impl BufRead>) -> Result<Self> {
        let start = source.offset;
        let byte = source.byte("frame")?;
        let kind = Kind::from_byte(byte);
        source.note(start, "kind", kind.map_or("unknown", Kind::name));
        let [position, length] = match kind {
            Some(Kind::End) => ["total length", "size of the blocks"],
            _ => ["position", "length"],
        };
        let header = Self {
            kind: kind.unwrap_or(Kind::End),
            position: source.number(position)?,
            length: source.number(length)?,
            payload_size: source.number("payload size")?,
            content: source.check(4, "content check")?,
            record: source.check(4, "record check")?,
        };
        let expected = Check::of(&[&header.guarded_bytes(byte)]).short();
        if !source.check(2, "header check")?.matches(expected) {
            return Err(damaged("a record's header fails its check", start));
        }
        if kind.is_none() {
            let error = made_by_newer(format_args!("unknown kind of record {byte:#04x}"));
            return Err(error.in_stage(STAGE).at(start).with_value(byte.into()));
        }
        header.check_sizes(start).map(|()| header)
    }

    fn check_sizes(&self, offset: u64) -> Result<()> {
        let Self { length, payload_size, .. } = *self;
        let is_possible = match self.kind {
            Kind::End => return Ok(()),
            Kind::Stored => payload_size == length,
            Kind::Sorted | Kind::Chain => payload_size <= length,
        };
        if is_possible && (1..=MAX_BLOCK_SIZE as u64).contains(&length) {
            return Ok(());
        }
        let cause = format!("no block of {length} bytes has a payload of {payload_size}");
        Err(damaged(cause, offset).with_value(length))
    }

    /// Fails unless `payload` is the one that this header, read at `offset`, was made for.
    pub(crate) fn check_payload(&self, payload: &[u8], offset: u64) -> Result<()> {
        if self.record.matches(self.record_check(payload)) {
            return Ok(());
        }
        Err(damaged(format_args!("a record ({}) fails its check", self.kind.name()), offset))
    }

    pub(crate) fn to_bytes(self) -> Vec<u8> {
        let mut bytes = self.guarded_bytes(self.kind as u8);
        bytes.extend((Check::of(&[&bytes]).0 as u16).to_be_bytes());
        bytes
    }

    /// The size of the header and the payload.
    pub(crate) fn record_size(&self) -> u64 {
        self.to_bytes().len() as u64 + self.payload_size
    }

    fn record_check(&self, payload: &[u8]) -> Check {
        Check::of(&[&self.leading_bytes(self.kind as u8), payload])
    }

    /// Everything before the header check.
    fn guarded_bytes(&self, kind: u8) -> Vec<u8> {
        let mut bytes = self.leading_bytes(kind);
        bytes.extend(self.record.0.to_be_bytes());
        bytes
    }

    /// Everything before the record check.
    fn leading_bytes(&self, kind: u8) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(Self::MAX_SIZE);
        bytes.push(kind);
        for number in [self.position, self.length, self.payload_size] {
            push_number(&mut bytes, number);
        }
        bytes.extend(self.content.0.to_be_bytes());
        bytes
    }
}
