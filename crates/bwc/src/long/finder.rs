//! Finds long repeats with a small table.
//!
//! Only [anchors](prefilter::anchors) are indexed, which are the same in every copy of a string. A hit
//! is then extended both ways, as in Bentley and McIlroy's "Data Compression Using Long Common
//! Strings" (1999).

use std::ops::Range;

use codec::copies::common_prefix;
use prefilter::anchors::{Anchor, Index, WINDOW, anchors};

use super::history::History;

/// About one place in this many is an anchor.
const SPACING: usize = 64;

/// A string that recurs is remembered at this many of its latest places.
const WAYS: usize = 4;

/// Sorting finds the repeats inside a block by itself, so only long ones are worth a match.
const SHORTEST_INSIDE: usize = 512;
const SHORTEST_ACROSS: usize = 96;
/// A match that takes up where an edit broke the last one off is cheap to list.
const SHORTEST_RESUMED: usize = 64;
const NEAR: usize = 4096;

/// Bytes that repeat those `distance` before them.
#[derive(Clone, Copy)]
pub(super) struct Repeat {
    pub(super) start: u64,
    pub(super) end: u64,
    pub(super) distance: u64,
}

impl Repeat {
    pub(super) fn length(&self) -> u64 {
        self.end - self.start
    }
}

/// Where to look.
pub(super) struct Search<'a> {
    /// It ends with `bytes`.
    pub(super) history: &'a History,
    pub(super) bytes: &'a [u8],
    /// No source starts before this.
    pub(super) floor: u64,
    pub(super) block_start: u64,
}

pub(super) struct Finder {
    window: u64,
    /// It holds the low 32 bits of each anchor's position.
    index: Index<WAYS>,
    /// The distance of the last match.
    distance: u64,
}

impl Finder {
    pub(super) fn new(window: usize) -> Self {
        let index = Index::new((window / SPACING).div_ceil(WAYS).max(64));
        Self { window: window as u64, index, distance: 0 }
    }

    /// The repeats in the latest bytes, in order and apart.
    pub(super) fn find(&mut self, search: &Search) -> Vec<Repeat> {
        let base = search.history.end() - search.bytes.len() as u64;
        let mut found = Vec::new();
        self.consider(search, base, [], &mut found);
        let anchors = anchors(search.bytes, WINDOW, SPACING);
        anchors.iter().for_each(|anchor| self.index.prefetch(anchor.hash));
        for Anchor { end, hash } in anchors {
            let (position, hits) = (base + u64::from(end) - 1, self.index.get(hash));
            self.index.insert(hash, position as u32);
            if found.last().is_none_or(|last: &Repeat| last.end <= position) {
                let distances = hits.map(|low| (position as u32).wrapping_sub(low).into());
                self.consider(search, position, distances, &mut found);
            }
        }
        found
    }

    /// Adds the best repeat around `position`, at the last distance or one of `distances`.
    fn consider(
        &mut self,
        search: &Search,
        position: u64,
        distances: impl IntoIterator<Item = u64>,
        found: &mut Vec<Repeat>,
    ) {
        let free = found.last().map_or(0, |last| last.end);
        let (mut best, mut most) = (None, 0);
        for distance in [self.distance].into_iter().chain(distances) {
            if distance == 0 || distance > self.window.min(position - search.floor) {
                continue;
            }
            let Range { start, end } = search.extent(position, free, distance);
            let repeat = Repeat { start, end, distance };
            let gain = repeat.length().saturating_sub(self.shortest(search, &repeat) as u64 - 1);
            if gain > most {
                (best, most) = (Some(repeat), gain);
            }
        }
        let Some(mut best) = best else { return };
        // It may cover the last one too, and so save a match.
        while let Some(last) = found.last()
            && last.end == best.start
            && search.extent(best.start, last.start, best.distance).start == last.start
        {
            best.start = last.start;
            found.pop();
        }
        self.distance = best.distance;
        found.push(best);
    }

    fn shortest(&self, search: &Search, repeat: &Repeat) -> usize {
        let is_across = repeat.start - repeat.distance < search.block_start;
        let usual = if is_across { SHORTEST_ACROSS } else { SHORTEST_INSIDE };
        let is_resumed = repeat.distance.abs_diff(self.distance) < NEAR as u64
            && repeat.distance > 4 * NEAR as u64;
        if is_resumed { usual.min(SHORTEST_RESUMED) } else { usual }
    }
}

impl Search<'_> {
    /// The latest bytes around `position`, from `free` on, that equal those `distance` before.
    fn extent(&self, position: u64, free: u64, distance: u64) -> Range<u64> {
        let end = self.history.end();
        let base = end - self.bytes.len() as u64;
        let first = base.max(free).max(self.floor + distance);
        let (before, after) = self.bytes.split_at((position - base) as usize);
        let [near, far] = self.history.bytes(position - distance..end - distance);
        let mut ahead = common_prefix(near, after);
        if ahead == near.len() {
            ahead += common_prefix(far, &after[ahead..]);
        }
        let [far, near] = self.history.bytes(first - distance..position - distance);
        let sources = near.iter().rev().chain(far.iter().rev());
        let behind = sources.zip(before.iter().rev()).take_while(|(a, b)| a == b).count();
        position - behind as u64..position + ahead as u64
    }
}
