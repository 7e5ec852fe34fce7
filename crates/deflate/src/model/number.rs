//! Adaptive codes for small numbers.

use codec::range::{Counter, RangeCoder};
use codec::varint::{unzigzag, zigzag};

const MOST_BITS: usize = 17;
/// How many bits after the leading one have learnt probabilities.
const MODELLED_BITS: usize = 3;

/// An Elias gamma code for numbers below `2^18 - 1`, whose length and leading bits have adaptive
/// probabilities.
#[derive(Clone)]
pub(super) struct Number {
    is_longer: [Counter; MOST_BITS],
    leading: [[Counter; 1 << MODELLED_BITS]; MOST_BITS + 1],
}

impl Number {
    pub(super) const NEW: Self =
        Self { is_longer: [Counter::EVEN; _], leading: [[Counter::EVEN; _]; _] };

    pub(super) fn code(&mut self, coder: &mut impl RangeCoder, value: usize) -> usize {
        let (value, mut bits) = (value.wrapping_add(1), 0);
        while bits < MOST_BITS && self.is_longer[bits].code(coder, value >> bits > 1) {
            bits += 1;
        }
        let (plain, mut coded) = (bits.saturating_sub(MODELLED_BITS), 1);
        for bit in (plain..bits).rev() {
            let is_set = self.leading[bits][coded].code(coder, value >> bit & 1 == 1);
            coded = 2 * coded + usize::from(is_set);
        }
        if plain > 0 {
            coded = coded << plain | coder.plain_bits(value as u32, plain as u32) as usize;
        }
        coded - 1
    }

    /// Codes `value` by its difference from `expected`. `None` if it comes out negative.
    pub(super) fn code_near(
        &mut self,
        coder: &mut impl RangeCoder,
        value: usize,
        expected: usize,
    ) -> Option<usize> {
        let difference = self.code(coder, zigzag(value as i64 - expected as i64) as usize);
        usize::try_from(expected as i64 + unzigzag(difference as u64)).ok()
    }
}
