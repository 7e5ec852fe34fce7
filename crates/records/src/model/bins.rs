//! Groups a series' differences from their predictions into ranges, called bins. They are the
//! leaves of a binary search tree that is balanced by frequency.
//!
//! A common difference has a bin to itself, near the root. Rare ones share a bin, within which all
//! are taken as equally likely. So one method suits flags, ids, prices and measurements, and the
//! number of binary decisions for a value is about the number of its bits that can be predicted.

use codec::range::{Counter, RangeCoder};
use codec::varint::{unzigzag, zigzag};
use codec::{Error, Result};

use super::mixer::Base;
use crate::header::{Gamma, plain_bits};
use crate::math::bit_length;
use codec::information::log2;

const MAX_DEPTH: usize = 64;
const MAX_NODES: usize = 1 << 17;
/// The top this many bits of an offset within a bin are coded uniformly over the bin's exact width.
/// Any lower bits are coded raw.
const SCALED_BITS: u32 = 13;

/// About what one more leaf costs to describe and to learn, besides its bounds.
const BITS_PER_LEAF: f64 = 7.0;
/// A node is near the root if at least one in this many of the differences reach it.
const NEAR_ROOT: usize = 24;

/// How far to divide the bins where the frequencies alone give no reason to.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    /// The bits that contexts are expected to save on a decision near the root, and on a deeper
    /// one, minus the price of the decision's time. They may be negative.
    pub(crate) gains: [f64; 2],
}

/// The differences from `low` to `low + width`.
#[derive(Clone, Copy, Default)]
pub(super) struct Bin {
    low: i64,
    width: u64,
}

#[derive(Clone, Copy)]
#[repr(align(32))]
struct Node {
    /// For a branch, only `low` is set, to the least difference on its right.
    bin: Bin,
    /// The right child, or 0 in a leaf. The left child is the next node.
    right: u32,
    base: Base,
}

impl Node {
    fn leaf(bin: Bin) -> Self {
        Self { bin, right: 0, base: Base::EVEN }
    }
}

#[derive(Default)]
pub(super) struct Bins {
    /// In preorder.
    nodes: Vec<Node>,
}

impl Bins {
    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    /// Bins for `differences`, which are taken to be multiples of `unit`.
    pub(super) fn choose(differences: &mut [i64], unit: u64, detail: Detail) -> Self {
        differences.sort_unstable();
        let mut chooser =
            Chooser { total: differences.len(), unit: unit as f64, detail, nodes: Vec::new() };
        chooser.divide(if differences.is_empty() { &[0] } else { differences }, 0, [true; 2]);
        Self { nodes: chooser.nodes }
    }

    /// If `node` is a branch, the least difference on its right, and its counters.
    #[inline(always)]
    pub(super) fn branch(&mut self, node: u32) -> Option<(i64, &mut Base)> {
        let node = &mut self.nodes[node as usize];
        (node.right != 0).then_some((node.bin.low, &mut node.base))
    }

    #[inline(always)]
    pub(super) fn child(&self, node: u32, is_right: bool) -> u32 {
        std::hint::select_unpredictable(is_right, self.nodes[node as usize].right, node + 1)
    }

    #[inline(always)]
    pub(super) fn leaf(&self, node: u32) -> Bin {
        self.nodes[node as usize].bin
    }

    /// Codes the tree for a series of `count` values. Each leaf is coded as its distance from the
    /// previous leaf, and its width.
    pub(super) fn code<C: RangeCoder>(&mut self, coder: &mut C, count: usize) -> Result<()> {
        let (mut is_branch, mut gaps, mut widths) = ([Counter::EVEN; 2], Gamma::NEW, Gamma::NEW);
        // The branches whose right child is still to come, and the end of the last bin.
        let (mut open, mut end) = (Vec::new(), None::<i64>);
        let (mut depth, mut follows_leaf) = (0, false);
        for index in 0..MAX_NODES.min(2 * count + 1) {
            if C::DECODES {
                self.nodes.push(Node::leaf(Bin::default()));
            }
            let Node { bin, right, .. } = &mut self.nodes[index];
            follows_leaf = !is_branch[usize::from(follows_leaf)].code(coder, *right != 0);
            if !follows_leaf {
                depth += 1;
                open.push((index, depth));
                if depth > MAX_DEPTH {
                    break;
                }
                continue;
            }
            bin.low = match end {
                Some(end) => {
                    end.wrapping_add(gaps.code(coder, bin.low.wrapping_sub(end) as u64) as i64)
                }
                None => unzigzag(gaps.code(coder, zigzag(bin.low))),
            };
            bin.width = widths.code(coder, bin.width);
            end = Some(bin.low.wrapping_add(bin.width as i64).wrapping_add(1));
            let Some((parent, below)) = open.pop() else { return Ok(()) };
            (self.nodes[parent].right, depth) = (index as u32 + 1, below);
        }
        Err(Error::corrupt("a series has too many bins"))
    }
}

impl Bin {
    /// Codes which of the bin's differences this is, given that it makes a multiple of `unit` when
    /// it is added to `prediction`.
    #[inline(always)]
    pub(super) fn code_place(
        self,
        coder: &mut impl RangeCoder,
        difference: i64,
        prediction: i64,
        unit: u64,
    ) -> i64 {
        if self.width == 0 {
            return self.low;
        }
        let (place, least) =
            (difference.wrapping_sub(self.low) as u64, prediction.wrapping_add(self.low));
        let place = if unit > 1 && least.checked_add_unsigned(self.width).is_some() {
            let skipped = (unit - least.rem_euclid(unit as i64) as u64) % unit;
            let steps = code_up_to(coder, place / unit, self.width.saturating_sub(skipped) / unit);
            steps.wrapping_mul(unit).wrapping_add(skipped)
        } else {
            code_up_to(coder, place, self.width)
        };
        self.low.wrapping_add(place as i64)
    }
}

/// Codes a number from 0 to `most`, all of which are about equally likely.
#[inline(always)]
fn code_up_to(coder: &mut impl RangeCoder, value: u64, most: u64) -> u64 {
    let plain = bit_length(most).saturating_sub(SCALED_BITS);
    let count = (most >> plain) as u32 + 1;
    let top = coder.slot(16).map_or((value >> plain) as u32, |slot| (slot * count) >> 16);
    let start = |top: u32| (top << 16).div_ceil(count);
    coder.narrow(start(top), start(top + 1) - start(top), 16);
    u64::from(top) << plain | plain_bits(coder, value, plain)
}

struct Chooser {
    total: usize,
    unit: f64,
    detail: Detail,
    nodes: Vec<Node>,
}

impl Chooser {
    /// Appends the cheapest tree that results from splitting the `sorted` differences recursively
    /// at their median, and returns its cost in bits. `is_tail` says whether they include the least
    /// and the greatest difference of the whole series.
    fn divide(&mut self, sorted: &[i64], depth: usize, is_tail: [bool; 2]) -> f64 {
        let (index, count) = (self.nodes.len(), sorted.len());
        let bin = Bin { low: sorted[0], width: sorted[count - 1].wrapping_sub(sorted[0]) as u64 };
        self.nodes.push(Node::leaf(bin));
        if bin.width == 0 {
            return 0.0;
        }
        let width_bits = log2(bin.width as f64 + 1.0);
        let as_leaf = count as f64 * log2(bin.width as f64 / self.unit + 1.0) + width_bits;
        let middle = sorted[count / 2];
        let ends = [
            sorted.partition_point(|&other| other < middle),
            sorted.partition_point(|&other| other <= middle),
        ];
        // A small group is worth splitting only if some of its differences are equal, or if it may
        // contain an outlier.
        let is_thin = count < 24.max(self.total >> 11)
            && ends[1] - ends[0] < 2.max(self.total >> 14)
            && is_tail == [false; 2];
        if is_thin || depth == MAX_DEPTH || index + 2 * MAX_DEPTH + 2 >= MAX_NODES {
            return as_leaf;
        }
        let cut = if ends[0] > count - ends[1] { ends[0] } else { ends[1] };
        let mut as_branch = self.divide(&sorted[..cut], depth + 1, [is_tail[0], false]);
        let right = self.nodes.len() as u32;
        as_branch += self.divide(&sorted[cut..], depth + 1, [false, is_tail[1]]);
        let gap = sorted[cut].wrapping_sub(sorted[cut - 1]) as u64;
        as_branch += codec::information::entropy(&[cut as u32, (count - cut) as u32])
            + log2(gap as f64)
            + BITS_PER_LEAF;
        let gain = self.detail.gains[usize::from(count < self.total / NEAR_ROOT)];
        as_branch -= gain * count as f64;
        if as_leaf <= as_branch {
            self.nodes.truncate(index + 1);
            return as_leaf;
        }
        self.nodes[index] = Node { right, ..Node::leaf(Bin { low: sorted[cut], width: 0 }) };
        as_branch
    }
}
