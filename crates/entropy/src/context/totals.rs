//! How often each byte occurs in the whole column: the tallies of the empty context.

use crate::estimator::BitCounts;
use crate::range::RangeCoder;

/// Codes `totals`, which a decoder overwrites.
pub(super) fn code(coder: &mut impl RangeCoder, totals: &mut [u32; 256]) {
    let (mut presence, mut widths, mut occurs) = ([BitCounts::NEW; 2], [BitCounts::NEW; 32], false);
    for total in totals {
        occurs = presence[usize::from(occurs)].code(coder, *total > 0);
        if occurs {
            let (known, mut node) = (total.checked_ilog2().unwrap_or(0), 1);
            for bit in (0..5).rev() {
                node = 2 * node + usize::from(widths[node].code(coder, known >> bit & 1 == 1));
            }
            let width = node as u32 - 32;
            *total = 1 << width | coder.wide_bits(*total, width);
        }
    }
}
