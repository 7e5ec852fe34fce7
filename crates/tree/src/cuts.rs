//! Cuts a block where its content changes, as from a program's code to its tables.
//!
//! Each part then gets its own filters, and its statistics are not mixed with those of other
//! content. But a repeat cannot be matched across a cut, so a cut is made only if the two sides
//! differ in their byte frequencies and have few strings in common.

use std::cell::OnceCell;
use std::ops::Range;

use blocks::Pool;
use codec::information::entropy;

use crate::strings::Strings;

/// A block is divided into at most `MOST_SLICES` slices of at least this length, and is cut only
/// between slices.
const SHORTEST_SLICE: usize = 32 << 10;
const MOST_SLICES: usize = 512;
/// In a shorter part, the coder would lose more by learning its statistics afresh than the cut
/// gains.
const SHORTEST_PART: usize = 256 << 10;
/// The limit on recursive cutting. It bounds the time, and allows at most 64 parts.
const DEEPEST: u32 = 6;

/// One byte in this many is counted. Few record widths are a multiple of it, so all fields get
/// sampled.
const STRIDE: usize = 7;
/// A cut must lower the order-0 entropy by this many bits per byte.
const LEAST_GAIN: f64 = 0.05;
/// Of the distinct strings, at most one in this many may occur on both sides.
const STRINGS_PER_SHARED: u32 = 32;

type Counts = [u32; 256];

/// The parts of `block`, in order.
pub fn parts(block: &[u8], pool: &Pool) -> Vec<Range<usize>> {
    let mut starts = vec![0];
    if block.len() >= 2 * SHORTEST_PART {
        let histograms = Histograms::new(block, pool);
        histograms.cut(0..histograms.counts_before.len() - 1, DEEPEST, &mut starts);
    }
    starts.push(block.len());
    starts.array_windows().map(|&[start, end]| start..end).collect()
}

struct Histograms<'a> {
    block: &'a [u8],
    pool: &'a Pool,
    slice_len: usize,
    /// Cumulative byte counts, up to the start of each slice and up to the end of the block.
    counts_before: Vec<Counts>,
    /// A sample of the block's strings. It is taken on first use, since most blocks never need it.
    strings: OnceCell<Strings>,
}

impl<'a> Histograms<'a> {
    fn new(block: &'a [u8], pool: &'a Pool) -> Self {
        let slice_len = block.len().div_ceil(MOST_SLICES).max(SHORTEST_SLICE);
        let mut counts_before = vec![[0; 256]; 1 + block.len().div_ceil(slice_len)];
        pool.for_each(
            counts_before[1..].iter_mut().zip(block.chunks(slice_len)),
            |_, (counts, slice)| {
                slice.iter().step_by(STRIDE).for_each(|&byte| counts[usize::from(byte)] += 1);
            },
        );
        for slice in 1..counts_before.len() {
            let earlier: Counts = counts_before[slice - 1];
            counts_before[slice].iter_mut().zip(earlier).for_each(|(count, more)| *count += more);
        }
        Self { block, pool, slice_len, counts_before, strings: OnceCell::new() }
    }

    /// Appends the cuts within `slices`, as offsets.
    fn cut(&self, slices: Range<usize>, depth: u32, cuts: &mut Vec<usize>) {
        if depth > 0
            && let Some(cut) = self.best_cut(slices.clone())
        {
            self.cut(slices.start..cut, depth - 1, cuts);
            cuts.push(cut * self.slice_len);
            self.cut(cut..slices.end, depth - 1, cuts);
        }
    }

    fn best_cut(&self, Range { start, end }: Range<usize>) -> Option<usize> {
        let margin = SHORTEST_PART.div_ceil(self.slice_len);
        let bits = |cut| self.entropy(start..cut) + self.entropy(cut..end);
        let cuts = (start + margin..=end.saturating_sub(margin)).map(|cut| (cut, bits(cut)));
        let (cut, least) = cuts.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let counted = (end - start) * self.slice_len / STRIDE;
        let differs = self.entropy(start..end) - least >= LEAST_GAIN * counted as f64;
        (differs && self.shares_little(start..end, cut)).then_some(cut)
    }

    /// The total order-0 entropy of the bytes that were counted in `slices`, in bits.
    fn entropy(&self, slices: Range<usize>) -> f64 {
        let (before, after) = (&self.counts_before[slices.start], &self.counts_before[slices.end]);
        let counts: Counts = std::array::from_fn(|byte| after[byte] - before[byte]);
        entropy(&counts)
    }

    fn shares_little(&self, slices: Range<usize>, cut: usize) -> bool {
        let strings = self
            .strings
            .get_or_init(|| Strings::sample::<8>(self.block, self.slice_len, self.pool));
        let (mut distinct, mut shared) = (0, 0);
        for places in strings.distinct() {
            let is_in = |side: Range<usize>| places.clone().any(|slice| side.contains(&slice));
            let sides = [slices.start..cut, cut..slices.end].map(is_in).map(u32::from);
            distinct += sides[0] + sides[1];
            shared += sides[0] * sides[1];
        }
        shared * STRINGS_PER_SHARED <= distinct
    }
}
