//! Sorts the seeds. A *group* is a range of them that is known to share `depth` bytes; a *round*
//! gives each a key, sorts by it, and leaves smaller and deeper groups.

use std::ops::Range;

use codec::machine::prefetch;

use super::buckets::Buckets;
use super::budget::{Budget, Work};
use super::item::{self, Item, PADDING};
use super::kernel::Kernel;
use super::seeds::Seeds;
use super::{GaveUp, Marks, far, induce, near, ones, stems};
use crate::rotations::{byte, common_length};

/// The depth from which rounds use [`far`] keys.
const FAR: usize = 100;

/// The most rounds inside each other, which bounds the stack.
const MAX_NESTING: usize = 200;

/// The text of a larger group has left the cache by the end of its round.
const CACHED: usize = 2048;

/// A bucket of this size is no sign of trouble, however short the block.
const SMALL_BUCKET: usize = 2048;

/// Puts the seeds' entries at the front of `rows`, in an order that gives the right column.
pub(super) fn sort_seeds(
    kernel: Kernel,
    text: &[u8],
    marks: Marks,
    seeds: &Seeds,
    buckets: &mut Buckets,
    rows: &mut [u32],
) -> Result<(), GaveUp> {
    let (list, free) = rows.split_at_mut(seeds.count());
    let free: &mut [Item] = bytemuck::pod_align_to_mut(free).1;
    let room = buckets.largest() + PADDING;
    // One pair of bytes all over the block also means long repeats, which libsais does better.
    if 2 * room > free.len() || buckets.largest() > SMALL_BUCKET.max(text.len() / 5) {
        return Err(GaveUp);
    }
    let (items, spare) = free.split_at_mut(room);
    buckets.deal(text, seeds, list);
    let budget = Budget::new(text.len(), list.len());
    let mut sorter = Sorter {
        kernel,
        text,
        marks,
        list,
        offset: 0,
        finished: 0,
        items,
        spare,
        budget,
        nesting: 0,
    };
    buckets.occupied().try_for_each(|bucket| sorter.sort_bucket(bucket))
}

struct Sorter<'a> {
    kernel: Kernel,
    text: &'a [u8],
    marks: Marks,
    list: &'a mut [u32],
    /// Where the bucket at hand starts in the list.
    offset: usize,
    /// How many of its items are back in the list, as entries.
    finished: usize,
    /// Its seeds, and [`PADDING`].
    items: &'a mut [Item],
    spare: &'a mut [Item],
    budget: Budget,
    nesting: usize,
}

impl Sorter<'_> {
    fn sort_bucket(&mut self, bucket: Range<usize>) -> Result<(), GaveUp> {
        (self.offset, self.finished) = (bucket.start, 0);
        for (item, &position) in self.items.iter_mut().zip(&self.list[bucket.clone()]) {
            *item = position.into();
        }
        if bucket.len() > 1 {
            self.settle(0..bucket.len(), 2)?;
        }
        self.finish(bucket.len());
        Ok(())
    }

    /// Makes entries of the items before `end`, best while their text is still in the cache.
    fn finish(&mut self, end: usize) {
        let entries = &mut self.list[self.offset + self.finished..];
        for (entry, &item) in entries.iter_mut().zip(&self.items[self.finished..end]) {
            *entry = induce::entry(self.text, item::position(item));
        }
        self.finished = end;
    }

    /// Puts two or more seeds in an order that gives the right column.
    #[inline(always)]
    fn settle(&mut self, group: Range<usize>, depth: usize) -> Result<(), GaveUp> {
        let items = &mut self.items[group.clone()];
        if stems::may_be_alike(self.text, items)
            && let Some(length) = stems::length(self.text, item::position(items[0]))
        {
            self.budget.spend(Work::Stem { bytes: length }, self.offset + group.start)?;
            if stems::are_alike(self.text, items, length, self.marks) {
                // One seed can stand for them all, and then only its text is read again.
                items.fill(items[0]);
                return Ok(());
            }
        }
        if group.len() == 2 {
            self.order_pair(group.start, depth)
        } else {
            self.round(group, depth)
        }
    }

    #[inline(always)]
    fn order_pair(&mut self, start: usize, depth: usize) -> Result<(), GaveUp> {
        let pair = &mut self.items[start..start + 2];
        let (a, b) = (item::position(pair[0]), item::position(pair[1]));
        let shared = common_length(self.text, a, b, depth..self.text.len());
        let first = usize::from(byte(self.text, a + shared) > byte(self.text, b + shared));
        (pair[0], pair[1]) = (pair[first], pair[1 - first]);
        self.budget.spend(Work::Pair { bytes: shared - depth }, self.offset + start)
    }

    fn round(&mut self, group: Range<usize>, depth: usize) -> Result<(), GaveUp> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(GaveUp);
        }
        let (seeds, sorted) = (group.len(), self.offset + group.start);
        let items = &mut self.items[group.start..];
        if depth < FAR {
            self.budget.spend(Work::NearRound { seeds }, sorted)?;
            self.kernel.assign_near_keys(self.text, &mut items[..seeds], depth);
            self.kernel.sort(items, seeds, self.spare);
            self.settle_ties(group, |key| depth + near::gain(key))?;
        } else {
            let sort = |items: &mut [Item]| self.kernel.sort(items, seeds, self.spare);
            let bytes = far::sort(self.text, items, seeds, depth, sort);
            self.budget.spend(Work::FarRound { seeds, bytes }, sorted)?;
            self.settle_ties(group, far::depth)?;
        }
        self.nesting -= 1;
        Ok(())
    }

    /// Settles each run of equal keys in a sorted group.
    #[inline(always)]
    fn settle_ties(
        &mut self,
        group: Range<usize>,
        depth_of: impl Fn(u64) -> usize,
    ) -> Result<(), GaveUp> {
        // The start of a run that goes on past the items seen so far.
        let mut open = None;
        for base in group.clone().step_by(64) {
            // Bit `i`: the item at `base + i` ties with the next, or with the one before.
            let with_next = self.kernel.ties(&self.items[base..], group.end - base);
            let with_previous = with_next << 1 | u64::from(open.is_some());
            if group.len() > CACHED && with_next != u64::MAX {
                for &later in self.items[base..group.end].iter().skip(64).take(64) {
                    prefetch(self.text, item::position(later).wrapping_sub(8));
                }
                self.finish(open.unwrap_or(base));
            }
            let mut firsts = ones(with_next & !with_previous).map(|bit| base + bit);
            for last in ones(with_previous & !with_next) {
                let Some(first) = open.take().or_else(|| firsts.next()) else { break };
                self.settle(first..base + last + 1, depth_of(item::key(self.items[first])))?;
            }
            open = open.or(firsts.next());
        }
        Ok(())
    }
}
