//! The two models of the stage: 256 bytes, then an end symbol that always counts 1.

use std::ops::Range;

use crate::Model;
use crate::sums::{FAN, Sums};

/// The symbol that ends a stream.
pub(crate) const END: usize = 256;

/// A model that may learn from the bytes that it has coded.
pub(crate) trait ByteModel: Model {
    fn learn(&mut self, byte: u8);
}

/// Every count starts at 1 and grows by 1. This is [`Frequencies`](crate::Frequencies) unrolled for
/// exactly two levels, which halves the work.
pub(crate) struct Adaptive {
    groups: Sums,
    members: [Sums; FAN],
    counts: [u32; END],
    total: u32,
}

impl Adaptive {
    pub fn new() -> Self {
        let (groups, members) = Default::default();
        let mut model = Self { groups, members, counts: [0; END], total: 1 };
        (0..=u8::MAX).for_each(|byte| model.learn(byte));
        model
    }
}

impl ByteModel for Adaptive {
    #[inline]
    fn learn(&mut self, byte: u8) {
        let symbol = usize::from(byte);
        self.groups.add(symbol / FAN, 1);
        self.members[symbol / FAN].add(symbol, 1);
        self.counts[symbol] += 1;
        self.total += 1;
    }
}

impl Model for Adaptive {
    #[inline]
    fn total(&self) -> u32 {
        self.total
    }

    #[inline]
    fn span(&self, symbol: usize) -> Range<u32> {
        if symbol >= END {
            return self.total - 1..self.total;
        }
        let start = self.groups.before(symbol / FAN) + self.members[symbol / FAN].before(symbol);
        start..start + self.counts[symbol]
    }

    #[inline]
    fn find(&self, count: u32) -> (usize, Range<u32>) {
        let group = self.groups.find(count);
        let byte = group * FAN + self.members[group].find(count - self.groups.before(group));
        let symbol = if count == self.total - 1 { END } else { byte };
        (symbol, self.span(symbol))
    }
}

/// Counts that never change.
pub(crate) struct Static {
    /// Where each symbol's span starts, and then the total.
    starts: [u32; END + 2],
}

impl Static {
    /// The counts must add up to less than [`MAX_TOTAL`](crate::MAX_TOTAL).
    pub fn new(counts: &[u32; END]) -> Self {
        let mut starts = [0; END + 2];
        for (symbol, count) in counts.iter().chain(&[1]).enumerate() {
            starts[symbol + 1] = starts[symbol] + count;
        }
        Self { starts }
    }
}

impl ByteModel for Static {
    #[inline]
    fn learn(&mut self, _: u8) {}
}

impl Model for Static {
    #[inline]
    fn total(&self) -> u32 {
        self.starts[END + 1]
    }

    #[inline]
    fn span(&self, symbol: usize) -> Range<u32> {
        self.starts[symbol]..self.starts[symbol + 1]
    }

    fn find(&self, count: u32) -> (usize, Range<u32>) {
        let symbol = self.starts.partition_point(|&start| start <= count) - 1;
        (symbol, self.span(symbol))
    }
}
