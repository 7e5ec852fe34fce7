//! The interval that encoder and decoder narrow in step.
//!
//! The textbook coder widens its interval one bit at a time: first while the top bits of the two
//! bounds agree, then while the bounds start `01` and `10`. Here each loop is one count of
//! leading zeros.

use std::ops::Range;

/// The middle of the 32-bit state, which is where a finished stream points.
pub(crate) const HALF: u32 = 1 << 31;

/// The most pending bits that a stream may leave unwritten.
///
/// The reference encoder omits the last pending bits, which are zeros, and its decoder reads zeros
/// past the end. So a truncated stream looks like one with more and more pending bits, and would
/// decode for ever without this limit. Only a contrived input ends with this many pending bits, and
/// for such an input we write them out.
pub(crate) const MOST_UNWRITTEN: u64 = 64;

/// Between symbols, `low < HALF < low + width <= 2^32` and `width >= MAX_TOTAL`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub low: u32,
    pub width: u64,
    /// Bits shifted out whose value depends on the side of the middle that the interval ends on.
    pub pending: u64,
}

/// What one symbol did to the interval.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Narrowing {
    pub before: Interval,
    /// The bounds before they were widened again, both included.
    pub low: u32,
    pub high: u32,
    /// The number of top bits on which they agree.
    pub settled: u32,
    /// The number of doublings: the settled bits, then the new pending ones.
    pub shift: u32,
}

/// 1 / total, rounded up to 95 binary places.
///
/// Computing `count * width / total` directly would put a division between each symbol's width and
/// the next. The fraction `count / total` does not depend on the width, so it can be computed
/// ahead. It is too high by less than 1.3 * 2^-63. Multiplied by a width of at most 2^32, that
/// error is under `1 / total`, so the product rounds down to the same integer.
struct Reciprocal {
    high: u64,
    low: u64,
}

impl Reciprocal {
    #[inline]
    fn new(total: u32) -> Self {
        let (one, total) = (1 << 63, u64::from(total));
        Self { high: one / total, low: ((one % total) << 32) / total + 1 }
    }

    /// `count / total` to 63 binary places, for a count up to the total.
    #[inline]
    fn times(&self, count: u32) -> u64 {
        u64::from(count) * self.high + ((u64::from(count) * self.low) >> 32) + 1
    }
}

impl Interval {
    pub const WHOLE: Self = Self { low: 0, width: 1 << 32, pending: 0 };

    /// The part that belongs to `counts` out of `total`, measured from `low`.
    #[inline]
    pub fn share(&self, counts: &Range<u32>, total: u32) -> Range<u64> {
        let unit = Reciprocal::new(total);
        let doubled = u128::from(2 * self.width);
        let scale = |count| ((u128::from(unit.times(count)) * doubled) >> 64) as u64;
        scale(counts.start)..scale(counts.end)
    }

    /// Narrows to a [`share`](Self::share) that is not empty, then widens as far as possible.
    #[inline]
    pub fn narrow(&mut self, share: &Range<u64>) -> Narrowing {
        let before = *self;
        let low = self.low + share.start as u32;
        let high = self.low + (share.end - 1) as u32;
        let settled = (low ^ high).leading_zeros();
        let straddling = low & !high;
        let shift = ((low ^ high) & !(straddling << 1)).leading_zeros();

        let still_pending = std::hint::select_unpredictable(settled == 0, self.pending, 0);
        self.pending = still_pending + u64::from(shift - settled);
        self.low = (u64::from(low) << shift) as u32 & (HALF - 1);
        self.width = (share.end - share.start) << shift;
        Narrowing { before, low, high, settled, shift }
    }

    /// The number of pending bits that a stream which ends here leaves out.
    pub fn unwritten(&self) -> u64 {
        if self.pending <= MOST_UNWRITTEN { self.pending } else { 0 }
    }
}

impl Narrowing {
    /// Writes the bits that this symbol decided: the first settled bit, its opposite for each bit
    /// that was pending, then the other settled bits.
    #[inline]
    pub fn write_to(&self, bits: &mut codec::BitWriter) {
        let settled = u64::from(self.low) >> (32 - self.settled);
        let pending = std::hint::select_unpredictable(self.settled == 0, 0, self.before.pending);
        if pending > u64::from(codec::BitWriter::MAX_BITS - 32) {
            return write_long(bits, settled, self.settled, pending);
        }
        // Adding 0111 to the first bit makes it 0111 or 1000.
        let ones = ((1 << pending) - 1) << self.settled >> 1;
        bits.write(settled + ones, self.settled + pending as u32);
    }
}

#[cold]
fn write_long(bits: &mut codec::BitWriter, settled: u64, count: u32, pending: u64) {
    let first = settled >> (count - 1);
    bits.write(first, 1);
    (0..pending).for_each(|_| bits.write(first ^ 1, 1));
    bits.write(settled ^ first << (count - 1), count - 1);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MAX_TOTAL;

    #[test]
    fn shares_are_exact_just_below_and_at_a_whole_number() {
        let mut rng = testkit::Rng(1);
        for round in 0..200_000 {
            let total = (MAX_TOTAL >> (round % 30)) - rng.below(2) as u32;
            let multiple = (1 << 32) / u64::from(total) * u64::from(total);
            let width =
                [1 << 32, multiple, multiple - 1, multiple.min(u32::MAX.into()) + 1][rng.below(4)];
            let counts = [1, total - 1, rng.below(total as usize) as u32][rng.below(3)]..total;
            let exact = u64::from(counts.start) * width / u64::from(total)..width;
            assert_eq!(Interval { width, ..Interval::WHOLE }.share(&counts, total), exact);
        }
    }
}
