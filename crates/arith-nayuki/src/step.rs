//! The description of one symbol that [`trace`](crate::trace) reports.

use std::ops::{Range, RangeInclusive};

use codec::BitWriter;

use crate::Model;
use crate::interval::Narrowing;

/// One symbol's effect. After the last, the encoder
/// writes a 1 and pads the byte.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The byte, or `None` for the end symbol.
    pub byte: Option<u8>,
    /// The symbol's cumulative counts.
    pub counts: Range<u32>,
    /// The sum of all counts.
    pub total: u32,
    /// The bounds before the symbol.
    pub before: RangeInclusive<u32>,
    /// The symbol's part of them, before it is widened for the next.
    pub narrowed: RangeInclusive<u32>,
    /// The bits that this symbol decided.
    pub bits: Vec<bool>,
    /// The number of bits still undecided after it.
    pub pending: u64,
}

/// An observer that is told of each symbol. `()` observes nothing, and compiles to no code.
pub(crate) trait Watch {
    fn see(&mut self, model: &impl Model, symbol: usize, narrowing: &Narrowing);
}

impl Watch for () {
    #[inline]
    fn see(&mut self, _: &impl Model, _: usize, _: &Narrowing) {}
}

impl<F: FnMut(Step)> Watch for F {
    fn see(&mut self, model: &impl Model, symbol: usize, narrowing: &Narrowing) {
        let mut writer = BitWriter::new();
        narrowing.write_to(&mut writer);
        let (count, bytes) = (writer.bit_len(), writer.finish());
        let before = narrowing.before;
        self(Step {
            byte: symbol.try_into().ok(),
            counts: model.span(symbol),
            total: model.total(),
            before: before.low..=before.low + (before.width - 1) as u32,
            narrowed: narrowing.low..=narrowing.high,
            bits: (0..count as usize).map(|bit| bytes[bit / 8] << (bit % 8) >= 0x80).collect(),
            pending: before.pending + u64::from(narrowing.shift) - count,
        });
    }
}
