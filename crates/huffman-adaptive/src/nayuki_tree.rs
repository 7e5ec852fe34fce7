//! The tree of Nayuki's scheme, built afresh from the counts.
//!
//! The two lightest nodes are joined, the first becoming the 0 child. Ties go to the node that
//! holds the lowest symbol, so no two nodes compare equal and any priority queue gives this tree.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::io::BufRead;

use codec::{BitReader, BitWriter};

use crate::step::{Leaf, Leaves, Symbol};
use crate::{END, PART, Result, SYMBOLS};

const NODES: usize = 2 * SYMBOLS - 1;

/// The longest code. A deeper tree would need counts that add up to the 28th Fibonacci number,
/// which they never reach.
pub(crate) const LONGEST_CODE: u32 = 26;

/// The number of bits that one look-up decodes.
const LOOKUP_BITS: u32 = 13;

/// The number of look-ups that one refill serves.
const BATCH: u32 = BitWriter::MAX_BITS / LOOKUP_BITS;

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

/// The one or two bytes whose codes start a string of [`LOOKUP_BITS`] bits. It is empty if the
/// first code is longer than that, or is the end symbol's.
#[derive(Clone, Copy, Default)]
struct Pair {
    bytes: [u8; 2],
    count: u8,
    length: u8,
}

/// A tree, and a table that decodes its short codes two at a time.
pub(crate) struct Lookup {
    pub tree: Tree,
    pairs: [Pair; 1 << LOOKUP_BITS],
}

impl Lookup {
    pub fn new(tree: Tree) -> Self {
        let mut pairs = [Pair::default(); _];
        let mut enter = |Code { bits, length }, bytes, count| {
            let spare = LOOKUP_BITS - length;
            let pair = Pair { bytes, count, length: length as u8 };
            pairs[(bits as usize) << spare..][..1 << spare].fill(pair);
        };
        let mut by_length: Vec<_> = (0..=u8::MAX).zip(&tree.codes).collect();
        by_length.sort_unstable_by_key(|(_, code)| code.length);
        let within =
            |most| by_length.iter().copied().take_while(move |(_, code)| code.length <= most);
        for (first, &code) in within(LOOKUP_BITS) {
            enter(code, [first, 0], 1);
            for (second, next) in within(LOOKUP_BITS - code.length) {
                let bits = code.bits << next.length | next.bits;
                enter(Code { bits, length: code.length + next.length }, [first, second], 2);
            }
        }
        Self { tree, pairs }
    }

    /// Fills `bytes`, or as many as come before the end symbol, and returns their number.
    pub fn read(&self, bits: &mut BitReader<impl BufRead>, bytes: &mut [u8]) -> Result<usize> {
        let mut count = 0;
        while count < bytes.len() {
            bits.refill()?;
            if bits.available() >= BATCH * LOOKUP_BITS && bytes.len() - count >= 2 * BATCH as usize
            {
                // An empty pair consumes no bits, so the remaining lookups of the batch find the
                // same pair, and one test after the batch is enough.
                let mut pair = Pair::default();
                for _ in 0..BATCH {
                    pair = self.pairs[bits.peek(LOOKUP_BITS) as usize];
                    bits.skip(pair.length.into());
                    bytes[count..count + 2].copy_from_slice(&pair.bytes);
                    count += usize::from(pair.count);
                }
                if pair.count > 0 {
                    continue;
                }
            }
            let Ok(byte) = self.descend(bits)?.try_into() else { break };
            bytes[count] = byte;
            count += 1;
        }
        Ok(count)
    }

    #[inline]
    fn descend(&self, bits: &mut BitReader<impl BufRead>) -> Result<usize> {
        let mut node = NODES - 1;
        while node >= SYMBOLS {
            node = self.tree.children[node][bits.read(1, PART)? as usize].into();
        }
        Ok(node)
    }
}
