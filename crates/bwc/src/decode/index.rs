//! Locates every block of a file without reading the blocks themselves.
//!
//! The footer points to the end record, which gives the start of its frame and so the end of the
//! frame before. A file that is truncated or still being written has no such index, so its headers
//! are read from the start instead.

use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;

use crate::format::fields::{Fields, MAX_NUMBER_SIZE, cut_short, damaged};
use crate::format::flushed;
use crate::format::frame::{self, Entry, MAGIC, SIGNATURE_SIZE, Summary, Version};
use crate::format::header::Header;
use crate::format::kind::Kind;
use crate::format::linked::Prefix;
use crate::format::parser::{Event, Parser};
use crate::{Error, ErrorKind, Result, STAGE};

#[derive(Clone, Copy)]
pub(crate) struct Block {
    pub(crate) entry: Entry,
    /// The offset of the block's record in the file.
    pub(crate) offset: u64,
    /// The offset of the block's first byte in the content of the whole file.
    pub(crate) start: u64,
    /// How far before `start` the block's matches reach. It is read when it is first needed.
    reach: Option<u64>,
}

impl Block {
    /// Reads the block's header, and checks that it is the one that the index lists.
    pub(crate) fn read_header(&self, fields: &mut Fields) -> Result<Header> {
        let header = Header::read(fields, self.entry.position)?;
        let is_too_long = header.kind.is_flushed() && self.entry.size > flushed::MAX_SIZE;
        if !self.entry.lists(&header) || header.kind == Kind::CONTINUATION || is_too_long {
            return Err(damaged("a block is not the one that the index lists", self.offset));
        }
        Ok(header)
    }
}

#[derive(Default)]
pub(crate) struct Index {
    pub(crate) blocks: Vec<Block>,
    pub(crate) summary: Summary,
}

impl Index {
    pub(crate) fn read(file: &mut (impl Read + Seek)) -> Result<Self> {
        // Read the signature first, so that a file of another format or a newer version is reported
        // as such.
        read_signature(file, 0)?;
        let mut index = Self::default();
        index.summary.compressed = file.seek(SeekFrom::End(0))?;
        let (mut frames, mut offset) = (Vec::new(), index.summary.compressed);
        while offset > 0 {
            let limit = before_zeros(file, offset)?;
            let (start, end, entries) = read_frame(file, limit)?;
            frames.push((start + SIGNATURE_SIZE as u64, end, entries));
            offset = start;
        }
        for (first_record, end, entries) in frames.into_iter().rev() {
            let (before, count) = (index.summary.original, index.blocks.len());
            for entry in entries {
                let (offset, start) = (first_record + entry.offset, before + entry.position);
                if entry.length > 0 {
                    index.blocks.push(Block { entry, offset, start, reach: None });
                } else if read_at(file, offset, 1)? == [Kind::PARITY.0] {
                    index.summary.parity += entry.size;
                }
            }
            index.summary.add(end.position, end.content, (index.blocks.len() - count) as u64);
        }
        Ok(index)
    }

    /// Lists the blocks that a sequential reader would reach. Also returns the error that such a
    /// reader would report after them, if there is one.
    pub(crate) fn read_to_fault(file: &mut (impl Read + Seek)) -> Result<(Self, Result<()>)> {
        let is_fault =
            |error: &Error| matches!(error.kind(), ErrorKind::Corrupt | ErrorKind::Truncated);
        match Self::read(file) {
            Err(error) if is_fault(&error) => {}
            outcome => return Ok((outcome?, Ok(()))),
        }
        read_signature(file, 0)?;
        let (mut index, mut parser) = (Self::default(), Parser::default());
        match index.scan(file, &mut parser) {
            Err(error) if error.kind() == ErrorKind::Io => Err(error),
            outcome => {
                let original = index.length();
                index.summary = Summary { original, ..parser.summary() };
                Ok((index, outcome))
            }
        }
    }

    /// Reads the headers in order and seeks past the payloads. A flushed block's payloads are read,
    /// because only the record check can confirm the header of a continuation.
    fn scan(&mut self, file: &mut (impl Read + Seek), parser: &mut Parser) -> Result<()> {
        let size = file.seek(SeekFrom::End(0))?;
        file.rewind()?;
        let mut file = BufReader::new(file);
        loop {
            let mut input = file.fill_buf()?;
            let offered = input.len();
            let event = parser.next(&mut input, offered == 0)?;
            let taken = offered - input.len();
            file.consume(taken);
            match event {
                Some(Event::Header(header, offset))
                    if header.kind.is_block() && !header.kind.is_flushed() =>
                {
                    if offset + header.record_size() > size {
                        return Err(cut_short("block", size));
                    }
                    file.seek_relative(header.payload_size as i64)?;
                    parser.skip_payload();
                    self.add(&header, offset);
                }
                Some(Event::Record(header, offset)) if header.kind.is_flushed() => {
                    header.check_payload(&parser.payload, offset)?;
                    self.add(&header, offset);
                }
                None if offered == 0 => return Ok(()),
                _ => {}
            }
        }
    }

    fn add(&mut self, header: &Header, offset: u64) {
        let (start, size, Header { position, length, .. }) =
            (self.length(), header.record_size(), *header);
        match self.blocks.last_mut() {
            Some(Block { entry, .. }) if header.kind == Kind::CONTINUATION => {
                (entry.size, entry.length) = (entry.size + size, entry.length + length);
            }
            _ => {
                let entry = Entry { offset, size, position, length };
                self.blocks.push(Block { entry, offset, start, reach: None });
            }
        }
    }

    fn length(&self) -> u64 {
        self.blocks.last().map_or(0, |last| last.start + last.entry.length)
    }

    /// The block that holds byte `position` of the content.
    pub(crate) fn block_at(&self, position: u64) -> usize {
        self.blocks.partition_point(|block| block.start + block.entry.length <= position)
    }

    /// The block at which decoding must start, so that no match up to the end of `wanted` reaches
    /// before it.
    pub(crate) fn first_needed(
        &mut self,
        file: &mut (impl Read + Seek),
        wanted: Range<usize>,
    ) -> Result<usize> {
        let (mut first, mut next) = (wanted.start, wanted.end);
        while next > first {
            next -= 1;
            let block = &mut self.blocks[next];
            let reach = match block.reach {
                Some(reach) => reach,
                None => *block.reach.insert(read_reach(file, block.offset)?),
            };
            let source = block.start - reach.min(block.entry.position);
            first = first.min(self.block_at(source));
        }
        Ok(first)
    }
}

/// How far back the matches of the block at `offset` reach. Damage is ignored here, because
/// decoding the block reports it.
fn read_reach(file: &mut (impl Read + Seek), offset: u64) -> Result<u64> {
    let bytes = read_at(file, offset, (Header::MAX_SIZE + Prefix::MAX_SIZE) as u64)?;
    let mut fields = Fields::new(&bytes, offset);
    let header = Header::read(&mut fields, 0).ok().filter(|header| header.kind == Kind::LINKED);
    let prefix = header.and_then(|header| Prefix::read(&mut fields, header.length).ok());
    Ok(prefix.map_or(0, |prefix| prefix.reach))
}

/// The start of the run of zeros that ends at `limit`. A footer never ends with a zero.
fn before_zeros(file: &mut (impl Read + Seek), mut limit: u64) -> Result<u64> {
    let mut step = 1;
    while limit > 0 {
        let start = limit.saturating_sub(step);
        if let Some(last) = read_at(file, start, limit - start)?.iter().rposition(|&byte| byte > 0)
        {
            return Ok(start + last as u64 + 1);
        }
        (limit, step) = (start, (step * 16).min(1 << 16));
    }
    Ok(0)
}

/// Reads the index of the frame that ends at `limit`. Returns the frame's offset, its end record
/// and its entries.
fn read_frame(file: &mut (impl Read + Seek), limit: u64) -> Result<(u64, Header, Vec<Entry>)> {
    let (offset, end) = find_end(file, limit)?.ok_or_else(|| {
        let cause = "no end record: the file is cut short, damaged or followed by other bytes";
        Error::corrupt(cause).in_stage(STAGE).at(limit)
    })?;
    let index = read_at(file, offset + end.size(), end.payload_size)?;
    let entries = frame::entries(&end, &index, offset)?;
    let start = offset
        .checked_sub(end.length + SIGNATURE_SIZE as u64)
        .ok_or_else(|| damaged("the index lists more blocks than come before it", offset))?;
    read_signature(file, start)?.check(entries.iter().any(|entry| entry.length == 0), start)?;
    Ok((start, end, entries))
}

/// Follows the footer that ends at `limit` to the end record's offset and header.
fn find_end(file: &mut (impl Read + Seek), limit: u64) -> Result<Option<(u64, Header)>> {
    let reach = limit.min(MAX_NUMBER_SIZE as u64);
    let mut tail = read_at(file, limit - reach, reach)?;
    tail.reverse();
    let mut footer = Fields::new(&tail, 0);
    let Ok(size) = footer.number("footer") else { return Ok(None) };
    let Some(offset) = limit.checked_sub(footer.offset + size) else { return Ok(None) };
    let header = Header::at(&read_at(file, offset, Header::MAX_SIZE as u64)?);
    let end = header.filter(|end| end.kind == Kind::END && end.record_size() == size);
    Ok(end.map(|end| (offset, end)))
}

fn read_signature(file: &mut (impl Read + Seek), offset: u64) -> Result<Version> {
    let bytes = read_at(file, offset, SIGNATURE_SIZE as u64)?;
    if offset > 0 && !bytes.starts_with(&MAGIC) {
        return Err(damaged("no frame starts where the index says", offset));
    }
    Version::read(&mut Fields::new(&bytes, offset))
}

/// Up to `size` bytes from `offset` on.
pub(crate) fn read_at(file: &mut (impl Read + Seek), offset: u64, size: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size.min(1 << 16) as usize);
    file.seek(SeekFrom::Start(offset))?;
    file.take(size).read_to_end(&mut bytes)?;
    Ok(bytes)
}
