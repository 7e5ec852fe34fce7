//! The Krichevsky-Trofimov estimator, for the few bits that describe a column.

use crate::range::RangeCoder;

/// How often a bit was 0 and how often 1, each doubled and plus one.
#[derive(Clone, Copy)]
pub(crate) struct BitCounts([u32; 2]);

impl BitCounts {
    pub(crate) const NEW: Self = Self([1, 1]);

    pub(crate) fn code(&mut self, coder: &mut impl RangeCoder, bit: bool) -> bool {
        let bit = coder.bit(bit, (self.0[1] << 16) / (self.0[0] + self.0[1]));
        self.0[usize::from(bit)] += 2;
        bit
    }
}
