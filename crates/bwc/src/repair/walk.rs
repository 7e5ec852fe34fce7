//! The main loop of repair. It takes each record of each frame from the cheapest source that has
//! it.

use std::io::{self, Read, Seek, Write};

use super::copies::Copies;
use super::gap;
use super::groups::{Groups, find_frame};
use super::guesses::Place;
use super::record::Search;
use super::report::{Method, Repair};
use super::writer::RepairWriter;
use crate::format::fields::Fields;
use crate::format::frame::{SIGNATURE_SIZE, Tally, Version};
use crate::format::header::{Header, Record};
use crate::format::kind::Kind;
use crate::format::lookahead::headers;
use crate::format::parity::Layout;
use crate::{DecodeOptions, Error, ErrorKind, Result};

/// The number of checksum bytes that end a header. An end record is still recognised if up to
/// `MOST_WRONG_CHECK_BYTES` of them are wrong.
const CHECK_BYTES: usize = 10;
const MOST_WRONG_CHECK_BYTES: usize = 3;

/// Writes a `.bwc` file to `output` as it was before the damage, from one or more `copies` of it.
///
/// It can repair one wrong byte in each record if a second checksum confirms the result, any damage
/// that another copy does not share, and whatever the file's [parity](crate::Options::parity)
/// covers. The result is decoded as it is written.
///
/// ```
/// use std::io::Cursor;
///
/// let packed = bwc::compress(&b"abracadabra".repeat(100), &bwc::Options::new())?;
/// let (mut damaged, mut mended) = (packed.clone(), Vec::new());
/// damaged[25] ^= 0x5a;
/// let report = bwc::repair(&mut [Cursor::new(damaged)], &mut mended, &bwc::DecodeOptions::new())?;
/// assert_eq!((mended, report.mended[0].range.clone()), (packed, 25..26));
/// # Ok::<(), bwc::Error>(())
/// ```
///
/// # Errors
/// Fails if the damage is worse than that, I/O fails, a limit is exceeded, or the data was made by
/// a newer bwc. The output so far is then of no use.
pub fn repair(
    copies: &mut [impl Read + Seek],
    mut output: impl Write,
    options: &DecodeOptions,
) -> Result<Repair> {
    if copies.is_empty() {
        return Err(Error::invalid_option("there is no file to repair"));
    }
    let writer = RepairWriter::new(&mut output, Some(options));
    Walk { copies: Copies::new(copies)?, writer, search: Search::new(options) }.run()
}

/// Whether `file` is damaged in a way that [`repair`] mends. It reads all of the file, and decodes
/// only the damaged blocks.
pub fn can_repair(file: impl Read + Seek, options: &DecodeOptions) -> bool {
    let (mut files, mut sink) = ([file], io::sink());
    let (writer, search) = (RepairWriter::new(&mut sink, None), Search::new(options));
    let repair = Copies::new(&mut files).and_then(|copies| Walk { copies, writer, search }.run());
    repair.is_ok_and(|repair| !repair.mended.is_empty())
}

struct Walk<'a> {
    copies: Copies<'a>,
    writer: RepairWriter<'a>,
    search: Search,
}

impl Walk<'_> {
    fn run(mut self) -> Result<Repair> {
        loop {
            let start = self.writer.offset;
            let ended_intact = self.frame().or_else(|error| Err(self.explain(start, error)?))?;
            if !gap::pass(&mut self.copies, &mut self.writer, ended_intact)? {
                return self.writer.finish();
            }
        }
    }

    /// Improves the `error` for a frame that could not be repaired, which may be from a newer bwc
    /// or may not be a frame at all.
    fn explain(&mut self, start: u64, error: Error) -> Result<Error> {
        let signature = self.copies.read(0, start, SIGNATURE_SIZE as u64)?;
        Ok(match Version::read(&mut Fields::new(&signature, start)) {
            _ if error.kind() != ErrorKind::Corrupt => error,
            Err(newer) if newer.kind() == ErrorKind::Unsupported => newer,
            _ if start == 0 && !gap::is_frame(&mut self.copies, 0)? => {
                Error::corrupt("not a .bwc file, or too much of it is lost")
            }
            _ => error,
        })
    }

    /// Repairs and writes the frame at the current offset. Returns whether its last byte was
    /// intact.
    fn frame(&mut self) -> Result<bool> {
        let (start, version) = (self.writer.offset, self.version()?);
        self.writer.write_repaired(
            &mut self.copies,
            &version.signature(),
            "signature",
            Method::Structure,
        )?;
        let mut groups = (version == Version::WithSkippable).then(|| Groups::new(start));
        // `tail` is where the part that truncation may have removed starts: at the last parity
        // record, or else at the end record.
        let (mut tally, mut tail) = (Tally::default(), None);
        while let Some(((header, payload), method)) = self.record(&tally, groups.as_mut())? {
            let offset = self.writer.offset;
            let part = if header.kind.is_block() { "block" } else { header.kind.name() };
            for (bytes, part) in [(&header.to_bytes(), "header"), (&payload, part)] {
                match method {
                    Some(method) => {
                        self.writer.write_repaired(&mut self.copies, bytes, part, method)?
                    }
                    None => self.writer.write_intact(bytes)?,
                }
            }
            tally.add(&header);
            if header.kind == Kind::PARITY && Layout::of(&payload)?.is_last {
                tail = Some(offset);
                break;
            }
        }
        let (ending, tail) = (tally.ending(), tail.unwrap_or(self.writer.offset));
        let is_whole = self.copies.count_wrong(self.writer.offset, &ending)? == 0;
        self.writer.write_repaired(&mut self.copies, &ending, "end record", Method::Structure)?;
        if !is_whole && let Some(next) = self.frame_after_cut(tail)? {
            self.writer.offset = next;
        }
        Ok(is_whole
            || self.copies.count_wrong(self.writer.offset - 1, &ending[ending.len() - 1..])? == 0)
    }

    /// The version of the current frame. No checksum covers the signature, so the records are the
    /// better evidence.
    fn version(&mut self) -> Result<Version> {
        let start = self.writer.offset;
        let (mut offset, mut position) = (start + SIGNATURE_SIZE as u64, 0);
        while let Some(header) = self.header(offset, position)? {
            match header.kind {
                Kind::END => return Ok(Version::BlocksOnly),
                kind if kind.is_skippable() => return Ok(Version::WithSkippable),
                _ => (offset, position) = (offset + header.record_size(), position + header.length),
            }
        }
        let signatures = self.copies.read_all(start, SIGNATURE_SIZE as u64)?;
        let stated = Vec::from_iter(signatures.iter().map(|it| Version::at(it)));
        let has_skippable = match stated[0] {
            Some(version) if stated.iter().all(|&other| other == stated[0]) => return Ok(version),
            _ => find_frame(&mut self.copies, start..=start)?.is_some(),
        };
        Ok(if has_skippable { Version::WithSkippable } else { Version::BlocksOnly })
    }

    fn header(&mut self, offset: u64, position: u64) -> Result<Option<Header>> {
        let heads = self.copies.read_all(offset, Header::MAX_SIZE as u64)?;
        let mut headers = heads.iter().filter_map(|head| Header::at_or_continuing(head, position));
        Ok(headers.find(|header| header.position == position && header.kind.is_readable()))
    }

    /// The record at the current offset, and how it was repaired if it was damaged. Returns `None`
    /// at the end record.
    fn record(
        &mut self,
        tally: &Tally,
        groups: Option<&mut Groups>,
    ) -> Result<Option<(Record, Option<Method>)>> {
        let (offset, memory) = (self.writer.offset, self.search.memory);
        let (position, continues) = (tally.length, tally.open_block().is_some());
        let place = Place { offset, position, limit: self.copies.size, continues, may_end: false };
        for copy in 0..self.copies.count() {
            let read = |offset, size| self.copies.read(copy, offset, size);
            if let Some(record) = place.intact(memory, read)? {
                return Ok(Some((record, (copy > 0).then_some(Method::Copies))));
            }
        }
        if self.has_ending(tally)? {
            return Ok(None);
        } else if let Some(groups) = groups {
            let copies = &mut self.copies;
            let record = match groups.record(copies, offset)? {
                None => place.intact(memory, |offset, size| groups.read(copies, offset, size))?,
                record => record,
            };
            if let Some(record) = record {
                return Ok(Some((record, Some(Method::Parity))));
            }
        }
        let (record, method) = self.search.mend(&mut self.copies, place)?;
        Ok(Some((record, Some(method))))
    }

    /// Whether the end record that `tally` predicts can be recognised at the current offset.
    fn has_ending(&mut self, tally: &Tally) -> Result<bool> {
        let header = tally.end().0.to_bytes();
        let (numbers, checks) = header.split_at(header.len() - CHECK_BYTES);
        let wrong = self.copies.count_wrong(self.writer.offset + numbers.len() as u64, checks)?;
        Ok(wrong <= MOST_WRONG_CHECK_BYTES)
    }

    /// If this frame was truncated after `offset` and another file was appended, finds where that
    /// file starts.
    fn frame_after_cut(&mut self, offset: u64) -> Result<Option<u64>> {
        let reach = (self.writer.offset - offset) as usize + SIGNATURE_SIZE;
        let bytes = self.copies.read(0, offset, (reach + Header::MAX_SIZE) as u64)?;
        let mut starts =
            headers(&bytes, reach).filter_map(|(at, _)| at.checked_sub(SIGNATURE_SIZE));
        Ok(starts.find(|&at| Version::at(&bytes[at..]).is_some()).map(|at| offset + at as u64))
    }
}
