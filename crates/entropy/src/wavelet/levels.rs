//! The wavelet tree, a level at a time (Grossi, Gupta and Vitter, 2003).
//!
//! Each fork of the tree has a bit for every byte that passes it: whether the byte goes right. A
//! level is the bits of its forks, joined. The next level holds the left children that are forks,
//! then the right ones, as in the wavelet matrix of Claude and Navarro (2012). So going down is one
//! stable partition and going up one merge.
//!
//! Invariant: the forks' lengths add up to the level's, and a child's length is counted from its
//! parent's bits. So even damaged bits make a consistent tree that can be merged.

use simd::machine::prefetch;
use simd::{Simd, Window};

use super::bits::{Bits, WORD, ones_in};
use crate::tree::{Node, Tree};

const WINDOW: usize = size_of::<Window>();

/// How many bytes ahead to prefetch. A level is seldom still in the L2 cache.
const LOOKAHEAD: usize = 512;

/// What a buffer needs beyond its level's length.
pub(super) const SLACK: usize = 2 * WINDOW;

/// A node, and the number of bytes that reach it.
#[derive(Clone, Copy)]
pub(super) struct Branch {
    pub(super) node: Node,
    pub(super) len: usize,
}

impl Branch {
    fn is_fork(&self) -> bool {
        self.node.pivot().is_some()
    }
}

/// The forks of the first level: none if there is only one byte.
pub(super) fn root(tree: &Tree, len: usize) -> Vec<Branch> {
    Some(Branch { node: tree.root, len }).into_iter().filter(Branch::is_fork).collect()
}

pub(super) fn total_len(forks: &[Branch]) -> usize {
    forks.iter().map(|fork| fork.len).sum()
}

/// The bits of the level whose forks hold `bytes`: 1 for each byte that goes right.
#[inline(always)]
pub(super) fn branch_bits(simd: impl Simd, forks: &[Branch], bytes: &[u8]) -> Bits {
    let (mut bits, mut start) = (Bits::zeros(total_len(forks)), 0);
    for fork in forks {
        let pivot = simd.splat(fork.node.0 as u8);
        let words = &mut bits.pieces()[start / 64..(start + fork.len).div_ceil(64)];
        let mut earlier = (1 << (start % 64)) - 1;
        for (word, &chunk) in words.iter_mut().zip(&bytes.as_chunks::<64>().0[start / 64..]) {
            let branch_bits = simd.load(chunk).max(pivot).equal(simd.load(chunk)).long_bitmask();
            *word = (u64::from_le_bytes(*word) & earlier | branch_bits & !earlier).to_le_bytes();
            earlier = 0;
        }
        start += fork.len;
    }
    bits
}

pub(super) struct Level {
    bits: Bits,
    /// The left and the right child of each fork.
    children: Vec<[Branch; 2]>,
}

impl Level {
    #[inline(always)]
    pub(super) fn new(tree: &Tree, forks: &[Branch], bits: Bits) -> Self {
        let (mut children, mut start) = (Vec::with_capacity(forks.len()), 0);
        for fork in forks {
            let [left, right] = tree.children[fork.node.index() % 256];
            let ones = bits.count_ones(start, fork.len);
            children.push([
                Branch { node: left, len: fork.len - ones },
                Branch { node: right, len: ones },
            ]);
            start += fork.len;
        }
        Self { bits, children }
    }

    fn forks_on(&self, side: usize) -> impl Iterator<Item = Branch> {
        self.children.iter().map(move |pair| pair[side]).filter(Branch::is_fork)
    }

    fn len_on(&self, side: usize) -> usize {
        self.forks_on(side).map(|fork| fork.len).sum()
    }

    pub(super) fn next_forks(&self) -> Vec<Branch> {
        self.forks_on(0).chain(self.forks_on(1)).collect()
    }

    /// Sends `bytes`, one for each bit, to their places in the next level.
    #[inline(always)]
    pub(super) fn partition(&self, simd: impl Simd, bytes: &[u8], below: &mut [u8]) {
        let (mut lefts, mut rights) = below.split_at_mut(self.len_on(0));
        let (mut end, mut spare_left, mut spare_right) = (0, [0; WINDOW], [0; WINDOW]);
        for [left, right] in &self.children {
            let start = end;
            end += left.len + right.len;
            if !left.is_fork() && !right.is_fork() {
                continue;
            }
            for at in (start..end).step_by(WORD) {
                let (word, len) = (self.bits.word(at), WORD.min(end - at));
                let ones = ones_in(word, len);
                prefetch(bytes, at + LOOKAHEAD);
                prefetch(lefts, LOOKAHEAD);
                prefetch(rights, LOOKAHEAD);
                // Stores overshoot, and must not overwrite the right side. So the last bytes of the
                // left side go through a spare window, as do the bytes that reach leaves.
                let has_room = left.is_fork() && lefts.len() >= WINDOW;
                let left_window = if has_room { window_mut(lefts) } else { &mut spare_left };
                let right_window =
                    if right.is_fork() { window_mut(rights) } else { &mut spare_right };
                simd.split_bytes(word, window(&bytes[at..]), [left_window, right_window]);
                if left.is_fork() {
                    if !has_room {
                        std::hint::cold_path();
                        lefts[..len - ones].copy_from_slice(&spare_left[..len - ones]);
                    }
                    lefts = &mut lefts[len - ones..];
                }
                rights = &mut rights[if right.is_fork() { ones } else { 0 }..];
            }
        }
    }

    /// Undoes [`partition`](Self::partition), and adds the bytes of the leaves.
    #[inline(always)]
    pub(super) fn merge(&self, simd: impl Simd, below: &[u8], bytes: &mut [u8]) {
        let (mut lefts, mut rights, mut end) = (below, &below[self.len_on(0)..], 0);
        for [left, right] in &self.children {
            let start = end;
            end += left.len + right.len;
            let leaves = [[left.node.0 as u8; WINDOW], [right.node.0 as u8; WINDOW]];
            for at in (start..end).step_by(WORD) {
                let (word, merged) = (self.bits.word(at), window_mut(&mut bytes[at..]));
                let left_window = if left.is_fork() { window(lefts) } else { &leaves[0] };
                let right_window = if right.is_fork() { window(rights) } else { &leaves[1] };
                simd.merge_bytes(word, [left_window, right_window], merged);
                let len = WORD.min(end - at);
                let ones = ones_in(word, len);
                lefts = &lefts[if left.is_fork() { len - ones } else { 0 }..];
                rights = &rights[if right.is_fork() { ones } else { 0 }..];
            }
        }
    }
}

#[inline(always)]
fn window(bytes: &[u8]) -> &Window {
    bytes.first_chunk().expect("buffers have slack")
}

#[inline(always)]
fn window_mut(bytes: &mut [u8]) -> &mut Window {
    bytes.first_chunk_mut().expect("buffers have slack")
}
