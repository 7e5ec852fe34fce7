//! Distinguishes the file's own records from those of a `.bwc` file that is stored inside it.
//!
//! An end record says where its frame starts and lists its records. A frame is the content of a
//! block if it lies within another frame, or if it is followed by neither a signature nor the end
//! of the file.

use std::collections::BTreeSet;
use std::io::Read;

use crate::Result;
use crate::format::frame::{self, Entry, SIGNATURE_SIZE, Version, footer};
use crate::format::header::Header;
use crate::format::kind::Kind;
use crate::format::lookahead::{Lookahead, headers};

/// What is known of the frame that is being saved.
#[derive(Clone, Copy, Default)]
pub(super) struct CurrentFrame {
    /// The offset of this frame, or of a frame before it.
    pub(super) start: u64,
    pub(super) last_block: Option<Header>,
}

/// A frame, as its end record describes it.
pub(super) struct Outline {
    /// The offset of the signature, which wraps around if the frame's start was cut off. `start` is
    /// the same offset, but is zero in that case.
    pub(super) base: u64,
    start: u64,
    end_record: u64,
    entries: Vec<Entry>,
    is_followed_by_content: bool,
}

impl Outline {
    /// Whether the record at `offset`, with `header`, belongs to this frame.
    pub(super) fn has(&self, offset: u64, header: &Header) -> bool {
        if header.kind == Kind::END { offset == self.end_record } else { self.lists(header) }
    }

    pub(super) fn lists(&self, header: &Header) -> bool {
        let first = self.entries.partition_point(|entry| entry.position < header.position);
        let mut here = self.entries[first..].iter().take_while(|it| it.position == header.position);
        here.any(|entry| entry.lists(header) || (entry.length == 0 && header.kind.is_skippable()))
    }

    /// Whether this is the frame that is being saved. Bytes may have been lost or inserted, so
    /// listing the last saved block counts as evidence too.
    fn is_current(&self, current: CurrentFrame) -> bool {
        self.start <= current.start || current.last_block.is_some_and(|block| self.lists(&block))
    }
}

/// The outermost frames that end within a bounded distance ahead.
#[derive(Default)]
pub(super) struct Survey {
    frames: Vec<Outline>,
    /// Every header ahead, as the pair (offset minus position, offset). The set is built when it is
    /// first needed, so that many damaged frames cost only one search.
    headers: Option<BTreeSet<(u64, u64)>>,
    /// The offset from which to look again.
    expiry: u64,
}

impl Survey {
    /// Makes sure that at least half of the next `horizon` bytes have been looked at.
    pub(super) fn refresh(
        &mut self,
        input: &mut Lookahead<impl Read>,
        horizon: usize,
        current: CurrentFrame,
    ) -> Result<()> {
        if input.offset < self.expiry {
            return Ok(());
        }
        let seen = input.peek(horizon)?.len();
        (self.frames, self.headers) = Default::default();
        self.expiry = if seen < horizon { u64::MAX } else { input.offset + horizon as u64 / 2 };
        let mut next = 0;
        while let Some(found) = input.peek(seen)?[next..].iter().position(|&it| it == Kind::END.0) {
            next += found;
            let Some((outline, size)) = outline(input, next, seen)? else {
                next += 1;
                continue;
            };
            let is_inside = |it: &mut Outline| {
                // A later frame that has lost bytes seems to start before the one being saved.
                let is_own = it.start == current.start && !it.is_followed_by_content;
                it.start >= outline.start && !is_own
            };
            while self.frames.pop_if(is_inside).is_some() {}
            self.frames.push(outline);
            next += size;
        }
        Ok(())
    }

    /// The size of the current record, if it is a stored block that has lost its header. `due` is
    /// its position. A stored block is recognised by a later record that is as far ahead in the
    /// file as it is in the content.
    pub(super) fn stored_size(
        &mut self,
        input: &mut Lookahead<impl Read>,
        horizon: usize,
        due: u64,
    ) -> Result<Option<usize>> {
        let here = input.offset;
        let all = match &mut self.headers {
            Some(all) => all,
            none => {
                let entry = |(distance, header): (usize, Header)| {
                    let offset = here + distance as u64;
                    (offset.wrapping_sub(header.position), offset)
                };
                none.insert(headers(input.peek(horizon)?, horizon).map(entry).collect())
            }
        };
        let size_with = |header_size: u64| {
            let (payload, lead) = (here + header_size, (here + header_size).wrapping_sub(due));
            let later = all.range((lead, payload + 1)..=(lead, u64::MAX)).next()?.1;
            (Header::stored_size(due, later - payload) == later - here)
                .then_some((later - here) as usize)
        };
        Ok((1..=Header::MAX_SIZE as u64).filter_map(size_with).min())
    }

    /// Whether the end record of the frame that is being saved lies ahead of `offset`.
    pub(super) fn knows(&self, offset: u64, current: CurrentFrame) -> bool {
        self.around(offset).is_some_and(|frame| frame.is_current(current))
    }

    /// Whether the record at `offset`, or the signature if there is no `header`, is part of some
    /// block's content.
    pub(super) fn is_nested(
        &self,
        offset: u64,
        header: Option<&Header>,
        current: CurrentFrame,
    ) -> bool {
        let Some(frame) = self.around(offset) else { return false };
        let is_its_own = match header {
            None => offset == frame.start,
            Some(header) => frame.has(offset, header) && current.last_block != Some(*header),
        };
        is_its_own == (frame.is_followed_by_content && !frame.is_current(current))
    }

    pub(super) fn around(&self, offset: u64) -> Option<&Outline> {
        let next = self.frames.partition_point(|frame| frame.end_record < offset);
        self.frames.get(next).filter(|frame| frame.start <= offset)
    }
}

/// The frame whose end record lies `distance` ahead and within `reach`, and that record's size.
fn outline(
    input: &mut Lookahead<impl Read>,
    distance: usize,
    reach: usize,
) -> Result<Option<(Outline, usize)>> {
    let end_record = input.offset + distance as u64;
    let end = Header::at(&input.peek(reach)?[distance..]);
    let Some(end) = end.filter(|end| end.record_size() <= (reach - distance) as u64) else {
        return Ok(None);
    };
    let entries = input.payload(distance, &end)?.map(|index| frame::entries(&end, index, 0));
    let Some(Ok(entries)) = entries else { return Ok(None) };
    let size = end.record_size() as usize;
    let after = input.peek(reach)?.get(distance + size + footer(&end).len()..).unwrap_or_default();
    let after = &after[after.iter().take_while(|&&byte| byte == 0).count()..];
    let is_followed_by_content = after.len() >= SIGNATURE_SIZE && Version::at(after).is_none();
    let before = end.length + SIGNATURE_SIZE as u64;
    let (base, start) = (end_record.wrapping_sub(before), end_record.saturating_sub(before));
    Ok(Some((Outline { base, start, end_record, entries, is_followed_by_content }, size)))
}
