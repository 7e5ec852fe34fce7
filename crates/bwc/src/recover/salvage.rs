//! The main loop of recovery. It accepts the records that fit into the frame, and works out what
//! the damage between them may hide.

use std::io::{Read, Write};

use super::ledger::Ledger;
use super::mender::{Expected, Mender, end_after};
use super::report::{Recovery, note};
use super::resync::Resync;
use crate::format::fields::Fields;
use crate::format::frame::{MAGIC, SIGNATURE_SIZE, Version, footer};
use crate::format::header::Header;
use crate::format::kind::Kind;
use crate::format::lookahead::Lookahead;
use crate::format::parity::{Layout, MAX_GROUP};
use crate::options::DecodeOptions;
use crate::{ErrorKind, Result};

/// Writes all the content of `input` that can be saved to `output`.
///
/// It mends what the file's [parity](crate::Options::parity) covers, and a single wrong byte in a
/// record. It leaves out the blocks that cannot be mended, and what later blocks copy from those.
///
/// ```
/// let mut packed = bwc::compress(b"oneTWOsix", &bwc::Options::new().block_size(3))?;
/// let second = packed.windows(3).position(|bytes| bytes == b"TWO").unwrap();
/// packed[second..second + 3].fill(0);
///
/// let mut saved = Vec::new();
/// let report = bwc::recover(&packed[..], &mut saved, &bwc::DecodeOptions::new())?;
/// assert_eq!(saved, b"onesix");
/// assert_eq!((report.lost[0].start, report.lost[0].end), (3, Some(6)));
/// # Ok::<(), bwc::Error>(())
/// ```
///
/// # Errors
/// Damage is not an error here. This fails only if I/O fails, a limit is exceeded, or the data was
/// made by a newer bwc.
pub fn recover(input: impl Read, output: impl Write, options: &DecodeOptions) -> Result<Recovery> {
    let room = options.memory.min(options.soft_memory);
    let mut salvage = Salvage {
        input: Lookahead::remembering(input, (room / 4).min(MAX_GROUP as u64) as usize),
        ledger: Ledger::new(output, options),
        mender: Mender::new(options),
        resync: Resync::new(room),
        frame: FrameLocation::default(),
        gap: None,
    };
    let signature = Version::read(&mut Fields::new(salvage.input.peek(SIGNATURE_SIZE)?, 0));
    while !salvage.input.peek(1)?.is_empty() {
        salvage.step()?;
    }
    if salvage.input.offset == 0 {
        // Even empty content is written as a frame, so an empty file has lost something.
        salvage.ledger.lose_track();
    }
    salvage.leave_frame();
    let report = Recovery { mended: salvage.mender.mended, ..salvage.ledger.finish()? };
    match signature {
        // If the version byte were merely damaged, some records would have been found.
        Err(newer) if newer.kind() == ErrorKind::Unsupported && report.saved == 0 => Err(newer),
        _ => Ok(report),
    }
}

/// What is known of where the frame that is being saved lies in the file.
#[derive(Default)]
struct FrameLocation {
    /// The offset of its signature.
    base: Option<u64>,
    /// Where its current parity group starts. This is `None` if the frame is known to have no
    /// parity.
    group: Option<u64>,
    last_block: Option<Header>,
    /// The offset after the frame, once all its blocks are known to lie behind the current offset.
    end: Option<u64>,
}

struct Salvage<'a, R, W> {
    input: Lookahead<R>,
    ledger: Ledger<'a, W>,
    mender: Mender,
    resync: Resync,
    frame: FrameLocation,
    /// The start of damage that no record has followed yet. It may hide anything.
    gap: Option<u64>,
}

impl<R: Read, W: Write> Salvage<'_, R, W> {
    /// Moves past a signature, a record, zeros after a frame, or some damage.
    fn step(&mut self) -> Result<()> {
        let start = self.input.offset;
        self.input.remember_from(self.frame.group.unwrap_or(start));
        if !self.ledger.is_in_frame() && start > 0 && self.gap.is_none() {
            self.input.skip_to(|byte| byte != 0)?;
        }
        let ahead = self.input.peek(SIGNATURE_SIZE)?;
        if ahead.is_empty() {
            return Ok(());
        } else if let Some(version) = Version::at(ahead) {
            self.enter_frame(version);
            return Ok(());
        } else if self.input.offset > start {
            return self.pass_damage(start);
        }
        let expected = match self.gap {
            Some(_) => Expected::Anything,
            None if self.ledger.is_in_frame() => {
                Expected::Record { continues: self.ledger.can_continue() }
            }
            None => Expected::Signature,
        };
        let (due, base) = (self.ledger.due(), self.frame.group.and(self.frame.base));
        let (header, is_intact) = self.mender.record(&mut self.input, expected, due, base)?;
        match header {
            Some(header) if is_intact || self.resync.is_followed(&mut self.input, &header)? => {
                self.take(&header, is_intact)
            }
            _ => {
                self.look_for_end(header)?;
                self.resync.skip_damage(&mut self.input, header, due)?;
                self.pass_damage(start)
            }
        }
    }

    /// Moves past the current record, whose header can be trusted, and uses it if it `is_intact`.
    fn take(&mut self, header: &Header, is_intact: bool) -> Result<()> {
        let (offset, size) = (self.input.offset, header.record_size() as usize);
        if is_intact {
            header.check_kind(offset)?;
        }
        // A record that directly follows a good one, but has an earlier position, is a duplicate.
        let is_repeat = self.gap.is_none() && header.position < self.ledger.due();
        if !is_repeat {
            self.place(header)?;
        }
        let is_valid = is_intact && !is_repeat && self.read(header)?;
        self.input.advance(size);
        if !is_valid {
            note(&mut self.ledger.report.damaged, offset..self.input.offset);
        }
        if is_repeat {
            self.gap = Some(offset);
        } else if header.kind == Kind::END {
            self.end_frame(header)?;
        } else {
            self.ledger.reach(header.position + header.content_length());
        }
        Ok(())
    }

    /// Advances the ledger to the current record. Unless that record is proven to be in the same
    /// frame as those before it, the damage in between may hide the end of one frame and any number
    /// of others.
    fn place(&mut self, header: &Header) -> Result<()> {
        let (gap, due, is_in_frame) =
            (self.gap.take(), self.ledger.due(), self.ledger.is_in_frame());
        if gap.is_none() && is_in_frame && header.position == due {
            return Ok(());
        }
        let start = gap.unwrap_or(self.input.offset);
        let expected = if is_in_frame { self.frame.base } else { Some(start) };
        let outline = self.resync.frame_of(&mut self.input, header)?;
        let is_another = header.position < due
            || outline.zip(self.frame.last_block).is_some_and(|(it, last)| !it.lists(&last));
        let found = outline.map(|outline| outline.base);
        let is_same = match expected {
            Some(base) if !is_another => found == expected || self.parity_confirms_frame(base)?,
            _ => false,
        };
        if !is_same {
            self.ledger.lose_track();
        }
        if is_another {
            self.ledger.leave_frame();
        }
        if !is_same || !is_in_frame {
            self.frame =
                FrameLocation { base: found, group: Some(start), ..FrameLocation::default() };
        }
        self.ledger.reach(header.position);
        Ok(())
    }

    /// Whether the parity's pages show that the current offset is in the frame at `base`.
    fn parity_confirms_frame(&mut self, base: u64) -> Result<bool> {
        Ok(self.frame.group.is_some() && self.mender.layout_here(&mut self.input, base)?.is_some())
    }

    /// Uses the current record, which is intact. Returns false if it fails its content check.
    fn read(&mut self, header: &Header) -> Result<bool> {
        let (offset, size) = (self.input.offset, header.record_size());
        let payload = &self.input.peek(size as usize)?[header.size() as usize..];
        if header.kind == Kind::END {
            return Ok(self.ledger.check_end(header));
        } else if header.kind == Kind::PARITY
            && let Ok(layout) = Layout::of(payload)
        {
            // Bytes may have been lost or added since the signature.
            let base = offset.wrapping_sub(layout.record);
            (self.frame.base, self.frame.group) = (Some(base), Some(offset + size));
            self.frame.end = end_after(&layout, base);
        } else if header.kind.is_block() {
            match self.ledger.save(header, offset, payload) {
                Err(error) if error.kind() == ErrorKind::Corrupt => return Ok(false),
                saved => saved?,
            }
            if header.kind != Kind::CONTINUATION {
                self.frame.last_block = Some(*header);
                self.resync.saved(*header);
            }
        }
        Ok(true)
    }

    /// Works out whether the current record, which is damaged, comes after the frame's last block.
    /// If it does, notes where the frame ends.
    fn look_for_end(&mut self, header: Option<Header>) -> Result<()> {
        let (offset, due) = (self.input.offset, self.ledger.due());
        if self.gap.is_some() || !self.ledger.is_in_frame() {
            return Ok(());
        } else if let Some(end) = header.filter(|it| it.kind == Kind::END && it.position == due) {
            self.frame.end = offset.checked_add(end.record_size() + footer(&end).len() as u64);
        } else if let Some(base) = self.frame.group.and(self.frame.base)
            && let Some(layout) = self.mender.layout_here(&mut self.input, base)?
            && (layout.record, layout.position) == (offset.wrapping_sub(base), due)
        {
            self.frame.end = end_after(&layout, base);
        }
        self.frame.end.into_iter().for_each(|end| self.resync.start_frame(end));
        Ok(())
    }

    /// Records the damage from `start` to the current offset. If it hides the start of a frame with
    /// parity, rewinds to that frame.
    fn pass_damage(&mut self, start: u64) -> Result<()> {
        let span = start.max(self.earliest_next_base())..self.input.offset;
        let base = self.mender.base_within(&mut self.input, span)?;
        let is_hidden = match base {
            Some(base) => {
                self.resync.may_start_frame(&mut self.input, base)? && self.input.rewind(base)
            }
            None => false,
        };
        self.gap.get_or_insert(start);
        note(&mut self.ledger.report.damaged, start..self.input.offset);
        if is_hidden {
            let base = self.input.offset;
            note(&mut self.mender.mended, base..base + SIGNATURE_SIZE as u64);
            self.enter_frame(Version::WithSkippable);
        }
        Ok(())
    }

    /// The earliest offset at which another frame can start. Bytes that were inserted into a frame
    /// make its later pages point to a false base inside it, which this rules out.
    fn earliest_next_base(&self) -> u64 {
        if self.frame.group.is_none() || self.ledger.due() == 0 {
            return 0;
        }
        let by_parity = || self.frame.base.and_then(|base| self.mender.end_of(base));
        self.frame.end.or_else(by_parity).unwrap_or(u64::MAX)
    }

    /// Starts a frame, and moves past its signature.
    fn enter_frame(&mut self, version: Version) {
        self.leave_frame();
        let base = Some(self.input.offset);
        self.frame.base = base;
        self.frame.group = base.filter(|_| version == Version::WithSkippable);
        self.ledger.reach(0);
        self.resync.start_frame(self.input.offset);
        self.input.advance(SIGNATURE_SIZE);
    }

    /// Moves past the footer of the `end` record.
    fn end_frame(&mut self, end: &Header) -> Result<()> {
        let (offset, footer) = (self.input.offset, footer(end));
        self.ledger.leave_frame();
        self.frame = FrameLocation::default();
        let ahead = self.input.peek(footer.len())?;
        let (has_footer, size) = (ahead == footer, ahead.len());
        if has_footer || ahead.first() != MAGIC.first() {
            self.input.advance(size);
        }
        if !has_footer {
            note(&mut self.ledger.report.damaged, offset - end.record_size()..self.input.offset);
            self.gap = Some(self.input.offset);
        }
        self.resync.start_frame(self.input.offset);
        Ok(())
    }

    /// Closes the frame at a signature or at the end of the input, and records a loss if the bytes
    /// before that point are not accounted for.
    fn leave_frame(&mut self) {
        let explained = if self.ledger.is_in_frame() {
            self.frame.end
        } else {
            Some(self.gap.unwrap_or(self.input.offset))
        };
        if explained.is_none_or(|end| end != self.input.offset) {
            self.ledger.lose_track();
        }
        self.ledger.leave_frame();
        (self.frame, self.gap) = Default::default();
    }
}
