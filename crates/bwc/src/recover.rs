//! Saves the intact blocks of a damaged file, in one pass.
//!
//! Every header says where its block belongs and has a check of its own. So after damage the next
//! record can be found by trying each byte, and its position tells how much was lost.

use std::io::{Read, Write};
use std::ops::Range;

use crate::block::{BlockDecoder, Buffers};
use crate::check::Check;
use crate::frame::{SIGNATURE, footer, read_signature};
use crate::header::{Header, Kind};
use crate::source::Source;
use crate::window::{Window, header_in};
use crate::{DecodeOptions, ErrorKind, Level, Result, memory, sorted};

/// Original bytes that could not be saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The offset of the first in the original. Earlier losses of unknown length count as empty.
    pub start: u64,
    /// The offset after the last. `None` if a frame's end is missing: then any number of bytes
    /// may be lost, or none.
    pub end: Option<u64>,
}

/// What [`recover`] found.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The number of bytes written.
    pub saved: u64,
    /// What is missing from them.
    pub lost: Vec<Loss>,
    /// The parts of the compressed file that were of no use.
    pub damaged: Vec<Range<u64>>,
}

impl Recovery {
    /// Whether there was nothing to repair.
    pub fn is_intact(&self) -> bool {
        self.lost.is_empty() && self.damaged.is_empty()
    }
}

/// Writes every intact block of `input` to `output`, leaving out the others. It runs on one thread.
///
/// Damage is no error here: only failed I/O, a limit and data made by a newer bwc are.
///
/// ```
/// let mut packed = bwc::compress(b"oneTWOsix", &bwc::Options::new().block_size(3))?;
/// let second = packed.windows(3).position(|bytes| bytes == b"TWO").unwrap();
/// packed[second] ^= 1;
///
/// let mut saved = Vec::new();
/// let report = bwc::recover(&packed[..], &mut saved, &bwc::DecodeOptions::new())?;
/// assert_eq!(saved, b"onesix");
/// assert_eq!((report.lost[0].start, report.lost[0].end), (3, Some(6)));
/// # Ok::<(), bwc::Error>(())
/// ```
pub fn recover(input: impl Read, output: impl Write, options: &DecodeOptions) -> Result<Recovery> {
    let mut salvage = Salvage {
        window: Window::new(input),
        output,
        options,
        decoder: BlockDecoder::default(),
        buffers: Buffers::default(),
        report: Recovery::default(),
        frame: None,
        frame_start: 0,
        longest_block: None,
        checked: Waste(0),
        searched: Waste(0),
    };
    let signature = read_signature(&mut Source::new(salvage.window.peek(SIGNATURE.len())?, 0));
    while !salvage.window.peek(1)?.is_empty() {
        salvage.step()?;
    }
    if salvage.window.offset == 0 {
        // Even empty content has a frame.
        salvage.frame = Some(Frame::default());
    }
    salvage.abandon_frame();
    match signature {
        // Had the version merely been damaged, its records would have been found.
        Err(newer) if newer.kind() == ErrorKind::Unsupported && salvage.report.saved == 0 => {
            Err(newer)
        }
        _ => Ok(salvage.report),
    }
}

/// How far a frame has come.
#[derive(Clone, Copy, Default)]
struct Frame {
    length: u64,
    content: Check,
    has_gaps: bool,
}

struct Salvage<'a, R, W> {
    window: Window<R>,
    output: W,
    options: &'a DecodeOptions,
    decoder: BlockDecoder,
    buffers: Buffers,
    report: Recovery,
    /// `None` between frames.
    frame: Option<Frame>,
    /// The frame's offset in the original.
    frame_start: u64,
    /// The longest intact block so far.
    longest_block: Option<usize>,
    /// On payloads that failed their checks.
    checked: Waste,
    /// On looking for the ends of stored blocks.
    searched: Waste,
}

/// Bytes looked at in vain. They must stay in proportion to the input, or input that is built for
/// the purpose would take quadratic time.
#[derive(Clone, Copy)]
struct Waste(u64);

impl Waste {
    fn is_excessive(self, offset: u64) -> bool {
        self.0 > 16 * offset + (256 << 20)
    }
}

impl<R: Read, W: Write> Salvage<'_, R, W> {
    /// Moves past a signature, a record or some damage.
    fn step(&mut self) -> Result<()> {
        let start = self.window.offset;
        let ahead = self.window.peek(Header::MAX_SIZE)?;
        if ahead.starts_with(&SIGNATURE) {
            self.abandon_frame();
            self.frame = Some(Frame::default());
            self.window.advance(SIGNATURE.len());
            return Ok(());
        }
        let header = header_in(ahead);
        match header {
            Some(header) if self.take_record(&header)? => {
                if self.save(&header, start)? {
                    return Ok(());
                }
            }
            _ => self.skip_damage(header)?,
        }
        match self.report.damaged.last_mut() {
            Some(last) if last.end == start => last.end = self.window.offset,
            _ => self.report.damaged.push(start..self.window.offset),
        }
        Ok(())
    }

    /// Moves past the record here and keeps its payload, if it passes its check.
    fn take_record(&mut self, header: &Header) -> Result<bool> {
        if header.kind != Kind::End && header.position == self.due() {
            memory::admit(header.length, self.options.memory)?;
        }
        if header.payload_size > self.options.memory
            || self.checked.is_excessive(self.window.offset)
        {
            return Ok(false);
        }
        let size = usize::try_from(header.record_size()).unwrap_or(usize::MAX);
        let record = self.window.peek(size)?;
        if record.len() < size {
            return Ok(false);
        }
        let payload = &record[size - header.payload_size as usize..];
        if header.check_payload(payload, 0).is_err() {
            self.checked.0 += size as u64;
            return Ok(false);
        }
        payload.clone_into(&mut self.buffers.payload);
        self.window.advance(size);
        Ok(true)
    }

    /// Uses the intact record that began at `offset`. False if it does not fit in.
    fn save(&mut self, header: &Header, offset: u64) -> Result<bool> {
        if header.position < self.due() {
            // Straight after a good record this is a repeat; after damage, a later frame.
            if self.report.damaged.last().is_none_or(|damage| damage.end != offset) {
                return Ok(false);
            }
            self.abandon_frame();
        }
        if header.kind == Kind::End {
            return self.end_frame(header);
        }
        memory::admit(header.length, self.options.memory)?;
        self.options.limit.check(self.report.saved + header.length)?;
        match self.decoder.decode(header, offset, &mut self.buffers) {
            Err(error) if error.kind() == ErrorKind::Corrupt => return Ok(false),
            decoded => decoded?,
        }
        self.output.write_all(&self.buffers.block)?;
        self.report.saved += header.length;
        self.longest_block = self.longest_block.max(Some(self.buffers.block.len()));
        let frame = self.reach(header.position);
        frame.length += header.length;
        frame.content = frame.content.then(header.content, header.length);
        Ok(true)
    }

    fn end_frame(&mut self, end: &Header) -> Result<bool> {
        let frame = *self.reach(end.position);
        self.frame = None;
        self.frame_start = self.frame_start.saturating_add(frame.length);
        let footer = footer(end);
        let ahead = self.window.peek(footer.len())?;
        let (has_footer, size) = (ahead == footer, ahead.len());
        if has_footer || ahead.first() != SIGNATURE.first() {
            self.window.advance(size);
        }
        Ok(has_footer && (frame.has_gaps || frame.content.matches(end.content)))
    }

    /// Brings the frame to `position`, noting what is lost on the way.
    fn reach(&mut self, position: u64) -> &mut Frame {
        let frame = self.frame.get_or_insert_default();
        if position > frame.length {
            let [start, end] =
                [frame.length, position].map(|at| self.frame_start.saturating_add(at));
            self.report.lost.push(Loss { start, end: Some(end) });
            (frame.length, frame.has_gaps) = (position, true);
        }
        frame
    }

    /// Leaves a frame whose end was not seen.
    fn abandon_frame(&mut self) {
        if let Some(frame) = self.frame.take() {
            self.frame_start = self.frame_start.saturating_add(frame.length);
            self.report.lost.push(Loss { start: self.frame_start, end: None });
        }
    }

    /// The position at which the frame's next record belongs.
    fn due(&self) -> u64 {
        self.frame.map_or(0, |frame| frame.length)
    }

    /// Moves at least one byte, to where a frame or a record may start.
    fn skip_damage(&mut self, header: Option<Header>) -> Result<()> {
        let may_search = !self.searched.is_excessive(self.window.offset);
        let distance = if may_search { self.stored_extent(header)? } else { None };
        self.window.advance(distance.unwrap_or(1));
        loop {
            let ahead = self.window.peek(Header::MAX_SIZE)?;
            if ahead.is_empty() || ahead.starts_with(&SIGNATURE) || header_in(ahead).is_some() {
                return Ok(());
            }
            self.window.advance(1);
        }
    }

    /// The size of the damaged record here, if it is a stored block. Such a block may hold a
    /// `.bwc` file, whose records must not be mistaken for ours.
    fn stored_extent(&mut self, header: Option<Header>) -> Result<Option<usize>> {
        let longest = memory::longest_block(self.options.memory);
        match header {
            Some(header) if header.kind == Kind::Stored && header.length <= longest as u64 => {
                // The next record is nearer than stated if bytes were dropped.
                let (size, next) = (header.record_size() as usize, header.position + header.length);
                let found = self.window.find(size, |_, found| found.position == next)?;
                Ok(found.or(Some(self.window.peek(size)?.len())))
            }
            Some(_) => Ok(None),
            None => {
                // Without its header, it shows by a record that lies just as far on in both files.
                let (reach, due) =
                    (self.likely_block_size().min(longest) + Header::MAX_SIZE, self.due());
                self.searched.0 += self.window.peek(reach)?.len() as u64;
                self.window.find(reach, |distance, found| {
                    found.position > due
                        && Header::stored_size(due, found.position - due) == distance as u64
                })
            }
        }
    }

    /// The most that a block is likely to hold. Short ones show the size that was set, but a long
    /// one may have ended early.
    fn likely_block_size(&self) -> usize {
        match self.longest_block {
            Some(length) if length < sorted::SHORTEST_PART => length,
            seen => seen.unwrap_or(0).max(sorted::default_block_size(Level::BEST)),
        }
    }
}
