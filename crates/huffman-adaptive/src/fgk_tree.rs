//! The FGK tree, which stays a Huffman tree as its weights grow.
//!
//! A tree is a Huffman tree when its nodes can be listed from heaviest to lightest with siblings
//! side by side. The nodes here *are* that list: the root is at place 1, and places 2k and 2k + 1
//! are siblings. Before a node gains weight, it trades places with the first node of its weight,
//! which keeps the list in order.

use std::io::BufRead;

use codec::{BitReader, BitWriter};

use crate::step::{Leaf, Leaves, Symbol};
use crate::{PART, Result};

/// The number of bits that a descent looks at.
pub(crate) const AHEAD: u32 = BitWriter::MAX_BITS;

const ROOT: usize = 1;
/// The number of places. Only 514 are used, but with a power of two `% PLACES` replaces a bounds
/// check.
const PLACES: usize = 1024;

/// What stands at a place: a leaf, or the place of the first of two children.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Node(u16);

impl Node {
    const LEAF: u16 = PLACES as u16;
    const ESCAPE: Self = Self(Self::LEAF + 256);

    #[inline]
    fn children(self) -> Option<usize> {
        (self.0 < Self::LEAF).then_some(self.0.into())
    }

    #[inline]
    fn byte(self) -> Option<u8> {
        self.0.wrapping_sub(Self::LEAF).try_into().ok()
    }
}

/// A place in the list.
#[derive(Clone, Copy)]
pub(crate) struct Place(usize);

pub(crate) struct Tree {
    /// Place 0 outweighs everything, which ends every search.
    weights: [u64; PLACES],
    nodes: [Node; PLACES],
    /// The place of each place's parent.
    parents: [u16; PLACES],
    /// The place of each byte, or 0.
    places: [u16; 256],
    /// The last place, where the escape leaf stands with weight 0.
    escape: usize,
}

/// The heavier sibling, at the even place, is the 1 child.
#[inline]
fn bit_at(place: usize) -> u64 {
    !place as u64 & 1
}

impl Tree {
    pub fn new() -> Self {
        let mut weights = [0; PLACES];
        weights[0] = u64::MAX;
        Self { weights, nodes: [Node::ESCAPE; _], parents: [0; _], places: [0; _], escape: ROOT }
    }

    #[inline]
    pub fn find(&self, byte: u8) -> Option<Place> {
        let place = self.places[usize::from(byte)];
        (place != 0).then_some(Place(place.into()))
    }

    pub fn write_escape(&self, bits: &mut BitWriter) {
        self.write_code(self.escape, bits);
    }

    /// Writes the code of `leaf`, and counts it.
    #[inline]
    pub fn write_and_count(&mut self, Place(leaf): Place, bits: &mut BitWriter) {
        // Until a node has to move, one climb to the root can both collect the code and update the
        // weights.
        let (mut place, mut code, mut length) = (leaf, 0, 0);
        while place != ROOT && length < BitWriter::MAX_BITS && self.leads(place) {
            self.weights[place % PLACES] += 1;
            code |= bit_at(place) << length;
            length += 1;
            place = self.parent(place);
        }
        if place != ROOT {
            self.write_code(place, bits);
        }
        bits.write(code, length);
        self.count(Place(place));
    }

    fn write_code(&self, mut place: usize, bits: &mut BitWriter) {
        let (mut code, mut length) = (0, 0);
        while place != ROOT {
            if length == BitWriter::MAX_BITS {
                self.write_code(place, bits);
                break;
            }
            code |= bit_at(place) << length;
            length += 1;
            place = self.parent(place);
        }
        bits.write(code, length);
    }

    /// The fast path of decoding. Finds the byte whose code starts the [`AHEAD`] bits `ahead`,
    /// counts it, and returns it with the code's length. In the rare cases that need more than one
    /// descent from the root, it changes nothing and returns `None`.
    #[inline]
    pub fn read_and_count(&mut self, ahead: u64, available: u32) -> Option<(u8, u32)> {
        let (mut place, mut length, mut stays) = (ROOT, 0, true);
        let mut turns = !ahead << (u64::BITS - AHEAD);
        while let Some(children) = self.nodes[place % PLACES].children() {
            place = children | (turns >> 63) as usize;
            (turns, length) = (turns << 1, length + 1);
            stays &= self.leads(place);
            self.weights[place % PLACES] += 1;
        }
        let byte = self.nodes[place % PLACES].byte().filter(|_| length <= available.min(AHEAD));
        if stays && byte.is_some() {
            self.weights[ROOT] += 1;
        } else {
            let mut above = place;
            while above != ROOT {
                self.weights[above % PLACES] -= 1;
                above = self.parent(above);
            }
            byte?;
            self.count(Place(place));
        }
        Some((byte?, length))
    }

    /// Reads a code. Gives its leaf and byte, or `None` for the escape.
    #[inline]
    pub fn read(&self, bits: &mut BitReader<impl BufRead>) -> Result<Option<(Place, u8)>> {
        let mut place = ROOT;
        while let Some(children) = self.nodes[place % PLACES].children() {
            place = children | (bits.read(1, PART)? ^ 1) as usize;
        }
        Ok(self.nodes[place % PLACES].byte().map(|byte| (Place(place), byte)))
    }

    /// Splits the escape leaf into a leaf for `byte`, which is new, and itself; then counts it.
    pub fn add(&mut self, byte: u8) {
        let (parent, leaf) = (self.escape, self.escape + 1);
        self.put(parent, Node(leaf as u16));
        self.put(leaf, Node(Node::LEAF + u16::from(byte)));
        self.escape += 2;
        self.count(Place(leaf));
    }

    /// Adds 1 to the weight at `place` and to those above it.
    #[inline]
    pub fn count(&mut self, Place(mut place): Place) {
        while place != ROOT {
            if !self.leads(place) {
                place = self.promote(place);
            }
            self.weights[place % PLACES] += 1;
            place = self.parent(place);
        }
        self.weights[ROOT] += 1;
    }

    /// Whether no node before `place` has its weight.
    #[inline]
    fn leads(&self, place: usize) -> bool {
        self.weights[(place - 1) % PLACES] != self.weights[place % PLACES]
    }

    /// Moves the node at `place` to the front of those of its weight, and returns its new place.
    #[inline]
    fn promote(&mut self, place: usize) -> usize {
        let (weight, mut leader) = (self.weights[place], place - 1);
        if !self.leads(leader) {
            leader = self.weights[..leader].partition_point(|&other| other > weight);
        }
        // The escape's sibling weighs as much as its parent, which stands just before it.
        if leader == self.parent(place) {
            return place;
        }
        let (ours, theirs) = (self.nodes[place], self.nodes[leader]);
        self.put(leader, ours);
        self.put(place, theirs);
        leader
    }

    #[inline]
    fn put(&mut self, place: usize, node: Node) {
        self.nodes[place] = node;
        if let Some(children) = node.children() {
            self.parents[children..children + 2].fill(place as u16);
        } else if let Some(byte) = node.byte() {
            self.places[usize::from(byte)] = place as u16;
        }
    }

    #[inline]
    fn parent(&self, place: usize) -> usize {
        self.parents[place % PLACES].into()
    }
}

impl Leaves for Tree {
    fn leaves(&self) -> Vec<Leaf> {
        let leaf = |place: usize| {
            let path = std::iter::successors(Some(place), |&place| Some(self.parent(place)));
            let path = path.take_while(|&place| place != ROOT);
            let mut code: Vec<_> = path.map(|place| bit_at(place) == 1).collect();
            code.reverse();
            let symbol = self.nodes[place].byte().map_or(Symbol::Escape, Symbol::Byte);
            Leaf { symbol, weight: self.weights[place], code }
        };
        (ROOT..=self.escape)
            .filter(|&place| self.nodes[place].children().is_none())
            .map(leaf)
            .collect()
    }
}
