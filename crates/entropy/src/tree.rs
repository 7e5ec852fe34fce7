//! A binary tree over the bytes in use, in ascending order, which turns a byte into a series of
//! binary decisions. Its inner nodes are called forks.
//!
//! Each split is as even as the counts allow, unless the encoder has a sample of the column. Then
//! it prefers a split that seldom separates neighbouring bytes, which makes the decisions easier to
//! predict. That is the normalised cut of Shi and Malik (2000).

use crate::estimator::BitCounts;
use crate::range::RangeCoder;

/// A node of the tree. A leaf is numbered by its byte. A fork is numbered `256 + b`, where its
/// pivot `b` is the lowest byte in its right subtree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Node(pub(crate) u16);

impl Node {
    pub(crate) const COUNT: usize = 512;

    pub(crate) fn leaf(byte: u8) -> Self {
        Self(byte.into())
    }

    #[inline(always)]
    pub(crate) fn index(self) -> usize {
        usize::from(self.0) % Self::COUNT
    }

    /// The lowest byte on the right of this fork; `None` for a leaf.
    #[inline(always)]
    pub(crate) fn pivot(self) -> Option<u8> {
        (self.0 >= 256).then_some(self.0 as u8)
    }
}

/// A smaller sample says too little about a split.
const SHORTEST_SAMPLE: usize = 64;

pub(crate) struct Tree {
    pub(crate) root: Node,
    /// The left and the right child of each fork, indexed by its pivot.
    pub(crate) children: [[Node; 2]; 256],
}

impl Tree {
    /// Builds the tree for these counts and this sample, and codes it. A decoder passes zero counts
    /// and an empty sample.
    pub(crate) fn code(coder: &mut impl RangeCoder, counts: &[u32; 256], sample: &[u8]) -> Self {
        // The context of each "is used" bit is the one before it.
        let (mut presence, mut is_used) = ([BitCounts::NEW; 2], false);
        let mut used: Vec<u8> = (0..=u8::MAX)
            .filter(|&byte| {
                is_used = presence[usize::from(is_used)].code(coder, counts[usize::from(byte)] > 0);
                is_used
            })
            .collect();
        // Only damaged input has no bytes in use, and the caller's checksum will detect that.
        used.resize(used.len().max(1), 0);
        let mut tree = Self { root: Node(0), children: [[Node(0); 2]; 256] };
        tree.root = tree.code_subtree(coder, &used, counts, sample);
        tree
    }

    /// How many bytes reach `node`, given these counts, and how many decisions they take from there
    /// on.
    pub(crate) fn cost(&self, node: Node, counts: &[u32; 256]) -> (u64, u64) {
        let Some(pivot) = node.pivot() else { return (counts[node.index()].into(), 0) };
        let [left, right] = self.children[usize::from(pivot)].map(|child| self.cost(child, counts));
        (left.0 + right.0, left.0 + right.0 + left.1 + right.1)
    }

    fn code_subtree(
        &mut self,
        coder: &mut impl RangeCoder,
        bytes: &[u8],
        counts: &[u32; 256],
        sample: &[u8],
    ) -> Node {
        if let [byte] = bytes {
            return Node::leaf(*byte);
        }
        let best = best_split(bytes, counts, sample);
        // A binary search with matching probabilities gives every split the same cost.
        let mut splits = 1..bytes.len();
        while splits.len() > 1 {
            let middle = splits.start + splits.len() / 2;
            let probability = ((splits.end - middle) << 16) / splits.len();
            let is_above = coder.bit(best >= middle, probability as u32);
            splits = if is_above { middle..splits.end } else { splits.start..middle };
        }
        let (left, right) = bytes.split_at(splits.start);
        let samples = partition(sample, right[0]);
        self.children[usize::from(right[0])] = [(left, &samples[0]), (right, &samples[1])]
            .map(|(side, sample)| self.code_subtree(coder, side, counts, sample));
        Node(256 + u16::from(right[0]))
    }
}

/// How many of `bytes`, which are two or more, should go left.
fn best_split(bytes: &[u8], counts: &[u32; 256], sample: &[u8]) -> usize {
    let weight = |byte: &u8| u64::from(counts[usize::from(*byte)]);
    let (total, mut left) = (bytes.iter().map(weight).sum::<u64>(), 0);
    let splits = (1..bytes.len()).map(|at| {
        left += weight(&bytes[at - 1]);
        (at, left)
    });
    let best = if sample.len() < SHORTEST_SAMPLE {
        splits.min_by_key(|&(_, left)| left.abs_diff(total - left))
    } else {
        let crossings = crossings(sample);
        // Cubing the evenness keeps the tree shallow, which matters because each level takes time.
        splits.min_by_key(|&(at, left)| {
            let evenness = ((left * (total - left) / total) << 18) / total + 1;
            (u128::from(crossings[usize::from(bytes[at])] + 1) << 64) / u128::from(evenness.pow(3))
        })
    };
    best.map_or(1, |(at, _)| at)
}

/// For each pivot, how many neighbours in `sample` lie on different sides of it.
fn crossings(sample: &[u8]) -> [u32; 256] {
    let (mut lower, mut upper) = ([0_u32; 256], [0_u32; 256]);
    for &[a, b] in sample.array_windows() {
        lower[usize::from(a.min(b))] += 1;
        upper[usize::from(a.max(b))] += 1;
    }
    let mut open = 0;
    std::array::from_fn(|byte| {
        let across = open;
        open = open + lower[byte] - upper[byte];
        across
    })
}

/// The bytes of `sample` below `pivot`, and the others.
fn partition(sample: &[u8], pivot: u8) -> [Vec<u8>; 2] {
    let (mut left, mut right, mut lefts) = (sample.to_vec(), sample.to_vec(), 0);
    for (index, &byte) in sample.iter().enumerate() {
        (left[lefts], right[index - lefts]) = (byte, byte);
        lefts += usize::from(byte < pivot);
    }
    left.truncate(lefts);
    right.truncate(sample.len() - lefts);
    [left, right]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sample_moves_a_split_to_where_few_neighbours_cross_it() {
        let sample = [[0, 1].repeat(40), [2, 3, 4, 5, 2, 4, 3, 5].repeat(20)].concat();
        let counts = std::array::from_fn(|byte| if byte < 6 { 40 } else { 0 });
        assert_eq!(crossings(&[1, 3, 2, 2, 0])[..5], [0, 1, 2, 2, 0]);
        assert_eq!(best_split(&[0, 1, 2, 3, 4, 5], &counts, &[]), 3);
        assert_eq!(best_split(&[0, 1, 2, 3, 4, 5], &counts, &sample), 2);
    }
}
