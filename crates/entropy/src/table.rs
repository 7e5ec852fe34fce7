//! Adaptive distributions over sixteen symbols, each one vector wide.
//!
//! A table is a cumulative distribution that moves a fraction of the way towards each symbol it
//! sees, as in the multi-symbol coder of Daala and AV1. The mean of several tables is again such
//! a distribution, so mixing takes one multiplication a table.
//!
//! Invariant: lanes 1 to 15 never descend, so every symbol of a mixture has at least one slot.

use simd::Simd;

use crate::range::RangeCoder;

const PRECISION: u32 = 15;

/// The sixteen lanes of a vector in memory, aligned so that no load straddles two cache lines.
#[derive(Clone, Copy)]
#[repr(align(32))]
struct Words([u16; 16]);

/// Added to the mixed distribution, so that no symbol has a probability of zero.
const MIN_SLOTS: Words = Words([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

/// For each symbol, all ones in the lanes above it.
static ABOVE: [Words; 16] = {
    let mut masks = [Words([0; 16]); 16];
    let mut cell = 0;
    while cell < 256 {
        masks[cell / 16].0[cell % 16] = if cell % 16 > cell / 16 { u16::MAX } else { 0 };
        cell += 1;
    }
    masks
};

/// Lane `s` holds the probability of a symbol below `s`, in units of 1/65,536. For lane 0 that is
/// always zero, so it holds the learning rate instead. The update that scales the probabilities by
/// `1 - rate` also scales the rate, which makes it fall as 1/n at no extra cost.
#[derive(Clone, Copy)]
pub(crate) struct Table(Words);

impl Table {
    /// A uniform distribution with a high initial learning rate.
    pub(crate) const fn uniform() -> Self {
        let (mut lanes, mut symbol) = ([1 << 14; 16], 1);
        while symbol < 16 {
            lanes[symbol] = (symbol as u16) << 12;
            symbol += 1;
        }
        Self(Words(lanes))
    }

    /// A distribution in which each symbol but the last is `ratio` / 256 times as likely as the one
    /// before. `rate` is the initial learning rate.
    pub(crate) const fn geometric(ratio: u32, rate: u16) -> Self {
        let (mut lanes, mut above, mut symbol) = ([rate; 16], 65_535, 1);
        while symbol < 16 {
            above = above * ratio / 256;
            lanes[symbol] = (65_535 - above) as u16;
            symbol += 1;
        }
        Self(Words(lanes))
    }
}

/// How a table takes part in a mixture.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    /// Its weight in the mean, in sixteenths. The weights of a mixture add up to 16.
    pub(crate) weight: u16,
    /// Added to the rate at each update. The rate settles near `sqrt(rate_bias + 1) / 256`.
    pub(crate) rate_bias: u16,
}

/// Where each symbol's interval starts, and where the last one ends. It is aligned because a load
/// stalls after a store that straddles two cache lines.
#[repr(align(64))]
struct Bounds([u16; 17]);

/// Codes `symbol` under the weighted mean of `tables`, and updates them. A decoder ignores `symbol`
/// and returns the one that it read.
#[inline(always)]
pub(crate) fn code_symbol<const N: usize>(
    simd: impl Simd,
    coder: &mut impl RangeCoder,
    tables: [(&mut Table, Role); N],
    symbol: usize,
) -> usize {
    let mut starts = simd.load(MIN_SLOTS.0);
    for (table, role) in &tables {
        let mut weights = [role.weight * ((1 << PRECISION) / 16 - 1); 16];
        weights[0] = 0;
        starts = starts.saturating_add(simd.load(table.0.0).mul_high(simd.load(weights)));
    }
    let symbol = match coder.slot(PRECISION) {
        Some(slot) => starts.count_at_most(slot as u16) - 1,
        None => symbol % 16,
    };
    let mut bounds = Bounds([1 << PRECISION; 17]);
    bounds.0[..16].copy_from_slice(&starts.to_array());
    let (start, end) = (u32::from(bounds.0[symbol]), u32::from(bounds.0[symbol + 1]));
    coder.narrow(start, end - start, PRECISION);

    for (Table(Words(lanes)), role) in tables {
        let table = simd.load(*lanes);
        let rate = table.splat_first();
        let mut rate_bias = [0; 16];
        rate_bias[0] = role.rate_bias;
        let kept = table.wrapping_sub(table.mul_high(rate));
        let gained = (rate & simd.load(ABOVE[symbol].0)).saturating_add(simd.load(rate_bias));
        *lanes = kept.saturating_add(gained).to_array();
    }
    symbol
}
