//! Decodes and writes the blocks that recovery finds, and keeps account of the content between them.
//!
//! Invariant: every byte that is written lies in the original at the offset that the losses before it
//! imply, or further on if one of those has an unknown length.

use std::io::Write;
use std::ops::Range;

use blocks::Pool;

use super::gaps::PartialHistory;
use super::report::{Loss, Recovery};
use crate::Result;
use crate::decode::queue::admit;
use crate::format::check::Check;
use crate::format::flushed::FlushedBlock;
use crate::format::header::Header;
use crate::format::kind::{Buffers, Workspace};
use crate::options::DecodeOptions;

/// The progress through the current frame.
#[derive(Default)]
struct Frame {
    length: u64,
    content: Check,
    has_gaps: bool,
    history: PartialHistory,
    /// The block that a continuation may add to, if nothing has been lost since its last record.
    flushed: Option<FlushedBlock>,
}

pub(super) struct Ledger<'a, W> {
    output: W,
    options: &'a DecodeOptions,
    workspace: Workspace,
    buffers: Buffers,
    pub(super) report: Recovery,
    /// `None` between frames.
    frame: Option<Frame>,
    /// The frame's offset in the original.
    frame_start: u64,
}

impl<'a, W: Write> Ledger<'a, W> {
    pub(super) fn new(output: W, options: &'a DecodeOptions) -> Self {
        let workspace = Workspace::new(&Pool::new(options.threads));
        let (buffers, report) = Default::default();
        Self { output, options, workspace, buffers, report, frame: None, frame_start: 0 }
    }

    pub(super) fn finish(mut self) -> Result<Recovery> {
        self.output.flush()?;
        Ok(self.report)
    }

    pub(super) fn is_in_frame(&self) -> bool {
        self.frame.is_some()
    }

    pub(super) fn can_continue(&self) -> bool {
        self.frame.as_ref().is_some_and(|frame| frame.flushed.is_some())
    }

    /// The position at which the frame's next record belongs.
    pub(super) fn due(&self) -> u64 {
        self.frame.as_ref().map_or(0, |frame| frame.length)
    }

    /// Writes all that is known of the block at `offset`.
    pub(super) fn save(&mut self, header: &Header, offset: u64, payload: &[u8]) -> Result<()> {
        admit(header, Some(payload), offset, self.options.memory)?;
        self.options.limit.check(self.report.saved + header.length)?;
        self.reach(header.position);
        let frame = self.frame.get_or_insert_default();
        let (flushed, mut gaps) = (frame.flushed.take(), Vec::new());
        if header.kind.is_flushed() {
            let mut block = flushed.unwrap_or_default();
            block.decode(header, offset, payload)?.clone_into(&mut self.buffers.block);
            (frame.flushed, self.buffers.links) = (Some(block), None);
        } else {
            payload.clone_into(&mut self.buffers.payload);
            header.decode(offset, &mut self.buffers, &mut self.workspace)?;
        }
        if let Some(links) = &self.buffers.links {
            gaps = frame.history.decode(header, offset, links, &self.buffers.block)?;
        }
        frame.content = frame.content.then(header.content, header.length);
        let (mut next, end) = (header.position, header.position + header.length);
        for gap in gaps.into_iter().chain(Some(end..end)) {
            self.write(next..gap.start)?;
            next = gap.end;
        }
        self.reach(end);
        Ok(())
    }

    /// Writes `part` of the current block. Unless the block is linked, that is all of it.
    fn write(&mut self, part: Range<u64>) -> Result<()> {
        if part.is_empty() {
            return Ok(());
        }
        self.reach(part.start);
        let frame = self.frame.get_or_insert_default();
        frame.length = part.end;
        self.report.saved += part.end - part.start;
        let runs = match self.buffers.links {
            Some(_) => frame.history.bytes(part),
            None => [&self.buffers.block[..], &[]],
        };
        Ok(runs.into_iter().try_for_each(|run| self.output.write_all(run))?)
    }

    /// Advances the frame to `position`, and records the bytes in between as lost. Opens a frame if
    /// none is open.
    pub(super) fn reach(&mut self, position: u64) {
        let frame = self.frame.get_or_insert_default();
        if position > frame.length {
            let [start, end] =
                [frame.length, position].map(|at| self.frame_start.saturating_add(at));
            match self.report.lost.last_mut() {
                Some(last) if last.end == Some(start) => last.end = Some(end),
                _ => self.report.lost.push(Loss { start, end: Some(end) }),
            }
            (frame.length, frame.has_gaps, frame.flushed) = (position, true, None);
        }
    }

    /// Notes a loss of unknown length. What follows may be another frame, so it must not copy from
    /// what came before.
    pub(super) fn lose_track(&mut self) {
        let loss = Loss { start: self.frame_start.saturating_add(self.due()), end: None };
        if self.report.lost.last() != Some(&loss) {
            self.report.lost.push(loss);
        }
        if let Some(frame) = &mut self.frame {
            *frame = Frame { length: frame.length, has_gaps: true, ..Frame::default() };
        }
    }

    /// Whether the frame's content agrees with its `end` record, as far as that can be told. If not,
    /// its blocks are from different frames, and so some are missing.
    pub(super) fn check_end(&mut self, end: &Header) -> bool {
        let agrees =
            self.frame.as_ref().is_some_and(|it| it.has_gaps || it.content.matches(end.content));
        if !agrees {
            self.lose_track();
        }
        agrees
    }

    pub(super) fn leave_frame(&mut self) {
        self.frame_start = self.frame_start.saturating_add(self.due());
        self.frame = None;
    }
}
