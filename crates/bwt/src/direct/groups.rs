//! Sorts the seeds. A *group* is a range of them that is known to share `depth` bytes; a round
//! gives each a key, sorts by it, and leaves smaller and deeper groups.
//!
//! A seed decides the rows of the rotations that start after the seed before it, and these add to
//! the column just the bytes between the two seeds: its *stem*. So a group whose stems are all the
//! same gives the same column in any order, and needs no more rounds. Of the seeds inside a long
//! repeat, only the first have different stems.

use std::ops::Range;

use super::item::{self, Item, PADDING};
use super::kernel::Kernel;
use super::seeds::{Buckets, Seeds};
use super::{GaveUp, Marks, far, induce, near};
use crate::rotations::{byte, common_length};

/// The depth from which rounds use [`far`] keys.
const FAR: usize = 256;

/// The most rounds inside each other, which bounds the stack.
const MAX_NESTING: usize = 200;

// Work is counted in units of one seed in one near round. Ordinary data takes 0.4 to 0.8 units per
// byte, and at about 3 libsais would have been as fast.
const UNITS_PER_BYTE: usize = 3;
const UNITS_PER_ROUND: usize = 4;
const UNITS_PER_FAR_SEED: usize = 3;
const BYTES_PER_UNIT: usize = 128;

pub(super) struct Sorter<'a> {
    kernel: Kernel,
    text: &'a [u8],
    seeds: &'a Seeds<'a>,
    marks: Marks,
    /// The bucket at hand, and [`PADDING`].
    items: &'a mut [Item],
    spare: &'a mut [Item],
    /// The work that may still be done.
    budget: usize,
    nesting: usize,
}

impl<'a> Sorter<'a> {
    pub(super) fn new(kernel: Kernel, text: &'a [u8], seeds: &'a Seeds, marks: Marks) -> Self {
        let budget = text.len() + 1024;
        Self { kernel, text, seeds, marks, items: &mut [], spare: &mut [], budget, nesting: 0 }
    }

    /// Turns the list of positions into one of entries, in an order that gives the right column.
    pub(super) fn sort_buckets(
        mut self,
        buckets: &Buckets,
        list: &mut [u32],
        free: &'a mut [u32],
    ) -> Result<(), GaveUp> {
        let largest = buckets.occupied().map(|bucket| bucket.len()).max().unwrap_or(0);
        let free = bytemuck::pod_align_to_mut(free).1;
        (self.items, self.spare) = free.split_at_mut_checked(largest + PADDING).ok_or(GaveUp)?;
        // The budget is paid out bucket by bucket, so that a bad block fails early.
        let units_per_seed = (UNITS_PER_BYTE - 1) * self.text.len() / list.len();
        for bucket in buckets.occupied() {
            let bucket = &mut list[bucket];
            self.budget += bucket.len() * units_per_seed;
            for (item, &position) in self.items.iter_mut().zip(&*bucket) {
                *item = position.into();
            }
            if bucket.len() > 1 {
                self.settle(0..bucket.len(), 2)?;
            }
            for (entry, &item) in bucket.iter_mut().zip(&*self.items) {
                *entry = induce::entry(self.text, item::position(item));
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn settle(&mut self, group: Range<usize>, depth: usize) -> Result<(), GaveUp> {
        if self.any_order_will_do(&self.items[group.clone()]) {
            Ok(())
        } else if group.len() == 2 {
            self.order_pair(group.start, depth)
        } else {
            self.round(group, depth)
        }
    }

    /// Whether the stems are all the same, and no wanted row depends on one of them.
    #[inline(always)]
    fn any_order_will_do(&self, group: &[Item]) -> bool {
        let first = item::position(group[0]);
        let last = item::position(group[group.len() - 1]);
        let before = |seed: usize| self.text.get(seed.wrapping_sub(2)..seed);
        if before(first) != before(last) {
            return false;
        }
        let Some(length) = self.seeds.stem_len(first) else { return false };
        let mut seeds = group.iter().map(|&item| item::position(item));
        let is_unmarked = |seed: usize| self.marks.distance(seed as u32) as usize >= length;
        let eight_before =
            |seed: usize| self.text[..seed].last_chunk().map(|&b| u64::from_le_bytes(b));
        match eight_before(first) {
            Some(model) if length <= 8 => seeds.all(|seed| {
                let is_same = |own: u64| (own ^ model) >> (64 - 8 * length) == 0;
                eight_before(seed).is_some_and(is_same) && is_unmarked(seed)
            }),
            _ => {
                let stem = &self.text[first - length..first];
                seeds.all(|seed| self.text[..seed].ends_with(stem) && is_unmarked(seed))
            }
        }
    }

    #[inline(always)]
    fn order_pair(&mut self, start: usize, depth: usize) -> Result<(), GaveUp> {
        let pair = &mut self.items[start..start + 2];
        let (a, b) = (item::position(pair[0]), item::position(pair[1]));
        let shared = common_length(self.text, a, b, depth..self.text.len());
        let first = usize::from(byte(self.text, a + shared) > byte(self.text, b + shared));
        (pair[0], pair[1]) = (pair[first], pair[1 - first]);
        self.spend(2 + (shared - depth) / BYTES_PER_UNIT)
    }

    fn round(&mut self, group: Range<usize>, depth: usize) -> Result<(), GaveUp> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(GaveUp);
        }
        if depth < FAR {
            self.spend(UNITS_PER_ROUND + group.len())?;
            let items = &mut self.items[group.start..];
            self.kernel.sort_near(self.text, items, group.len(), depth, self.spare);
            self.settle_ties(group, |key| depth + near::gain(key))?;
        } else {
            let compared = far::sort(self.text, &mut self.items[group.clone()], depth);
            self.spend(
                UNITS_PER_ROUND + UNITS_PER_FAR_SEED * group.len() + compared / BYTES_PER_UNIT,
            )?;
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
        let (mut start, mut carry) = (0, 0);
        for base in group.clone().step_by(64) {
            // Bit `i`: the item at `base + i` ties with the next, or with the one before.
            let with_next = self.kernel.ties(&self.items[base..], group.end - base);
            let with_previous = with_next << 1 | carry;
            let (mut firsts, mut lasts) = (with_next & !with_previous, with_previous & !with_next);
            while lasts != 0 {
                if carry == 0 {
                    start = base + firsts.trailing_zeros() as usize;
                    firsts &= firsts - 1;
                }
                let end = base + lasts.trailing_zeros() as usize + 1;
                (lasts, carry) = (lasts & (lasts - 1), 0);
                self.settle(start..end, depth_of(item::key(self.items[start])))?;
            }
            if firsts != 0 {
                start = base + firsts.trailing_zeros() as usize;
            }
            carry = with_next >> 63;
        }
        Ok(())
    }

    #[inline(always)]
    fn spend(&mut self, units: usize) -> Result<(), GaveUp> {
        self.budget = self.budget.checked_sub(units).ok_or(GaveUp)?;
        Ok(())
    }
}
