//! Follows lost content through the matches that copy it, so that the rest of a linked block is saved.

use std::ops::Range;

use crate::Result;
use crate::format::fields::damaged;
use crate::format::header::Header;
use crate::format::linked::Links;
use crate::long::History;

/// Gaps that are closer together than this are merged, which bounds their number.
const MERGE_DISTANCE: u64 = 64;

/// A history of which some parts are unknown.
#[derive(Default)]
pub(super) struct PartialHistory {
    history: History,
    /// The unknown ranges, which are sorted and disjoint.
    gaps: Vec<Range<u64>>,
}

impl PartialHistory {
    /// Appends the block at `offset`, and returns the ranges of it that are unknown. If there are
    /// any, the block's content check cannot be used. The rest can still be trusted, because the
    /// literals, the matches and all the bytes that they copy have passed their own checks.
    pub(super) fn decode(
        &mut self,
        header: &Header,
        offset: u64,
        links: &Links,
        literals: &[u8],
    ) -> Result<Vec<Range<u64>>> {
        let position = header.position;
        if links.reach() > position {
            return Err(damaged("a match reaches before its frame", offset));
        } else if self.history.size() != links.window || self.history.end() > position {
            *self = Self { history: History::new(links.window), gaps: Vec::new() };
        }
        self.gaps.retain(|gap| gap.end + links.window as u64 > position);
        self.lose(self.history.end()..position);
        let mut at = position;
        for link in &links.matches {
            at += u64::from(link.literals);
            self.copy_gaps(at..at + u64::from(link.length), link.distance.into());
            at += u64::from(link.length);
        }
        self.history.expand(position, links, literals)?;
        let inside = self.gaps.iter().filter(|gap| gap.end > position);
        let gaps = Vec::from_iter(inside.map(|gap| gap.start.max(position)..gap.end));
        if gaps.is_empty() {
            let checked = header.check_content(self.history.check_from(position), offset);
            checked.inspect_err(|_| self.lose(position..position + header.length))?;
        }
        Ok(gaps)
    }

    pub(super) fn bytes(&self, range: Range<u64>) -> [&[u8]; 2] {
        self.history.bytes(range)
    }

    fn copy_gaps(&mut self, target: Range<u64>, distance: u64) {
        let source = target.start - distance..(target.end - distance).min(target.start);
        let first = self.gaps.partition_point(|gap| gap.end <= source.start);
        let last = self.gaps.partition_point(|gap| gap.start < source.end);
        let overlaps_itself = target.end - target.start > distance;
        let moved = |gap: &Range<u64>| {
            let end = if overlaps_itself { target.end } else { gap.end.min(source.end) + distance };
            gap.start.max(source.start) + distance..end
        };
        Vec::from_iter(self.gaps[first..last].iter().map(moved))
            .into_iter()
            .for_each(|gap| self.lose(gap));
    }

    fn lose(&mut self, gap: Range<u64>) {
        match self.gaps.last_mut() {
            _ if gap.is_empty() => {}
            Some(last) if last.end + MERGE_DISTANCE > gap.start => last.end = gap.end,
            _ => self.gaps.push(gap),
        }
    }
}
