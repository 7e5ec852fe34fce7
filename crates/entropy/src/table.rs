//! Adaptive distributions over sixteen symbols, each one vector wide.

use crate::lanes::{Lanes, Words};
use crate::range::RangeCoder;

const PRECISION: u32 = 15;

/// Added to the mixed counts, so that every symbol keeps a slot.
const SLOT_EACH: Words = Words([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);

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

/// Lane `s` holds the chance, in 65,536, of a symbol below `s`. Lane 0 has no such chance to
/// hold, so it holds the learning rate. The update that scales the chances by `1 - rate` scales it
/// too, which makes it fall as 1/n at no cost.
#[derive(Clone, Copy)]
pub(crate) struct Table(Words);

impl Table {
    /// All symbols alike, and quick to learn otherwise.
    pub(crate) fn even() -> Self {
        let mut lanes = SLOT_EACH.0.map(|symbol| symbol << 12);
        lanes[0] = 1 << 14;
        Self(Words(lanes))
    }

    /// Each symbol but the last `ratio` / 256 times as likely as the one before, with `rate`
    /// as the first learning rate.
    pub(crate) fn falling(ratio: u32, rate: u16) -> Self {
        let mut above = 65_535;
        Self(Words(std::array::from_fn(|lane| {
            if lane == 0 {
                return rate;
            }
            above = above * ratio / 256;
            (65_535 - above) as u16
        })))
    }
}

/// How a table takes part in a mixture.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    /// Its share, in sixteenths. The shares of a mixture add up to 16.
    pub(crate) share: u16,
    /// Added to the rate at each update. The rate settles near `sqrt(unrest + 1) / 256`.
    pub(crate) unrest: u16,
}

/// Where each symbol starts, and the last ends. Aligned, since a load must wait for a store that
/// straddles two cache lines.
#[repr(align(64))]
struct Bounds([u16; 17]);

/// Codes `symbol` under the weighted mean of `tables`, and teaches it to them.
#[inline(always)]
pub(crate) fn code_symbol<const N: usize>(
    lanes: impl Lanes,
    coder: &mut impl RangeCoder,
    tables: [(&mut Table, Role); N],
    symbol: usize,
) -> usize {
    let mut starts = SLOT_EACH;
    for (table, role) in &tables {
        let mut weights = [role.share * ((1 << PRECISION) / 16 - 1); 16];
        weights[0] = 0;
        starts = lanes.saturating_add(starts, lanes.scale(table.0, Words(weights)));
    }
    let symbol = match coder.slot(PRECISION) {
        Some(slot) => lanes.count_at_most(starts, slot as u16) - 1,
        None => symbol % 16,
    };
    let mut bounds = Bounds([1 << PRECISION; 17]);
    bounds.0[..16].copy_from_slice(&starts.0);
    let (start, end) = (u32::from(bounds.0[symbol]), u32::from(bounds.0[symbol + 1]));
    coder.narrow(start, end - start, PRECISION);

    for (Table(table), role) in tables {
        let rate = lanes.spread_first(*table);
        let mut unrest = [0; 16];
        unrest[0] = role.unrest;
        let kept = lanes.wrapping_sub(*table, lanes.scale(*table, rate));
        let gained = lanes.saturating_add(lanes.and(rate, ABOVE[symbol]), Words(unrest));
        *table = lanes.saturating_add(kept, gained);
    }
    symbol
}
