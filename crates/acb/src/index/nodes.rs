//! The B+ tree's nodes, and the search within one.

use std::hint::select_unpredictable;

use crate::context::{Context, Head};

/// With its links, a leaf fills four cache lines.
const LEAF: usize = 61;
const FANOUT: usize = 64;

/// The link that stands for no leaf, before the first leaf and after the last.
pub(super) const NO_LEAF: u32 = u32::MAX;

/// A run of entries: bare positions, whose contexts are read from the text.
#[derive(Clone)]
#[repr(C, align(64))]
pub(super) struct Leaf {
    len: u32,
    pub(super) previous: u32,
    pub(super) next: u32,
    entries: [u32; LEAF],
}

impl Leaf {
    pub(super) const EMPTY: Self =
        Self { len: 0, previous: NO_LEAF, next: NO_LEAF, entries: [0; LEAF] };

    /// The most leaves that `entries` entries can need.
    pub(super) fn most_for(entries: usize) -> usize {
        entries / (LEAF / 2) + 1
    }

    pub(super) fn entries(&self) -> &[u32] {
        &self.entries[..self.len as usize]
    }

    pub(super) fn is_full(&self) -> bool {
        self.len as usize == LEAF
    }

    #[inline(always)]
    pub(super) fn prefetch(&self) {
        prefetch_all(&self.entries);
    }

    #[inline(always)]
    pub(super) fn rank(&self, context: Context) -> usize {
        let entries = self.entries();
        let Some(last) = entries.len().checked_sub(1) else { return 0 };
        let head = |at: usize| context.head_of(entries[at.min(last)]);
        settle_ties(entries, search(|at| context.may_follow(head(at))), context)
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, at: usize, entry: u32) {
        self.len += 1;
        shift_in(&mut self.entries[at..self.len as usize], entry);
    }

    /// Gives up the upper half of a full leaf.
    pub(super) fn halve(&mut self) -> Self {
        let mut upper = self.clone();
        self.len /= 2;
        upper.len -= self.len;
        upper.entries.copy_within(self.len as usize.., 0);
        upper
    }
}

/// What a branch knows about a child.
pub(super) struct Child {
    /// A branch or, on the lowest level, a leaf.
    pub(super) node: u32,
    /// The number of entries below it.
    pub(super) count: u32,
    /// Its first entry, and that entry's head; unused for the leftmost child.
    pub(super) first: u32,
    pub(super) head: Head,
}

/// Up to [`FANOUT`] children, as an array for each field. With the heads here, a descent reads no
/// text.
#[repr(C)]
pub(super) struct Branch {
    /// The slots beyond `len` hold the maximum value, so that the search needs no bounds check.
    heads: [Head; FANOUT],
    len: usize,
    pub(super) nodes: [u32; FANOUT],
    pub(super) counts: [u32; FANOUT],
    firsts: [u32; FANOUT],
}

impl Branch {
    const EMPTY: Self = Self {
        heads: [Head::MAX; FANOUT],
        len: 0,
        nodes: [0; FANOUT],
        counts: [0; FANOUT],
        firsts: [0; FANOUT],
    };

    /// A root above `node`, which holds `count` entries.
    pub(super) fn above(node: u32, count: u32) -> Self {
        let mut root = Self::EMPTY;
        root.insert(0, Child { node, count, first: 0, head: 0 });
        root
    }

    pub(super) fn is_full(&self) -> bool {
        self.len == FANOUT
    }

    #[inline(always)]
    pub(super) fn prefetch(&self) {
        prefetch_all(&self.heads);
        prefetch_all(&self.nodes);
    }

    /// Which child `context` belongs to.
    #[inline(always)]
    pub(super) fn slot(&self, context: Context) -> usize {
        let passed = search(|at| context.may_follow(self.heads[at + 1]));
        settle_ties(&self.firsts[1..self.len], passed, context)
    }

    /// The child that holds the entry of `rank`, or else the last, and the rank within it.
    pub(super) fn select(&self, mut rank: usize) -> (u32, usize) {
        let mut slot = 0;
        while slot + 1 < self.len && rank >= self.counts[slot] as usize {
            rank -= self.counts[slot] as usize;
            slot += 1;
        }
        (self.nodes[slot], rank)
    }

    /// The number of entries in the children before `slot`.
    pub(super) fn count_before(&self, slot: usize) -> u32 {
        self.counts[..slot].iter().sum()
    }

    pub(super) fn insert(&mut self, slot: usize, child: Child) {
        self.len += 1;
        shift_in(&mut self.nodes[slot..self.len], child.node);
        shift_in(&mut self.counts[slot..self.len], child.count);
        shift_in(&mut self.firsts[slot..self.len], child.first);
        shift_in(&mut self.heads[slot..self.len], child.head);
    }

    /// Gives up the upper half of a full branch, and describes it as the child `node`.
    pub(super) fn halve(&mut self, node: u32) -> (Self, Child) {
        let mut upper = Self::EMPTY;
        self.len /= 2;
        for slot in self.len..FANOUT {
            let (node, count, first) = (self.nodes[slot], self.counts[slot], self.firsts[slot]);
            let head = std::mem::replace(&mut self.heads[slot], Head::MAX);
            upper.insert(upper.len, Child { node, count, first, head });
        }
        let count = upper.count_before(upper.len);
        let child = Child { node, count, first: upper.firsts[0], head: upper.heads[0] };
        (upper, child)
    }
}

/// How many of `0..63` pass `test`; those that do come first. It has no branch to mispredict, so
/// the processor overlaps one search with the next.
#[inline(always)]
fn search(test: impl Fn(usize) -> bool) -> usize {
    let mut count = 0;
    for step in [32, 16, 8, 4, 2, 1] {
        count = select_unpredictable(test(count + step - 1), count + step, count);
    }
    count
}

/// How many of `entries` sort before `context`, given that comparing heads has shown it to be at
/// most `passed`.
#[inline(always)]
fn settle_ties(entries: &[u32], passed: usize, context: Context) -> usize {
    let passed = passed.min(entries.len());
    if context.is_deep() { rank_deeply(&entries[..passed], context) } else { passed }
}

#[inline(never)]
fn rank_deeply(entries: &[u32], context: Context) -> usize {
    match entries.split_last() {
        Some((&last, rest)) if !context.follows(last) => {
            rest.partition_point(|&entry| context.follows(entry))
        }
        _ => entries.len(),
    }
}

#[inline(always)]
fn prefetch_all<T, const N: usize>(items: &[T; N]) {
    const CACHE_LINE: usize = 64;
    for line in 0..size_of_val(items).div_ceil(CACHE_LINE) {
        simd::machine::prefetch(items, line * CACHE_LINE / size_of::<T>());
    }
}

/// Puts `item` first and drops the last.
#[inline(always)]
fn shift_in<T: Copy>(items: &mut [T], item: T) {
    items.copy_within(..items.len() - 1, 1);
    items[0] = item;
}
