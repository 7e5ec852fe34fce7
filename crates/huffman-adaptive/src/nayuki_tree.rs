//! The tree of Nayuki's scheme, built afresh from the counts.
//!
//! The two lightest nodes are joined, the first becoming the 0 child. Ties go to the node that
//! holds the lowest symbol, so no two nodes compare equal and any priority queue gives this tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::BufRead;

use codec::BitReader;

use crate::trace::{Leaf, Leaves, Symbol};
use crate::{END, PART, Result, SYMBOLS};

const NODES: usize = 2 * SYMBOLS - 1;

/// The counts stay below the 28th Fibonacci number, so no code is longer.
pub(crate) const LONGEST_CODE: u32 = 26;

/// The number of bits that one look-up decodes.
pub(crate) const LOOKUP_BITS: u32 = 11;

#[derive(Clone, Copy, Default)]
pub(crate) struct Code {
    pub bits: u32,
    pub length: u32,
}

/// Nodes below [`SYMBOLS`] are leaves. The rest follow in order of joining, the root last.
pub(crate) struct Tree {
    counts: [u32; SYMBOLS],
    children: [[u16; 2]; NODES],
    pub codes: [Code; NODES],
}

impl Tree {
    pub fn new(counts: &[u32; SYMBOLS]) -> Self {
        let leaves = (0..).zip(counts).map(|(symbol, &count)| Reverse((count, symbol, symbol)));
        let mut queue: BinaryHeap<Reverse<(u32, u16, u16)>> = leaves.collect();
        let (mut children, mut parent) = ([[0; 2]; NODES], SYMBOLS);
        while let (Some(Reverse(left)), Some(Reverse(right))) = (queue.pop(), queue.pop()) {
            children[parent] = [left.2, right.2];
            queue.push(Reverse((left.0 + right.0, left.1.min(right.1), parent as u16)));
            parent += 1;
        }
        let mut codes = [Code::default(); NODES];
        for parent in (SYMBOLS..NODES).rev() {
            let Code { bits, length } = codes[parent];
            for (bit, child) in (0..).zip(children[parent]) {
                codes[usize::from(child)] = Code { bits: bits << 1 | bit, length: length + 1 };
            }
        }
        Self { counts: *counts, children, codes }
    }
}

impl Leaves for Tree {
    fn leaves(&self) -> Vec<Leaf> {
        let leaf = |symbol: usize| {
            let Code { bits, length } = self.codes[symbol];
            let code = (0..length).rev().map(|place| bits >> place & 1 == 1).collect();
            Leaf { symbol: Symbol::from_index(symbol), weight: self.counts[symbol].into(), code }
        };
        (0..=END).map(leaf).collect()
    }
}

/// A tree, and the node that each value of the next [`LOOKUP_BITS`] bits leads to.
pub(crate) struct Lookup {
    pub tree: Tree,
    /// The node and its depth.
    reached: [(u16, u8); 1 << LOOKUP_BITS],
}

impl Lookup {
    pub fn new(tree: Tree) -> Self {
        let mut reached = [(0, 0); _];
        for (node, code) in tree.codes.iter().enumerate() {
            if let Some(spare) = LOOKUP_BITS.checked_sub(code.length)
                && (spare == 0 || node < SYMBOLS)
            {
                let first = (code.bits as usize) << spare;
                reached[first..first + (1 << spare)].fill((node as u16, code.length as u8));
            }
        }
        Self { tree, reached }
    }

    /// Reads a symbol. `bits` must hold [`LOOKUP_BITS`] bits, or all that are left. It loses no
    /// more than that, or is refilled.
    #[inline]
    pub fn read(&self, bits: &mut BitReader<impl BufRead>) -> Result<usize> {
        let (node, depth) = self.reached[bits.peek(LOOKUP_BITS) as usize];
        bits.read(depth.into(), PART)?;
        let mut node = usize::from(node);
        while node >= SYMBOLS {
            node = self.tree.children[node][bits.read(1, PART)? as usize].into();
            bits.refill()?;
        }
        Ok(node)
    }
}
