//! Repairs damage in the look-ahead buffer, with the methods that `repair` uses on a single copy.
//!
//! Every page of parity stores its offset in its frame, which shows where that frame starts in the
//! file. That offset is the frame's *base*. It wraps around if the start of the frame was cut off.

use std::collections::BTreeMap;
use std::io::Read;
use std::ops::Range;

use super::report::note;
use crate::decode::queue::admit;
use crate::format::check::Check;
use crate::format::frame::SIGNATURE_SIZE;
use crate::format::header::Header;
use crate::format::kind::Kind;
use crate::format::lookahead::{Lookahead, is_excessive};
use crate::format::parity::{Layout, SECTOR};
use crate::repair::copies::{CHUNK, Copies};
use crate::repair::groups::{layouts, restore};
use crate::repair::guesses::Place;
use crate::repair::record::Search;
use crate::{DecodeOptions, ErrorKind, Result};

/// How far after a record of ordinary size its parity can lie.
const USUAL_REACH: u64 = 160 << 20;

/// What the bytes that came before say about those that come next.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Expected {
    Signature,
    /// The frame's next record. It may be a continuation if `continues` is set.
    Record {
        continues: bool,
    },
    /// Nothing is known, because the bytes before were damaged.
    Anything,
}

struct Group {
    layout: Layout,
    is_tried: bool,
}

pub(super) struct Mender {
    search: Search,
    /// The groups found so far, keyed by their frame's base and their start in that frame.
    groups: BTreeMap<(u64, u64), Group>,
    /// The offset up to which pages have been looked for. No byte is searched twice.
    searched: u64,
    /// How many bytes have been searched for single wrong bytes.
    effort: u64,
    pub(super) mended: Vec<Range<u64>>,
}

impl Mender {
    pub(super) fn new(options: &DecodeOptions) -> Self {
        let (groups, mended) = Default::default();
        Self { search: Search::new(options), groups, searched: 0, effort: 0, mended }
    }

    /// Repairs the record at the current offset as far as possible. Returns its header, and whether
    /// the record now passes its check. `due` is the length of the frame's content so far. `base`
    /// is given if it is known and the frame may have parity.
    pub(super) fn record(
        &mut self,
        input: &mut Lookahead<impl Read>,
        expected: Expected,
        due: u64,
        base: Option<u64>,
    ) -> Result<(Option<Header>, bool)> {
        let (offset, memory) = (input.offset, self.search.memory);
        let continues = expected == Expected::Record { continues: true };
        loop {
            let header = Header::at_or_continuing(input.peek(Header::MAX_SIZE)?, due);
            let header = header.filter(|it| continues || it.kind != Kind::CONTINUATION);
            if let Some(header) = &header {
                if header.kind.is_known() && header.kind.is_block() && header.position == due {
                    admit(header, None, offset, memory)?;
                }
                if header.payload_size <= memory && input.payload(0, header)?.is_some() {
                    return Ok((Some(*header), true));
                }
            }
            let (size, position) =
                header.map_or((Header::MAX_SIZE as u64, due), |it| (it.record_size(), it.position));
            let place = Place { offset, position, limit: u64::MAX, continues, may_end: true };
            let is_mended = match (base, header, expected) {
                (Some(base), ..) if self.mend_group(input, base, size)? => true,
                (_, None, Expected::Anything) => false,
                (_, None, Expected::Signature) => self.mend_byte(
                    input,
                    Place { offset: offset + SIGNATURE_SIZE as u64, ..place },
                    size,
                )?,
                _ => self.mend_byte(input, place, size)?,
            };
            if !is_mended {
                return Ok((header, false));
            }
        }
    }

    /// Repairs a group that holds some of the next `size` bytes. Returns whether any byte changed.
    fn mend_group(
        &mut self,
        input: &mut Lookahead<impl Read>,
        base: u64,
        size: u64,
    ) -> Result<bool> {
        let here = input.offset.wrapping_sub(base);
        let mut next = here;
        while next - here < size
            && let Some(group) = self.group_at(input, base, next, size)?
            && let layout = group.layout
            && layout.group().contains(&next)
        {
            next = layout.group().end;
            if std::mem::replace(&mut group.is_tried, true)
                || layout.size as u64 > self.search.memory
            {
                continue;
            }
            let bytes = restore(&mut Copies::of_stream(input), base, &layout)?;
            let ahead = &bytes[here.saturating_sub(layout.start) as usize..];
            let offset = base.wrapping_add(layout.start.max(here));
            if layout.check.matches(Check::of(&[&bytes])) && self.patch(input, offset, ahead)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Repairs a single wrong byte in the record at `place`. Returns whether any byte changed.
    fn mend_byte(
        &mut self,
        input: &mut Lookahead<impl Read>,
        place: Place,
        size: u64,
    ) -> Result<bool> {
        if is_excessive(self.effort, input.offset) {
            return Ok(false);
        }
        self.effort += input.peek(size.min(self.search.memory) as usize)?.len() as u64;
        match self.search.mend(&mut Copies::of_stream(input), place) {
            Ok(((header, payload), _)) => {
                let in_header = self.patch(input, place.offset, &header.to_bytes())?;
                Ok(self.patch(input, place.offset + header.size(), &payload)? || in_header)
            }
            Err(error) if error.kind() == ErrorKind::Io => Err(error),
            Err(_) => Ok(false),
        }
    }

    /// The layout of the group or parity record at the current offset, if that belongs to the frame
    /// at `base`.
    pub(super) fn layout_here(
        &mut self,
        input: &mut Lookahead<impl Read>,
        base: u64,
    ) -> Result<Option<Layout>> {
        let here = input.offset.wrapping_sub(base);
        let layout = self.group_at(input, base, here, 0)?.map(|group| group.layout);
        Ok(layout.filter(|it| it.record == here || it.group().contains(&here)))
    }

    /// The offset after the frame at `base`, if the pages found so far show it.
    pub(super) fn end_of(&self, base: u64) -> Option<u64> {
        end_after(&self.latest(base)?, base)
    }

    fn latest(&self, base: u64) -> Option<Layout> {
        self.groups.range((base, 0)..=(base, u64::MAX)).next_back().map(|(_, group)| group.layout)
    }

    /// The first base within `span` that the pages ahead point to.
    pub(super) fn base_within(
        &mut self,
        input: &mut Lookahead<impl Read>,
        span: Range<u64>,
    ) -> Result<Option<u64>> {
        if span.is_empty() {
            return Ok(None);
        }
        self.searched = self.searched.max(span.start);
        loop {
            let found = self.groups.range((span.start, 0)..(span.end, 0)).next();
            let found = found.map(|(&(base, _), _)| base);
            if found.is_some() || !self.search_on(input, 0)? {
                return Ok(found);
            }
        }
    }

    /// The group that holds byte `at` of the frame, or else the latest one before it.
    fn group_at(
        &mut self,
        input: &mut Lookahead<impl Read>,
        base: u64,
        at: u64,
        size: u64,
    ) -> Result<Option<&mut Group>> {
        self.searched = self.searched.max(input.offset);
        let is_far_enough =
            |layout: Layout| layout.is_last || layout.group().end > at || layout.record == at;
        while !self.latest(base).is_some_and(is_far_enough) && self.search_on(input, size)? {}
        Ok(self.groups.range_mut((base, 0)..=(base, at)).next_back().map(|(_, group)| group))
    }

    /// Searches one more chunk for pages. Returns false at the end of the input, or if the chunk is
    /// too far ahead to hold the parity of a record of `size` bytes at the current offset.
    fn search_on(&mut self, input: &mut Lookahead<impl Read>, size: u64) -> Result<bool> {
        let reach = USUAL_REACH.max(size.saturating_mul(3)).min(self.search.memory / 2);
        let distance = self.searched.saturating_sub(input.offset);
        let held = input.peek(distance.min(reach) as usize + 1)?.len() as u64;
        if self.searched >= input.offset + held {
            return Ok(false);
        }
        for (base, layout) in layouts(&mut Copies::of_stream(input), self.searched)? {
            self.groups.entry((base, layout.start)).or_insert(Group { layout, is_tried: false });
        }
        self.searched += CHUNK;
        Ok(true)
    }

    /// Overwrites the input at `offset` with `bytes`. Returns whether any byte changed.
    fn patch(
        &mut self,
        input: &mut Lookahead<impl Read>,
        offset: u64,
        bytes: &[u8],
    ) -> Result<bool> {
        let (found, mut has_changed) = (input.bytes_at(offset, bytes.len())?, false);
        let sectors = found.chunks_mut(SECTOR).zip(bytes.chunks(SECTOR));
        for ((found, right), start) in sectors.zip((offset..).step_by(SECTOR)) {
            let pairs = || found.iter().zip(right);
            if let Some(first) = pairs().position(|(a, b)| a != b) {
                let last = pairs().rposition(|(a, b)| a != b).unwrap_or(first);
                note(&mut self.mended, start + first as u64..start + last as u64 + 1);
                found[first..=last].copy_from_slice(&right[first..=last]);
                has_changed = true;
            }
        }
        Ok(has_changed)
    }
}

/// The offset after the frame at `base`, if `layout` describes its last group. A frame with parity
/// ends on a sector boundary.
pub(super) fn end_after(layout: &Layout, base: u64) -> Option<u64> {
    layout.is_last.then(|| base.wrapping_add((layout.end() + 1).next_multiple_of(SECTOR as u64)))
}
