//! The bytes of a tree, as docs/spec/blocks.md gives them.
//!
//! A node consists of its method's number, the bytes that the method writes, the size of each child
//! but the last, and the children. Nothing is allocated for a stream until the whole tree has been
//! read and checked against the limits.

use std::mem;

use codec::{Error, Result, Split, varint};

use crate::method::{MAX_DEPTH, MAX_NODES, PART, Row};
use crate::node::{Line, Node};
use crate::workspace::Workspace;
use crate::{sorted, table};

/// A payload that has been read and found to be within bounds.
pub struct Tree<'a>(Node<'a>);

/// The most bytes that the streams of a block of `length` bytes may hold at one time.
pub(crate) fn room_for(length: usize) -> usize {
    length.saturating_mul(2).saturating_add(64 << 10)
}

/// The most content that a block of `length` bytes may be unwrapped to.
pub(crate) fn longest_unwrapped(length: usize) -> usize {
    length.saturating_mul(1024).min(1 << 30).max(length)
}

impl<'a> Tree<'a> {
    /// Reads the tree of a block of `length` bytes.
    ///
    /// # Errors
    /// If it is malformed or too large for its block, or has a method that only a newer bwc knows.
    pub fn read(payload: &'a [u8], length: usize) -> Result<Self> {
        let tree = Self::read_unbounded(payload, length)?;
        let unwrapped = tree.unwrapped_length();
        // No allocation can be larger than `isize::MAX`, which matters with 32 bits.
        let room = room_for(unwrapped).min(isize::MAX as usize);
        if unwrapped > longest_unwrapped(length) || tree.0.breadth() > room {
            return Err(Error::corrupt("the streams of a block are too long for it"));
        }
        Ok(tree)
    }

    /// Reads the payload of a sorted block, an older format that is equivalent to a tree with no
    /// branches.
    ///
    /// # Errors
    /// As for [`read`](Self::read).
    pub fn read_sorted(payload: &'a [u8], length: usize) -> Result<Self> {
        sorted::read(payload, length).map(Self)
    }

    pub(crate) fn read_unbounded(payload: &'a [u8], length: usize) -> Result<Self> {
        Reader { nodes_left: MAX_NODES }.node(payload, 0, length, 1).map(Self)
    }

    /// The length of its block.
    pub fn length(&self) -> usize {
        self.0.length
    }

    /// About the most bytes that decoding takes on one thread, including the block itself.
    pub fn decode_memory(&self) -> u64 {
        let scratch = self.0.scratch();
        self.0.breadth() as u64 + scratch.kept + scratch.passing
    }

    /// The length of its block with the deflate streams inflated. Memory limits are based on this
    /// length.
    pub fn unwrapped_length(&self) -> usize {
        self.0.unwrapped_length()
    }

    /// Replaces the content of `block` by the block that the tree stands for.
    ///
    /// # Errors
    /// If the streams are found to be damaged. Not all damage is noticed, so keep a checksum.
    pub fn decode(&self, block: &mut Vec<u8>, workspace: &Workspace) -> Result<()> {
        *block = self.0.decode(mem::take(block), workspace)?;
        Ok(())
    }

    /// What the payload holds, in the order of its bytes.
    ///
    /// # Errors
    /// If a method's parameters are malformed.
    pub fn describe(&self) -> Result<Vec<Line>> {
        let mut lines = Vec::new();
        self.0.describe(&mut lines).map(|()| lines)
    }
}

struct Reader {
    nodes_left: usize,
}

impl Reader {
    /// Reads the node that fills `bytes`, which lie at `start` in the payload.
    fn node<'a>(
        &mut self,
        bytes: &'a [u8],
        start: usize,
        length: usize,
        depth: usize,
    ) -> Result<Node<'a>> {
        if depth > MAX_DEPTH || self.nodes_left == 0 {
            return Err(Error::corrupt("a block's tree is too deep or has too many nodes"));
        }
        self.nodes_left -= 1;
        let (&number, mut rest) = bytes.split_first().ok_or_else(|| Error::truncated(PART))?;
        let method = table::find(number)?.method;
        let (parameters, lengths) = method.read(&mut rest, length)?;
        let sizes = (1..lengths.len()).map(|_| varint::take_at_most(&mut rest, usize::MAX, PART));
        let mut sizes = sizes.collect::<Result<Vec<_>>>()?.into_iter();

        let end = start + bytes.len();
        let (place, mut children) = (start..end - rest.len(), Vec::new());
        for length in lengths {
            let (start, size) = (end - rest.len(), sizes.next().unwrap_or(rest.len()));
            let child = rest.split_off(..size).ok_or_else(|| Error::truncated(PART))?;
            children.push(self.node(child, start, length, depth + 1)?);
        }
        if !rest.is_empty() {
            return Err(Error::corrupt("a leaf of a block's tree has bytes left over"));
        }
        Ok(Node { method, length, parameters, children, place })
    }
}

/// The start of a node, which has to be written while its streams are still at hand.
pub(crate) fn start_node(row: &Row, split: &Split) -> Vec<u8> {
    let mut node = vec![row.number];
    row.method.write(split, &mut node);
    node
}

/// Completes a node that [`start_node`] began.
pub(crate) fn append_children(node: &mut Vec<u8>, children: &[Vec<u8>]) {
    let all_but_last = &children[..children.len().saturating_sub(1)];
    all_but_last.iter().for_each(|child| varint::push(node, child.len() as u64));
    node.reserve_exact(children.iter().map(Vec::len).sum());
    children.iter().for_each(|child| node.extend_from_slice(child));
}

pub(crate) fn stored_node(bytes: &[u8]) -> Vec<u8> {
    [&[table::STORED], bytes].concat()
}
