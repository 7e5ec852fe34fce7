//! A frame is what one run of the encoder writes: a signature, records, an end record and a footer.
//!
//! The end record is determined by the headers of the other records. The encoder and the decoder
//! therefore keep the same [`Tally`]: the encoder writes the end record that it yields, and the
//! decoder expects that record.

use codec::varint;

use super::check::Check;
use super::fields::{Fields, damaged};
use super::header::Header;
use super::kind::Kind;
use crate::{Error, MAX_BLOCK_SIZE, Result, STAGE, made_by_newer};

/// The first bytes of every `.bwc` file.
pub const MAGIC: [u8; 4] = *b"\x89BWC";

/// The magic number and the version.
pub(crate) const SIGNATURE_SIZE: usize = 5;

/// The byte after the magic number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Version {
    BlocksOnly = 0x01,
    WithSkippable = 0x81,
}

impl Version {
    pub(crate) const ALL: [Self; 2] = [Self::BlocksOnly, Self::WithSkippable];

    pub(crate) fn signature(self) -> [u8; SIGNATURE_SIZE] {
        [MAGIC[0], MAGIC[1], MAGIC[2], MAGIC[3], self as u8]
    }

    /// The version in the signature that `bytes` start with, if they start with one.
    pub(crate) fn at(bytes: &[u8]) -> Option<Self> {
        Self::ALL.into_iter().find(|version| bytes.starts_with(&version.signature()))
    }

    /// Reads a signature.
    pub(crate) fn read(fields: &mut Fields) -> Result<Self> {
        let (start, bytes) = (fields.offset, fields.rest);
        for expected in MAGIC {
            if fields.byte("magic number")? != expected {
                let cause = match start {
                    0 => "not a .bwc file: the magic number is wrong",
                    _ => "trailing bytes follow the end of the .bwc data",
                };
                return Err(Error::corrupt(cause).in_stage(STAGE).at(start));
            }
        }
        fields.note(start, "magic number", MAGIC.escape_ascii());
        let (start, version) = (fields.offset, fields.byte("version")?);
        fields.note(start, "version", version);
        Self::at(bytes).ok_or_else(|| {
            let error = made_by_newer(format_args!("unknown format version {version}"));
            error.in_stage(STAGE).at(start).with_value(version.into())
        })
    }

    /// Fails unless this version agrees with whether the frame has skippable records.
    pub(crate) fn check(self, has_skippable: bool, offset: u64) -> Result<()> {
        if has_skippable == (self == Self::WithSkippable) {
            return Ok(());
        }
        Err(damaged("a frame's version does not suit its records", offset))
    }
}

/// The size of the end record, written backwards so that it can be read from the file's end.
pub(crate) fn footer(end: &Header) -> Vec<u8> {
    let mut bytes = Vec::new();
    varint::push(&mut bytes, end.record_size());
    bytes.reverse();
    bytes
}

pub(crate) fn read_footer(fields: &mut Fields, end: &Header) -> Result<()> {
    let start = fields.offset;
    for expected in footer(end) {
        if fields.byte("footer")? != expected {
            return Err(damaged("the footer is not the size of the end record", start));
        }
    }
    fields.note(start, "footer", end.record_size());
    Ok(())
}

/// The totals and the index of a frame's records so far.
#[derive(Clone, Default)]
pub(crate) struct Tally {
    /// The number of original bytes.
    pub(crate) length: u64,
    pub(crate) blocks: u64,
    pub(crate) has_skippable: bool,
    pub(crate) content: Check,
    size: u64,
    /// The size and the length of every entry but the last, which the totals imply.
    index: Vec<u8>,
    last: Option<(Kind, [u64; 2])>,
}

impl Tally {
    pub(crate) fn add(&mut self, record: &Header) {
        let (kind, size, length) = (record.kind, record.record_size(), record.content_length());
        match &mut self.last {
            Some((Kind::FLUSHED, [so_far, content])) if kind == Kind::CONTINUATION => {
                (*so_far, *content) = (*so_far + size, *content + length);
            }
            Some((last, [run, 0])) if *last == kind => *run += size,
            last => {
                let entry = last.replace((kind, [size, length])).map(|(_, entry)| entry);
                entry
                    .into_iter()
                    .flatten()
                    .for_each(|number| varint::push(&mut self.index, number));
            }
        }
        self.size += size;
        self.has_skippable |= kind.is_skippable();
        if kind.is_block() {
            self.length += length;
            self.blocks += u64::from(kind != Kind::CONTINUATION);
            self.content = self.content.then(record.content, length);
        }
    }

    /// The length of the flushed block that the next record may continue, if there is one.
    pub(crate) fn open_block(&self) -> Option<u64> {
        self.last.and_then(|(kind, [_, length])| (kind == Kind::FLUSHED).then_some(length))
    }

    /// The header and the payload of the end record.
    pub(crate) fn end(&self) -> (Header, &[u8]) {
        (Header::new(Kind::END, self.length, self.size, self.content, &self.index), &self.index)
    }

    /// The end record and the footer.
    pub(crate) fn ending(&self) -> Vec<u8> {
        let (end, index) = self.end();
        [&end.to_bytes(), index, &footer(&end)].concat()
    }
}

/// An entry of the index: a block, or a run of skippable records of one kind, whose length is zero.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// The offset from the first record of the frame.
    pub(crate) offset: u64,
    pub(crate) size: u64,
    /// The offset of the entry's first byte in the frame's content.
    pub(crate) position: u64,
    pub(crate) length: u64,
}

impl Entry {
    /// Whether `block` is the record that starts this entry.
    pub(crate) fn lists(&self, block: &Header) -> bool {
        let (length, size) = (block.content_length(), block.record_size());
        let may_continue = block.kind == Kind::FLUSHED && length < self.length && size < self.size;
        self.position == block.position
            && ((length, size) == (self.length, self.size) || may_continue)
    }
}

/// The entries of the frame whose end record, at `end_offset`, has the payload `index`.
pub(crate) fn entries(end: &Header, index: &[u8], end_offset: u64) -> Result<Vec<Entry>> {
    end.check_payload(index, end_offset)?;
    let wrong = || damaged("the index does not add up", end_offset);
    let (mut index, mut entries) = (Fields::new(index, 0), Vec::new());
    let (mut offset, mut position) = (0, 0);
    while offset < end.length || position < end.position || !index.rest.is_empty() {
        let rest = [end.length - offset, end.position - position];
        let is_last = index.rest.is_empty();
        let mut number = || index.number("index").map_err(|_| wrong());
        let [size, length] = if is_last { rest } else { [number()?, number()?] };
        let fits = is_last || (size < rest[0] && length <= rest[1]);
        if !fits || size == 0 || length > MAX_BLOCK_SIZE as u64 {
            return Err(wrong());
        }
        entries.push(Entry { offset, size, position, length });
        offset += size;
        position += length;
    }
    Ok(entries)
}

/// What a file holds, according to its headers and its index.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The size of the file, in bytes.
    pub compressed: u64,
    /// The size of its content, in bytes.
    pub original: u64,
    /// How many files were joined to make it; 1 if it was written in one go.
    pub frames: u64,
    /// The number of blocks.
    pub blocks: u64,
    /// The CRC-32C of the content.
    pub checksum: u32,
    /// How many of the file's bytes are [parity](crate::Options::parity).
    pub parity: u64,
}

impl Summary {
    /// Adds a frame, given the `length` and the check of its content.
    pub(crate) fn add(&mut self, length: u64, content: Check, blocks: u64) {
        self.original += length;
        self.frames += 1;
        self.blocks += blocks;
        self.checksum = Check(self.checksum).then(content, length).0;
    }
}
