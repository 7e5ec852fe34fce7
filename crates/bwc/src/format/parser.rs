//! The format's only parser. It is handed a file in pieces of any size, and checks that the records
//! belong together. It consumes no byte beyond the part that it reports.
//!
//! A writer that is killed leaves a frame that is cut between records, and it may append another
//! frame when it starts again. The parser continues with that frame, and reports the cut once the
//! input has ended.

use std::io::{BufReader, Read};
use std::mem;

use super::fields::{Field, Fields, cut_short, damaged};
use super::flushed;
use super::frame::{MAGIC, Summary, Tally, Version, read_footer};
use super::header::Header;
use super::kind::Kind;
use crate::{Error, ErrorKind, Result, STAGE};

/// A part of the file that has been read. Offsets are those of records.
#[derive(Clone, Copy)]
pub(crate) enum Event {
    Signature,
    /// The header of any record. Its payload is next.
    Header(Header, u64),
    /// A whole record, whose payload is in [`Parser::payload`]. A block's payload has not been
    /// checked yet, so that a worker thread can do that.
    Record(Header, u64),
    Footer,
    /// The frame has no end record, and the signature of another is next.
    Cut,
}

/// What comes next.
#[derive(Clone, Copy, Default)]
enum Due {
    #[default]
    Signature,
    Header(Version),
    Payload(Version, Header, u64),
    Footer(Header),
}

#[derive(Default)]
pub(crate) struct Parser {
    due: Due,
    /// The start of a signature, a header or a footer that the input has not completed.
    partial: Vec<u8>,
    /// The offset of `partial`, or of the next byte if that is empty.
    offset: u64,
    /// The current record's payload. The caller may take it after [`Event::Record`], and may supply
    /// another buffer after [`Event::Header`].
    pub(crate) payload: Vec<u8>,
    tally: Tally,
    /// The totals of the frames that have ended or were cut.
    summary: Summary,
    /// The offset of the first cut, and how many there are.
    cuts: Option<(u64, u64)>,
    /// If this is set, every field outside the payloads is added to it.
    pub(crate) log: Option<Vec<Field>>,
}

impl Parser {
    /// The next event, or `None` once `input` is used up. If `is_last`, the file must end there.
    pub(crate) fn next(&mut self, input: &mut &[u8], is_last: bool) -> Result<Option<Event>> {
        if is_last
            && input.is_empty()
            && self.partial.is_empty()
            && matches!(self.due, Due::Header(_))
        {
            // The last frame is cut between records too. If there was an earlier cut, report them
            // together.
            self.cuts.iter_mut().for_each(|(_, count)| *count += 1);
            self.check_uncut()?;
        }
        let start = self.offset;
        let (event, due) = match self.due {
            Due::Signature => {
                if self.summary.frames > 0 && self.partial.is_empty() {
                    let zeros = input.iter().take_while(|&&byte| byte == 0).count();
                    *input = &input[zeros..];
                    self.offset += zeros as u64;
                    if input.is_empty() {
                        return if is_last { self.check_uncut() } else { Ok(()) }.map(|()| None);
                    }
                }
                let Some(version) = self.read(input, is_last, Version::read)? else {
                    return Ok(None);
                };
                (Event::Signature, Due::Header(version))
            }
            Due::Header(_) if self.partial.first().or(input.first()) == MAGIC.first() => {
                let (held, log, mut ahead) = (self.partial.clone(), self.log.take(), *input);
                let signature = self.read(&mut ahead, is_last, read_unexpected_signature);
                self.log = log;
                if signature?.is_none() {
                    *input = ahead;
                    return Ok(None);
                }
                // The signature is left to be read again, as the start of the next frame.
                (self.partial, self.offset) = (held, start);
                self.cuts.get_or_insert((start, 0)).1 += 1;
                self.end_frame();
                (Event::Cut, Due::Signature)
            }
            Due::Header(version) => {
                let due = self.tally.length;
                let Some(header) = self.read(input, is_last, |it| Header::read(it, due))? else {
                    return Ok(None);
                };
                self.place(version, &header, start)?;
                self.payload.clear();
                (Event::Header(header, start), Due::Payload(version, header, start))
            }
            Due::Payload(version, header, start) => {
                if !self.read_payload(&header, input, is_last)? {
                    return Ok(None);
                }
                self.check_payload(&header, start)?;
                (Event::Record(header, start), self.count(version, &header))
            }
            Due::Footer(end) => {
                if self.read(input, is_last, |fields| read_footer(fields, &end))?.is_none() {
                    return Ok(None);
                }
                self.end_frame();
                (Event::Footer, Due::Signature)
            }
        };
        self.due = due;
        Ok(Some(event))
    }

    /// The totals of all the complete records so far.
    pub(crate) fn summary(&self) -> Summary {
        let Self { mut summary, ref tally, offset, .. } = *self;
        if !matches!(self.due, Due::Signature) {
            summary.add(tally.length, tally.content, tally.blocks);
        }
        Summary { compressed: offset + self.partial.len() as u64, ..summary }
    }

    /// Continues after the current payload, which the caller has skipped.
    pub(crate) fn skip_payload(&mut self) {
        if let Due::Payload(version, header, _) = self.due {
            self.offset += header.payload_size;
            self.due = self.count(version, &header);
        }
    }

    /// Fails if a frame was cut between records and another followed.
    pub(crate) fn check_uncut(&self) -> Result<()> {
        let Some((offset, count)) = self.cuts else { return Ok(()) };
        let cause = match count {
            1 => "the file was cut between records and then appended to".to_owned(),
            _ => format!("the file was cut between records {count} times, first here"),
        };
        let error = Error::new(ErrorKind::Truncated, format!("truncated input: {cause}"));
        Err(error.in_stage(STAGE).at(offset).with_value(count))
    }

    fn count(&mut self, version: Version, header: &Header) -> Due {
        match header.kind {
            Kind::END => return Due::Footer(*header),
            Kind::PARITY => self.summary.parity += header.record_size(),
            _ => {}
        }
        self.tally.add(header);
        Due::Header(version)
    }

    fn end_frame(&mut self) {
        let tally = mem::take(&mut self.tally);
        self.summary.add(tally.length, tally.content, tally.blocks);
    }

    /// Calls `visit` with each event in all of `reader`.
    pub(crate) fn walk(
        &mut self,
        reader: impl Read,
        mut visit: impl FnMut(&mut Self, Event) -> Result<()>,
    ) -> Result<()> {
        let mut feed = |mut input: &[u8], is_last| {
            while let Some(event) = self.next(&mut input, is_last)? {
                visit(self, event)?;
            }
            Ok(())
        };
        let mut reader = BufReader::with_capacity(64 << 10, reader);
        codec::for_each_chunk(&mut reader, |chunk| feed(chunk, false))?;
        feed(&[], true)
    }

    /// Calls `read` on fields that are no longer than a header. If the input ends inside them,
    /// their bytes are kept, and the next call tries again with more input.
    fn read<T>(
        &mut self,
        input: &mut &[u8],
        is_last: bool,
        read: impl FnOnce(&mut Fields) -> Result<T>,
    ) -> Result<Option<T>> {
        if input.is_empty() && !is_last {
            return Ok(None);
        }
        let held = self.partial.len();
        self.partial.extend(input.iter().take(Header::MAX_SIZE - held));
        let mut fields = Fields::new(&self.partial, self.offset);
        fields.log = self.log.as_ref().map(|_| Vec::new());
        let outcome = read(&mut fields);
        if !is_last && outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Truncated) {
            *input = &[];
            return Ok(None);
        }
        if let Some(log) = &mut self.log {
            log.extend(fields.log.into_iter().flatten());
        }
        let value = outcome?;
        *input = &input[(fields.offset - self.offset) as usize - held..];
        self.offset = fields.offset;
        self.partial.clear();
        Ok(Some(value))
    }

    /// Reads more of the payload, and returns whether it is complete. The buffer grows with the
    /// input, not with the size that the header claims.
    fn read_payload(&mut self, header: &Header, input: &mut &[u8], is_last: bool) -> Result<bool> {
        let missing = header.payload_size - self.payload.len() as u64;
        let (bytes, rest) = input.split_at(missing.min(input.len() as u64) as usize);
        self.payload.try_reserve(bytes.len()).map_err(std::io::Error::from)?;
        self.payload.extend_from_slice(bytes);
        self.offset += bytes.len() as u64;
        *input = rest;
        match header.kind {
            _ if bytes.len() as u64 == missing => Ok(true),
            _ if !is_last => Ok(false),
            Kind::END => Err(cut_short("index", self.offset)),
            kind => Err(cut_short(if kind.is_block() { "block" } else { "record" }, self.offset)),
        }
    }

    /// Checks that the record at `offset` is the one that must come next.
    fn place(&self, version: Version, header: &Header, offset: u64) -> Result<()> {
        if header.position != self.tally.length {
            let cause = format!(
                "a block is lost, repeated or out of order: byte {} is due, and {} is next",
                self.tally.length, header.position
            );
            return Err(damaged(cause, offset).with_value(header.position));
        }
        if header.kind == Kind::PARITY && !header.content.matches(self.tally.content) {
            return Err(damaged("the parity is not that of the blocks before it", offset));
        }
        let has_room = |so_far| so_far + header.length <= flushed::MAX_LENGTH;
        if header.kind == Kind::CONTINUATION && !self.tally.open_block().is_some_and(has_room) {
            return Err(damaged("a continuation has no flushed block to go in", offset));
        }
        if header.kind.is_skippable() && version == Version::BlocksOnly && !header.kind.is_known() {
            return Err(header.unknown(offset));
        } else if header.kind != Kind::END {
            return if header.kind.is_block() { Ok(()) } else { version.check(true, offset) };
        }
        let (expected, _) = self.tally.end();
        if !header.content.matches(expected.content) {
            return Err(damaged("the content as a whole fails its check", offset));
        }
        if (header.length, header.payload_size) != (expected.length, expected.payload_size) {
            return Err(damaged(WRONG_INDEX, offset));
        }
        version.check(self.tally.has_skippable, offset)
    }

    fn check_payload(&mut self, header: &Header, offset: u64) -> Result<()> {
        if !header.kind.is_block() {
            header.check_payload(&self.payload, offset)?;
        }
        if header.kind == Kind::END && self.payload != self.tally.end().1 {
            return Err(damaged(WRONG_INDEX, offset));
        }
        Ok(())
    }
}

/// Reads a signature where a record is due.
fn read_unexpected_signature(fields: &mut Fields) -> Result<Version> {
    let start = fields.offset;
    Version::read(fields).map_err(|error| match error.kind() {
        ErrorKind::Corrupt => damaged("a record's header fails its check", start),
        _ => error,
    })
}

const WRONG_INDEX: &str = "the index does not list the blocks before it";
