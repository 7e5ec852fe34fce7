//! Sorts one bucket of B*s, most significant digits first. A *group* is a range of them; a *round*
//! gives each a key, sorts by it, and leaves smaller and deeper groups (after Kärkkäinen and
//! Rantala's radix sort with cached characters, 2008).
//!
//! Invariant: the B*s of a group share `depth` bytes, and all B*s before the group are in their
//! final order.

use std::ops::Range;

use simd::Simd;
use simd::machine::prefetch;

use super::budget::{Account, Budget, GaveUp, Work};
use super::format::Format;
use super::item::{Item, Layout};
use super::{deep, quicksort, shallow, stems, ties};
use crate::bits::ones;
use crate::marks::Marks;
use crate::rotations::{byte, common_length_on};

/// The depth from which rounds use [`deep`] keys.
const DEEP: usize = 100;

/// The deepest recursion of rounds, which bounds the stack.
const MAX_NESTING: usize = 200;

/// The text of a larger group has left the cache by the end of its round.
const CACHED: usize = 2048;

/// Text is prefetched between `MIN_LOOKAHEAD` and `MAX_LOOKAHEAD` items ahead, for `PREFETCH_STEP`
/// items at a time.
const MIN_LOOKAHEAD: usize = 32;
const MAX_LOOKAHEAD: usize = 512;
const PREFETCH_STEP: usize = 4;

/// Prefetches the stem of a B* and the text that its next rounds will compare, which is at most two
/// cache lines.
#[inline(always)]
fn fetch(text: &[u8], start: usize) {
    prefetch(text, start.wrapping_sub(8));
    prefetch(text, start + 44);
}

/// One thread's share of the sort.
pub(super) struct Sorter<'a, S> {
    simd: S,
    layout: Layout,
    text: &'a [u8],
    marks: Marks,
    /// The current bucket, and how many of its items have been written back to it as entries.
    bucket: &'a mut [u32],
    finished: usize,
    /// The text of the items before this index has been prefetched.
    fetched: usize,
    /// The B*s in this thread's earlier buckets.
    earlier: usize,
    /// The bucket's B*s, and the padding.
    items: &'a mut [Item],
    spare: &'a mut [Item],
    account: Account<'a>,
    nesting: usize,
}

impl<'a, S: Simd> Sorter<'a, S> {
    /// Each half of `room` holds the largest bucket and the padding.
    pub(super) fn new(
        simd: S,
        layout: Layout,
        text: &'a [u8],
        marks: Marks,
        room: &'a mut [Item],
        budget: &'a Budget,
    ) -> Self {
        let (items, spare) = room.split_at_mut(room.len() / 2);
        let account = Account::new(budget);
        Self {
            simd,
            layout,
            text,
            marks,
            bucket: &mut [],
            fetched: 0,
            finished: 0,
            earlier: 0,
            items,
            spare,
            account,
            nesting: 0,
        }
    }

    /// Turns the positions in `list` into entries. It is cut into buckets of these `lengths`, whose
    /// B*s share two bytes.
    #[inline(always)]
    pub(super) fn sort_buckets(
        &mut self,
        mut list: &'a mut [u32],
        lengths: &[usize],
    ) -> Result<(), GaveUp> {
        // A round looks ahead only within its group, so each bucket's first text is prefetched
        // here.
        list.iter().take(MIN_LOOKAHEAD).for_each(|&start| fetch(self.text, start as usize));
        for &count in lengths {
            let next = list.iter().take(count + MIN_LOOKAHEAD).skip(count.max(MIN_LOOKAHEAD));
            next.for_each(|&start| fetch(self.text, start as usize));
            self.bucket = list.split_off_mut(..count).unwrap_or_default();
            for (item, &position) in self.items.iter_mut().zip(&*self.bucket) {
                *item = position.into();
            }
            (self.finished, self.fetched) = (0, count);
            if count > 1 {
                self.sort_group(0..count, 2)?;
            }
            self.finish(count);
            self.earlier += count;
        }
        Ok(())
    }

    /// Turns the items before `end` into entries. This is fastest while their text is still in the
    /// cache.
    fn finish(&mut self, end: usize) {
        let (layout, unfinished) = (self.layout, self.finished..end);
        let (items, entries) = (&self.items[unfinished.clone()], &mut self.bucket[unfinished]);
        self.simd.enable(
            #[inline(always)]
            || {
                entries
                    .iter_mut()
                    .zip(items)
                    .for_each(|(entry, &item)| *entry = layout.position(item) as u32);
                Format::new(layout, self.marks).to_entries(self.text, entries);
            },
        );
        self.finished = end;
    }

    /// Prefetches the text of a few more items, unless prefetching is already far enough ahead of
    /// item `reached`. Too many prefetches at once would stall the processor.
    #[inline(always)]
    fn fetch_some(&mut self, reached: usize) {
        if self.fetched < self.bucket.len() {
            for &item in &self.items[self.fetched..][..PREFETCH_STEP] {
                fetch(self.text, self.layout.position(item));
            }
            self.fetched += if self.fetched < reached + MAX_LOOKAHEAD { PREFETCH_STEP } else { 0 };
        }
    }

    /// Puts two or more B*s in an order that gives the right column.
    #[inline(always)]
    fn sort_group(&mut self, group: Range<usize>, depth: usize) -> Result<(), GaveUp> {
        self.fetch_some(group.start);
        let items = &mut self.items[group.clone()];
        if stems::may_be_equal(self.layout, self.text, items)
            && let Some(length) = stems::length(self.text, self.layout.position(items[0]))
        {
            self.account.spend(Work::Stem { bytes: length }, self.earlier + group.start)?;
            if stems::are_equal(self.layout, self.text, items, length, self.marks) {
                // Copies of one of them give the same column, and then only that one's text is read
                // again.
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
        let (a, b) = (self.layout.position(pair[0]), self.layout.position(pair[1]));
        let (simd, text) = (self.simd, self.text);
        let shared = simd.enable(
            #[inline(always)]
            || common_length_on(simd, text, a, b, depth..text.len()),
        );
        let first = usize::from(byte(self.text, a + shared) > byte(self.text, b + shared));
        (pair[0], pair[1]) = (pair[first], pair[1 - first]);
        self.account.spend(Work::Comparison { bytes: shared - depth }, self.earlier + start)
    }

    #[inline(never)]
    fn round(&mut self, group: Range<usize>, depth: usize) -> Result<(), GaveUp> {
        self.simd.enable(
            #[inline(always)]
            || {
                self.nesting += 1;
                if self.nesting > MAX_NESTING {
                    return Err(GaveUp);
                }
                // In unoptimized builds vector code has large stack frames, so this call must
                // return before the recursion.
                self.simd.enable(
                    #[inline(always)]
                    || self.sort_by_new_keys(group.clone(), depth),
                )?;
                let layout = self.layout;
                let depth_of = |key| {
                    if depth < DEEP { depth + shallow::gain(layout, key) } else { deep::depth(key) }
                };
                self.sort_ties(group, depth_of)?;
                self.nesting -= 1;
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn sort_by_new_keys(&mut self, group: Range<usize>, depth: usize) -> Result<(), GaveUp> {
        let (count, sorted) = (group.len(), self.earlier + group.start);
        let (simd, layout, items) = (self.simd, self.layout, &mut self.items[group.start..]);
        if depth < DEEP {
            self.account.spend(Work::ShallowRound { items: count }, sorted)?;
            shallow::assign_keys(simd, layout, self.text, &mut items[..count], depth);
        } else {
            self.account.spend(Work::DeepRound { items: count }, sorted)?;
            let bytes =
                deep::assign_keys(simd, layout, self.text, items, count, depth, self.spare)?;
            self.account.spend(Work::Comparison { bytes }, sorted)?;
        }
        quicksort::sort(simd, layout, items, count, self.spare);
        Ok(())
    }

    /// Sorts each run of equal keys in a sorted group further.
    #[inline(always)]
    fn sort_ties(
        &mut self,
        group: Range<usize>,
        depth_of: impl Fn(u64) -> usize,
    ) -> Result<(), GaveUp> {
        // The start of a run that goes on past the items seen so far.
        let mut open = None;
        self.fetched = if group.len() > CACHED { group.start } else { self.fetched.max(group.end) };
        for base in group.clone().step_by(64) {
            // Bit `i`: the item at `base + i` ties with the next, or with the one before.
            let with_next =
                ties::with_next(self.simd, self.layout, &self.items[base..], group.end - base);
            let with_previous = with_next << 1 | u64::from(open.is_some());
            if group.len() > CACHED && with_next != u64::MAX {
                self.fetched = self.fetched.max(base);
                while self.fetched < group.end.min(base + 64 + MIN_LOOKAHEAD) {
                    self.fetch_some(base);
                }
                self.finish(open.unwrap_or(base));
            }
            let mut firsts = ones(with_next & !with_previous).map(|bit| base + bit);
            for last in ones(with_previous & !with_next) {
                let Some(first) = open.take().or_else(|| firsts.next()) else { break };
                self.sort_group(first..base + last + 1, depth_of(self.items[first]))?;
            }
            open = open.or(firsts.next());
        }
        Ok(())
    }
}
