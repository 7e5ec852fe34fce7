//! A stand-in for the range coder that measures the coded size and writes nothing.

use codec::range::RangeCoder;

use codec::information::log2;

/// The product of the probabilities that were coded, as a fraction and a power of two.
pub(super) struct Meter {
    fraction: u64,
    shifts: u64,
    pub(super) decisions: u32,
}

impl Default for Meter {
    fn default() -> Self {
        Self { fraction: 1 << 47, shifts: 47, decisions: 0 }
    }
}

impl Meter {
    pub(super) fn bits(&self) -> f64 {
        self.shifts as f64 - log2(self.fraction as f64)
    }
}

impl RangeCoder for Meter {
    const DECODES: bool = false;

    #[inline(always)]
    fn slot(&self, _precision: u32) -> Option<u32> {
        None
    }

    #[inline(always)]
    fn narrow(&mut self, _start: u32, width: u32, precision: u32) {
        self.fraction = (self.fraction * u64::from(width)) >> precision;
        if self.fraction < 1 << 32 {
            (self.fraction, self.shifts) = (self.fraction << 16, self.shifts + 16);
        }
    }

    #[inline(always)]
    fn bit(&mut self, bit: bool, probability: u32) -> bool {
        self.decisions += 1;
        self.narrow(
            0,
            std::hint::select_unpredictable(bit, probability, (1 << 16) - probability),
            16,
        );
        bit
    }
}
