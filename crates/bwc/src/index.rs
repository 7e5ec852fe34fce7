//! Finds every block from the end of a file, without reading any.
//!
//! The footer leads to the end record, and that to the frame's start and to the frame before.

use std::io::{Read, Seek, SeekFrom};

use crate::frame::{self, SIGNATURE, Summary};
use crate::header::{Header, Kind};
use crate::source::{MAX_NUMBER_SIZE, Source, damaged};
use crate::{Error, Field, MAX_BLOCK_SIZE, Result, STAGE};

/// Where a block is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// Of its record in the file.
    pub(crate) offset: u64,
    pub(crate) size: u64,
    /// Of its first byte in the frame's content.
    pub(crate) position: u64,
    /// Of its first byte in the whole file's content.
    pub(crate) start: u64,
    pub(crate) length: u64,
}

impl Entry {
    pub(crate) fn end(&self) -> u64 {
        self.start + self.length
    }
}

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) entries: Vec<Entry>,
    pub(crate) summary: Summary,
}

impl Index {
    pub(crate) fn read(file: &mut (impl Read + Seek)) -> Result<Self> {
        // First, so that a foreign or newer file is called so.
        read_signature(file, 0)?;
        let (mut frames, mut offset) = (Vec::new(), file.seek(SeekFrom::End(0))?);
        while offset > 0 {
            let (start, end, entries) = read_frame(file, offset)?;
            frames.push((end, entries));
            offset = start;
        }
        let mut index = Self::default();
        for (end, entries) in frames.into_iter().rev() {
            let before = index.summary.original;
            index.summary.add(&end, entries.len() as u64);
            let placed = |entry: Entry| Entry { start: before + entry.position, ..entry };
            index.entries.extend(entries.into_iter().map(placed));
        }
        Ok(index)
    }
}

/// Reads the index of the frame that ends at `limit`. Gives the frame's offset too.
fn read_frame(file: &mut (impl Read + Seek), limit: u64) -> Result<(u64, Header, Vec<Entry>)> {
    let (offset, end) = find_end(file, limit)?.ok_or_else(|| {
        let cause = "no end record: the file is cut short, damaged or followed by other bytes";
        Error::corrupt(cause).in_stage(STAGE).at(limit)
    })?;
    let payload_offset = offset + end.record_size() - end.payload_size;
    let payload = read_at(file, payload_offset, end.payload_size)?;
    end.check_payload(&payload, offset)?;
    let start = offset
        .checked_sub(end.length + SIGNATURE.len() as u64)
        .ok_or_else(|| damaged("the index lists more blocks than come before it", offset))?;
    read_signature(file, start)?;
    Ok((start, end, entries(&end, offset, Source::new(&payload[..], payload_offset))?))
}

/// Follows the footer that ends at `limit` to the end record's offset and header.
fn find_end(file: &mut (impl Read + Seek), limit: u64) -> Result<Option<(u64, Header)>> {
    let reach = limit.min(MAX_NUMBER_SIZE as u64);
    let mut tail = read_at(file, limit - reach, reach)?;
    tail.reverse();
    let mut footer = Source::new(&tail[..], 0);
    let Ok(size) = footer.number("footer") else { return Ok(None) };
    let Some(offset) = limit.checked_sub(footer.offset + size) else { return Ok(None) };
    let bytes = read_at(file, offset, Header::MAX_SIZE as u64)?;
    let header = Header::read(&mut Source::new(&bytes[..], offset)).ok();
    let end = header.filter(|end| end.kind == Kind::End && end.record_size() == size);
    Ok(end.map(|end| (offset, end)))
}

/// The blocks of the frame whose end record, at `end_offset`, has the payload `index`.
fn entries(end: &Header, end_offset: u64, mut index: Source<&[u8]>) -> Result<Vec<Entry>> {
    let (mut entries, mut offset, mut position) = (Vec::new(), end_offset - end.length, 0);
    while offset < end_offset || position < end.position || !index.reader.is_empty() {
        let rest = [end_offset - offset, end.position - position];
        let is_last = index.reader.is_empty();
        let [size, length] = if is_last { rest } else { read_entry(&mut index)? };
        let fits = is_last || (size < rest[0] && length < rest[1]);
        if !fits || size == 0 || !(1..=MAX_BLOCK_SIZE as u64).contains(&length) {
            return Err(damaged("the index does not add up", end_offset));
        }
        entries.push(Entry { offset, size, position, start: position, length });
        offset += size;
        position += length;
    }
    Ok(entries)
}

fn read_entry(index: &mut Source<&[u8]>) -> Result<[u64; 2]> {
    Ok([index.number("indexed record size")?, index.number("indexed length")?])
}

/// The fields of an end record's payload, which lies at `offset`.
pub(crate) fn describe(payload: &[u8], offset: u64) -> Result<Vec<Field>> {
    let mut index = Source { reader: payload, offset, log: Some(Vec::new()) };
    while !index.reader.is_empty() {
        read_entry(&mut index)?;
    }
    Ok(index.log.unwrap_or_default())
}

fn read_signature(file: &mut (impl Read + Seek), offset: u64) -> Result<()> {
    let bytes = read_at(file, offset, SIGNATURE.len() as u64)?;
    if offset > 0 && !bytes.starts_with(&frame::MAGIC) {
        return Err(damaged("no frame starts where the index says", offset));
    }
    frame::read_signature(&mut Source::new(&bytes[..], offset))
}

/// Up to `size` bytes from `offset` on.
fn read_at(file: &mut (impl Read + Seek), offset: u64, size: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(offset))?;
    file.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}
