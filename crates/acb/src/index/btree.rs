//! A counted B+ tree with linked leaves.
//!
//! A branch counts the entries below each child, which gives rank and select. The neighbours of
//! the entry just added need neither: they lie in its leaf and along the links.
//!
//! An insertion spends most of its time waiting for memory. The positions of a match are all known
//! at once, so they are inserted as a batch: first all the descents, then all the searches of
//! leaves, then all the writes. That lets the cache misses overlap. Full nodes are split in half,
//! so every node but the root is about half full or better.

use std::ops::Range;

use super::nodes::{Branch, Child, Leaf, NO_LEAF};
use super::ranked::{Ranked, allocate, arena_bytes};
use crate::context::Context;

const BATCH: usize = 12;

/// Enough for the largest block, with every node half full.
const MAX_HEIGHT: usize = 6;

/// The most leaves (10 MiB) to reserve just because a header, which may be damaged, states a
/// length.
const FIRST_LEAVES: usize = 40 << 10;

/// Where a position belongs in the tree. It stays valid until a node is split.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The branch and the slot taken on each level.
    path: [(u32, u32); MAX_HEIGHT],
    /// How far the descent has come: in the end, the leaf.
    node: usize,
    /// The rank within the leaf, which holds while the leaf has `leaf_len` entries.
    rank: usize,
    leaf_len: usize,
}

pub(super) struct BTree {
    leaves: Vec<Leaf>,
    /// The most leaves that the block can need.
    most_leaves: usize,
    branches: Vec<Branch>,
    root: u32,
    /// The levels of branches.
    height: usize,
    batch: [Place; BATCH],
    /// The leaf of the latest entry, and its rank there.
    latest: (usize, usize),
}

impl BTree {
    pub(super) fn new(block_length: usize) -> Self {
        let mut tree = Self {
            leaves: Vec::new(),
            most_leaves: Leaf::most_for(block_length),
            branches: vec![Branch::above(0, 0)],
            root: 0,
            height: 1,
            batch: Default::default(),
            latest: (0, 0),
        };
        tree.add_leaf(Leaf::EMPTY);
        tree
    }

    /// The arena grows fourfold towards the most that it can need. So it is seldom copied, and
    /// huge pages can back it.
    fn add_leaf(&mut self, leaf: Leaf) -> u32 {
        let len = self.leaves.len();
        if len == self.leaves.capacity() {
            let mut capacity = self.most_leaves;
            while capacity > FIRST_LEAVES && capacity / 4 > len {
                capacity /= 4;
            }
            let mut larger = Vec::with_capacity(capacity);
            simd::machine::prefer_huge_pages(larger.spare_capacity_mut());
            larger.append(&mut self.leaves);
            self.leaves = larger;
        }
        self.leaves.push(leaf);
        len as u32
    }

    /// Adds the first few of `positions`, and gives their number. It stops at a full leaf.
    fn insert_batch(&mut self, text: &[u8], positions: Range<usize>, depth: u32) -> usize {
        let context = |lane| Context::new(&text[..positions.start + lane], depth);
        let batch = &mut self.batch[..positions.len().min(BATCH)];
        batch.iter_mut().for_each(|place| place.node = self.root as usize);
        for level in (0..self.height).rev() {
            for (lane, place) in batch.iter_mut().enumerate() {
                let branch = &self.branches[place.node];
                let slot = branch.slot(context(lane));
                place.path[level] = (place.node as u32, slot as u32);
                place.node = branch.nodes[slot] as usize;
                match level {
                    0 => self.leaves[place.node].prefetch(),
                    1 => self.branches[place.node].prefetch(),
                    _ => {}
                }
            }
        }
        for (lane, place) in batch.iter_mut().enumerate() {
            let leaf = &self.leaves[place.node];
            (place.rank, place.leaf_len) = (leaf.rank(context(lane)), leaf.entries().len());
        }
        for (lane, place) in batch.iter_mut().enumerate() {
            let leaf = &mut self.leaves[place.node];
            if leaf.is_full() {
                self.make_room(context(lane));
                return lane;
            }
            if leaf.entries().len() != place.leaf_len {
                place.rank = leaf.rank(context(lane));
            }
            leaf.insert(place.rank, (positions.start + lane) as u32);
            self.latest = (place.node, place.rank);
            for &(branch, slot) in &place.path[..self.height] {
                self.branches[branch as usize].counts[slot as usize] += 1;
            }
        }
        batch.len()
    }

    /// Splits the full leaf that `context` belongs to, and every full branch above it.
    #[inline(never)]
    fn make_room(&mut self, context: Context) {
        if self.branches[self.root as usize].is_full() {
            self.root = allocate(&mut self.branches, Branch::above(self.root, context.position()));
            self.height += 1;
        }
        let mut parent = self.root as usize;
        for level in (0..self.height).rev() {
            let mut slot = self.branches[parent].slot(context);
            let node = self.branches[parent].nodes[slot];
            let upper = match level {
                0 => Some(self.split_leaf(node, context)),
                _ => self.branches[node as usize].is_full().then(|| self.split_branch(node)),
            };
            let branch = &mut self.branches[parent];
            if let Some(upper) = upper {
                branch.counts[slot] -= upper.count;
                branch.insert(slot + 1, upper);
                slot = branch.slot(context);
            }
            parent = branch.nodes[slot] as usize;
        }
    }

    fn split_leaf(&mut self, lower: u32, context: Context) -> Child {
        let mut upper = self.leaves[lower as usize].halve();
        upper.previous = lower;
        let (count, first, next) = (upper.entries().len() as u32, upper.entries()[0], upper.next);
        let node = self.add_leaf(upper);
        self.leaves[lower as usize].next = node;
        if next != NO_LEAF {
            self.leaves[next as usize].previous = node;
        }
        Child { node, count, first, head: context.head_of(first) }
    }

    fn split_branch(&mut self, lower: u32) -> Child {
        let node = self.branches.len() as u32;
        let (upper, child) = self.branches[lower as usize].halve(node);
        allocate(&mut self.branches, upper);
        child
    }

    /// Appends up to `wanted` entries, from rank `skipped` in `leaf` on.
    fn gather(&self, mut leaf: u32, mut skipped: usize, mut wanted: usize, entries: &mut Vec<u32>) {
        while wanted > 0 && leaf != NO_LEAF {
            let node = &self.leaves[leaf as usize];
            let run = &node.entries()[skipped..];
            let taken = run.len().min(wanted);
            entries.extend_from_slice(&run[..taken]);
            (leaf, skipped, wanted) = (node.next, 0, wanted - taken);
        }
    }
}

impl Ranked for BTree {
    fn insert(&mut self, text: &[u8], mut positions: Range<usize>, depth: u32) {
        while !positions.is_empty() {
            positions.start += self.insert_batch(text, positions.clone(), depth);
        }
    }

    fn rank(&self, context: Context) -> usize {
        let (mut node, mut rank) = (self.root, 0);
        for _ in 0..self.height {
            let branch = &self.branches[node as usize];
            let slot = branch.slot(context);
            rank += branch.count_before(slot) as usize;
            node = branch.nodes[slot];
        }
        rank + self.leaves[node as usize].rank(context)
    }

    fn select(&self, ranks: Range<usize>, entries: &mut Vec<u32>) {
        let descend = |(node, rank), _| self.branches[node as usize].select(rank);
        let (leaf, skipped) = (0..self.height).fold((self.root, ranks.start), descend);
        self.gather(leaf, skipped, ranks.len(), entries);
    }

    fn bytes(&self) -> usize {
        arena_bytes(&self.leaves) + arena_bytes(&self.branches)
    }

    fn around_latest(&self, _: Context, reach: usize, entries: &mut Vec<u32>) -> usize {
        let (own, rank) = self.latest;
        let (mut leaf, mut below) = (own, rank);
        while below < reach && self.leaves[leaf].previous != NO_LEAF {
            leaf = self.leaves[leaf].previous as usize;
            below += self.leaves[leaf].entries().len();
        }
        let taken = below.min(reach);
        self.gather(leaf as u32, below - taken, taken, entries);
        self.gather(own as u32, rank + 1, reach, entries);
        taken
    }
}
