//! The description of one symbol that [`trace`](crate::trace) reports.

use crate::{END, LITERAL_BITS};

/// What a leaf stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A byte.
    Byte(u8),
    /// The end of the stream.
    End,
    /// FGK's leaf for whatever has no leaf of its own.
    Escape,
}

impl Symbol {
    pub(crate) fn from_index(index: usize) -> Self {
        index.try_into().map_or(Self::End, Self::Byte)
    }
}

/// A leaf of the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leaf {
    /// What it stands for.
    pub symbol: Symbol,
    /// The count that gave it its depth.
    pub weight: u64,
    /// Its path from the root.
    pub code: Vec<bool>,
}

/// A tree that can list its leaves.
pub(crate) trait Leaves {
    fn leaves(&self) -> Vec<Leaf>;
}

/// One symbol, and the tree before it was counted.
pub struct Step<'a> {
    index: usize,
    tree: &'a dyn Leaves,
}

impl<'a> Step<'a> {
    #[inline]
    pub(crate) fn new(index: usize, tree: &'a dyn Leaves) -> Self {
        debug_assert!(index <= END);
        Self { index, tree }
    }

    /// The byte, or the end.
    pub fn symbol(&self) -> Symbol {
        Symbol::from_index(self.index)
    }

    /// All leaves of the tree.
    pub fn leaves(&self) -> Vec<Leaf> {
        self.tree.leaves()
    }

    /// The bits in the stream: a leaf's code and, if that is the escape, a literal.
    pub fn bits(&self) -> (Vec<bool>, Option<Vec<bool>>) {
        let leaves = self.leaves();
        let code = |symbol| Some(leaves.iter().find(|leaf| leaf.symbol == symbol)?.code.clone());
        if let Some(own) = code(self.symbol()) {
            return (own, None);
        }
        let literal = (0..LITERAL_BITS).rev().map(|place| self.index >> place & 1 == 1);
        (code(Symbol::Escape).unwrap_or_default(), Some(literal.collect()))
    }
}
