//! How many symbols a Huffman code has at each depth.
//!
//! Most words share their count with thousands of others, so Huffman's algorithm runs here on
//! groups of equal weight. That takes microseconds, which lets the search size many tables exactly.

use crate::gamma;

pub(crate) type ByteCounts = [u64; 256];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Byte,
    Word,
    Inner,
}

/// A group of nodes that have the same weight and kind.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Group {
    pub weight: u64,
    pub size: u64,
    pub kind: Kind,
}

/// The leaves at one depth.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Level {
    pub bytes: u64,
    pub words: u64,
}

pub(crate) struct Shape {
    /// From the root down. Heavier symbols are never deeper.
    pub levels: Vec<Level>,
    /// The number of bits in all the codes.
    cost: u64,
}

impl Shape {
    /// `words` are heaviest first.
    pub fn new(bytes: &ByteCounts, words: &[Group]) -> Self {
        let mut counts: Vec<_> = bytes.iter().copied().filter(|&count| count > 0).collect();
        counts.sort_unstable();
        let mut leaves = Vec::with_capacity(counts.len() + words.len());
        let mut words = words.iter().rev().peekable();
        for weight in counts {
            leaves.extend(std::iter::from_fn(|| words.next_if(|word| word.weight <= weight)));
            leaves.push(Group { weight, size: 1, kind: Kind::Byte });
        }
        leaves.extend(words);
        Self::from_nodes(&join(&leaves))
    }

    /// `nodes` are lightest first, so read backwards they list the tree level by level.
    fn from_nodes(nodes: &[Group]) -> Self {
        let (mut levels, mut cost) = (Vec::new(), 0);
        let (mut level, mut room, mut inner) = (Level::default(), 1, 0);
        for &Group { weight, mut size, kind } in nodes.iter().rev() {
            while size > 0 {
                let taken = size.min(room);
                match kind {
                    Kind::Byte => level.bytes += taken,
                    Kind::Word => level.words += taken,
                    Kind::Inner => (inner, cost) = (inner + taken, cost + taken * weight),
                }
                (size, room) = (size - taken, room - taken);
                if room == 0 {
                    levels.push(std::mem::take(&mut level));
                    (room, inner) = (2 * inner, 0);
                }
            }
        }
        Self { levels, cost }
    }

    pub fn has_words(&self) -> bool {
        self.levels.iter().any(|level| level.words > 0)
    }

    /// The number of bits in the code's description and all its uses.
    pub fn size(&self) -> u64 {
        let has_words = u64::from(self.has_words());
        let describe = |level: &Level| {
            gamma::length(level.bytes) + 8 * level.bytes + has_words * gamma::length(level.words)
        };
        self.cost + self.levels.iter().map(describe).sum::<u64>()
    }
}

/// Huffman's algorithm with two queues. Returns every node in the order taken, the root last.
fn join(leaves: &[Group]) -> Vec<Group> {
    let mut taken = Vec::with_capacity(4 * leaves.len());
    let mut inner: Vec<Group> = Vec::with_capacity(3 * leaves.len());
    let (mut next_leaf, mut next_inner, mut unpaired) = (0, 0, None);
    loop {
        let group = match (leaves.get(next_leaf), inner.get(next_inner)) {
            (Some(leaf), waiting) if waiting.is_none_or(|other| leaf.weight <= other.weight) => {
                next_leaf += 1;
                *leaf
            }
            (_, Some(waiting)) => {
                next_inner += 1;
                *waiting
            }
            _ => return taken,
        };
        taken.push(group);
        let mut left = group.size;
        if let Some(other) = unpaired.take() {
            inner.push(Group { weight: other + group.weight, size: 1, kind: Kind::Inner });
            left -= 1;
        }
        if left >= 2 {
            inner.push(Group { weight: 2 * group.weight, size: left / 2, kind: Kind::Inner });
        }
        unpaired = (left % 2 == 1).then_some(group.weight);
    }
}
