//! Finds the next record after damage. A block may contain a whole `.bwc` file, so a valid header
//! does not always belong to the file that is being recovered.

use std::io::Read;

use super::survey::{CurrentFrame, Outline, Survey};
use crate::format::frame::{MAGIC, SIGNATURE_SIZE, Version};
use crate::format::header::Header;
use crate::format::kind::Kind;
use crate::format::lookahead::{Lookahead, headers, is_excessive};
use crate::{Result, memory};

/// How far to look ahead, if memory allows: twice the longest block of any level.
const HORIZON: usize = 128 << 20;

pub(super) struct Resync {
    /// The longest block that memory allows, and how far to look ahead.
    longest: usize,
    horizon: usize,
    current: CurrentFrame,
    survey: Survey,
    /// How many bytes have been searched for the ends of stored blocks.
    effort: u64,
}

impl Resync {
    pub(super) fn new(memory: u64) -> Self {
        let (longest, (current, survey, effort)) =
            (memory::longest_block(memory), Default::default());
        Self { longest, horizon: longest.saturating_mul(2).min(HORIZON), current, survey, effort }
    }

    pub(super) fn start_frame(&mut self, offset: u64) {
        self.current = CurrentFrame { start: offset, last_block: None };
    }

    pub(super) fn saved(&mut self, block: Header) {
        self.current.last_block = Some(block);
        self.horizon = self.horizon.max(block.payload_size as usize + 2 * Header::MAX_SIZE);
    }

    /// Whether the next header lies exactly where the damaged record's `header` says that it ends.
    pub(super) fn is_followed(
        &self,
        input: &mut Lookahead<impl Read>,
        header: &Header,
    ) -> Result<bool> {
        if !self.is_credible(header) {
            return Ok(false);
        }
        let size = header.record_size() as usize;
        let next = input.peek(size + Header::MAX_SIZE)?.get(size..).and_then(Header::at);
        Ok(next.is_some_and(|next| follows(header, &next)))
    }

    /// The frame whose end record lists the record at the current offset, which has `header`.
    pub(super) fn frame_of(
        &mut self,
        input: &mut Lookahead<impl Read>,
        header: &Header,
    ) -> Result<Option<&Outline>> {
        self.survey.refresh(input, self.horizon, self.current)?;
        Ok(self.survey.around(input.offset).filter(|frame| frame.has(input.offset, header)))
    }

    /// Whether a frame whose signature at `offset` is lost can belong to the file itself, rather
    /// than to the content of a block.
    pub(super) fn may_start_frame(
        &mut self,
        input: &mut Lookahead<impl Read>,
        offset: u64,
    ) -> Result<bool> {
        self.survey.refresh(input, self.horizon, self.current)?;
        // If the signature is intact, it was skipped on purpose.
        let is_lost = Version::at(input.bytes_at(offset, SIGNATURE_SIZE)?).is_none();
        Ok(is_lost && !self.survey.is_nested(offset, None, self.current))
    }

    fn is_credible(&self, header: &Header) -> bool {
        header.kind != Kind::END && header.payload_size <= self.longest as u64
    }

    /// Advances by at least one byte, to where a frame or a record may start. `header` is the
    /// damaged record's header if that is intact, and `due` is the position that the record should
    /// have.
    pub(super) fn skip_damage(
        &mut self,
        input: &mut Lookahead<impl Read>,
        header: Option<Header>,
        due: u64,
    ) -> Result<()> {
        let header = header.filter(|header| self.is_credible(header));
        self.survey.refresh(input, self.horizon, self.current)?;
        if !self.survey.knows(input.offset, self.current)
            && let Some(size) = self.stored_size(input, header, due)?
        {
            input.advance(size);
            if Header::at(input.peek(Header::MAX_SIZE)?).is_some() {
                return Ok(());
            }
        } else {
            input.advance(1);
        }
        loop {
            input.skip_to(|byte| byte == MAGIC[0] || Kind::RESERVED.contains(&byte))?;
            self.survey.refresh(input, self.horizon, self.current)?;
            let (offset, ahead) = (input.offset, input.peek(Header::MAX_SIZE)?);
            let header = Header::at(ahead).filter(|_| ahead[0] != MAGIC[0]);
            let is_start = header.is_some() || Version::at(ahead).is_some();
            if ahead.is_empty()
                || (is_start && !self.survey.is_nested(offset, header.as_ref(), self.current))
            {
                return Ok(());
            }
            input.advance(1);
        }
    }

    /// The size of the damaged record at the current offset, if it is a stored block.
    fn stored_size(
        &mut self,
        input: &mut Lookahead<impl Read>,
        header: Option<Header>,
        due: u64,
    ) -> Result<Option<usize>> {
        let header = match header {
            None => return self.survey.stored_size(input, self.horizon, due),
            Some(header) if header.kind.is_stored() && !is_excessive(self.effort, input.offset) => {
                header
            }
            Some(_) => return Ok(None),
        };
        let reach = header.record_size() as usize;
        let ahead = input.peek(reach + Header::MAX_SIZE)?;
        // The next record is nearer than stated if bytes were dropped.
        let found = headers(ahead, reach).filter(|(_, next)| follows(&header, next)).last();
        let searched = reach.min(ahead.len());
        self.effort += searched as u64;
        Ok(Some(found.map_or(searched, |(distance, _)| distance)))
    }
}

fn follows(record: &Header, next: &Header) -> bool {
    next.position == record.position + record.content_length()
}
