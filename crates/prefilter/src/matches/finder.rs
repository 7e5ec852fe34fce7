//! Finds long repeats while looking up only a few [`anchors`](mod@crate::anchors) per shortest match.

use blocks::Pool;
use codec::copies::{common_prefix, common_suffix};
use simd::machine::prefetch;

use super::common::Common;
use crate::anchors::{Anchor, Index, WINDOW, anchors};

/// The block is searched in rounds of this many bytes. All anchors of a round are listed before any
/// is looked up, by threads that each take `SHARE` bytes at a time.
const ROUND: usize = 1 << 20;
const SHARE: usize = 1 << 16;
/// A bucket is prefetched this many anchors early, and the text that it points to half as early.
const LOOKAHEAD: usize = 32;

/// When a repeat's length is judged, runs of one byte and frequent strings count as their length
/// divided by this.
const DISCOUNT: usize = 32;

pub(super) struct Match {
    pub(super) start: usize,
    pub(super) length: usize,
    pub(super) distance: usize,
}

struct Finder<'a> {
    block: &'a [u8],
    shortest: usize,
    /// Where the latest anchor with each hash ends.
    index: Index<1>,
    matches: Vec<Match>,
    /// Where the last match ends.
    covered: usize,
    /// The end of the last repeat that was not worth removing. Anchors up to here are not tried,
    /// because a better repeat must reach further and will be found from a later anchor.
    rejected: usize,
    only_rare: bool,
    /// The counts of frequent strings. They are taken on first use, since most blocks never need
    /// them.
    common: Option<Common>,
}

pub(super) fn find(block: &[u8], shortest: usize, only_rare: bool, pool: &Pool) -> Vec<Match> {
    // Of the rare repeats, only the longer ones are worth the time to find.
    let spacing = (shortest / 4).clamp(if only_rare { 32 } else { 16 }, 256);
    let mut finder = Finder {
        block,
        shortest,
        index: Index::new((block.len() / spacing).clamp(1 << 8, 1 << 21)),
        matches: Vec::new(),
        covered: 0,
        rejected: 0,
        only_rare,
        common: None,
    };
    let mut start = WINDOW;
    while start < block.len() {
        let end = block.len().min(start + ROUND);
        let lists = pool.map((start..end).step_by(SHARE), |start| {
            anchors(&block[..end.min(start + SHARE)], start, spacing)
        });
        for list in lists {
            for (index, &anchor) in list.iter().enumerate() {
                if let Some(later) = list.get(index + LOOKAHEAD) {
                    finder.index.prefetch(later.hash);
                }
                if let Some(sooner) = list.get(index + LOOKAHEAD / 2) {
                    prefetch(block, finder.index.get(sooner.hash).next().unwrap_or(0) as usize);
                }
                finder.visit(anchor);
            }
        }
        start = end.max(finder.covered);
    }
    finder.matches
}

impl Finder<'_> {
    fn visit(&mut self, Anchor { end, hash }: Anchor) {
        let here = end as usize;
        if here <= self.covered {
            return;
        }
        let earlier = self.index.get(hash).next().unwrap_or(0);
        self.index.insert(hash, end);
        let distance = here - earlier as usize;
        if earlier == 0 || here <= self.rejected {
            return;
        }
        let (before, after) = self.block.split_at(here);
        let (source_before, source_after) = self.block.split_at(earlier as usize);
        let start = here - common_suffix(&before[self.covered..], source_before);
        let end = here + common_prefix(after, source_after);
        let repeat = &self.block[start..end];
        if is_worth_cutting(repeat, self.shortest) && (!self.only_rare || self.is_rare(repeat)) {
            self.matches.push(Match { start, length: end - start, distance });
            self.covered = end;
        } else {
            self.rejected = end;
        }
    }

    /// Whether `repeat` is long enough even if its common strings count for little.
    fn is_rare(&mut self, repeat: &[u8]) -> bool {
        let Some(lacking) = self.shortest.checked_sub(repeat.len() / DISCOUNT) else { return true };
        self.common.get_or_insert_with(|| Common::count(self.block)).rare_bytes(repeat) >= lacking
    }
}

/// The coders already spend little on a run of one byte, such as the padding in an archive, and a
/// cut there costs more than it saves. So such runs count for a fraction of their length.
fn is_worth_cutting(repeat: &[u8], shortest: usize) -> bool {
    let words = repeat.as_chunks::<8>().0.iter();
    let in_runs = || 8 * words.filter(|word| **word == [word[0]; 8]).count();
    repeat.len() >= shortest * DISCOUNT
        || repeat.len() >= shortest
            && repeat.len() - in_runs() * (DISCOUNT - 1) / DISCOUNT >= shortest
}
