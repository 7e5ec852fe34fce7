//! A prefix code as a tree to draw. Where it has too many leaves, light branches are folded up.

use std::collections::{BinaryHeap, HashSet};

use crate::table::grouped;

#[derive(Clone)]
pub struct Leaf {
    pub label: String,
    pub weight: u64,
    pub code: Vec<bool>,
}

pub struct Trie {
    pub weight: u64,
    /// The path from the root.
    pub code: Vec<bool>,
    pub shape: Shape,
}

pub enum Shape {
    Leaf(String),
    /// A subtree that is not drawn, with its number of leaves.
    Folded(usize),
    Fork(Vec<Trie>),
}

/// The leaves under one node, in order, and the node's depth.
#[derive(Clone, Copy)]
struct Branch<'a>(&'a [Leaf], usize);

impl<'a> Branch<'a> {
    fn weight(self) -> u64 {
        self.0.iter().map(|leaf| leaf.weight).sum()
    }

    fn heaviest_leaf(self) -> Option<u64> {
        self.0.iter().map(|leaf| leaf.weight).max()
    }

    fn code(self) -> &'a [bool] {
        &self.0[0].code[..self.1]
    }

    fn children(self) -> impl Iterator<Item = Self> {
        let Self(leaves, depth) = self;
        let below = if leaves[0].code.len() > depth { leaves } else { &[] };
        below
            .chunk_by(move |a, b| a.code[depth] == b.code[depth])
            .map(move |side| Self(side, depth + 1))
    }

    fn grow(self, opened: &HashSet<&[bool]>) -> Trie {
        let shape = match self.0 {
            [leaf] if leaf.code.len() == self.1 => Shape::Leaf(leaf.label.clone()),
            _ if opened.contains(self.code()) => {
                Shape::Fork(self.children().map(|child| child.grow(opened)).collect())
            }
            leaves => Shape::Folded(leaves.len()),
        };
        Trie { weight: self.weight(), code: self.code().to_vec(), shape }
    }
}

impl Trie {
    /// The tree of `leaves`, opened towards the heaviest of them until it has `most` tips. The
    /// forks on `path` are opened first, however many tips that takes.
    pub fn pruned(mut leaves: Vec<Leaf>, most: usize, path: &[bool]) -> Option<Self> {
        leaves.sort_by(|a, b| a.code.cmp(&b.code));
        let root = Some(Branch(&leaves, 0)).filter(|_| !leaves.is_empty())?;
        let urgency = |branch: Branch| {
            (path.len() > branch.1 && path.starts_with(branch.code()), branch.heaviest_leaf())
        };
        let (mut branches, mut closed) = (vec![root], BinaryHeap::from([(urgency(root), 0)]));
        let mut opened = HashSet::new();
        while let Some(((is_on_path, _), index)) = closed.pop()
            && (is_on_path || opened.len() + 1 < most)
        {
            for child in branches[index].children() {
                opened.insert(branches[index].code());
                closed.push((urgency(child), branches.len()));
                branches.push(child);
            }
        }
        Some(root.grow(&opened))
    }

    /// What a tip says; nothing for a fork.
    pub fn label(&self) -> String {
        match &self.shape {
            Shape::Leaf(label) => label.clone(),
            Shape::Folded(leaves) => format!("{} more", grouped(*leaves as u64)),
            Shape::Fork(_) => String::new(),
        }
    }

    pub fn children(&self) -> &[Self] {
        match &self.shape {
            Shape::Fork(children) => children,
            _ => &[],
        }
    }

    /// The bit on the edge from the parent.
    pub fn edge(&self) -> u8 {
        self.code.last().copied().unwrap_or_default().into()
    }
}
