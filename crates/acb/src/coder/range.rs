//! A binary range coder that moves a byte at a time.
//!
//! Both sides keep an inclusive 32-bit interval. Coding a bit narrows it to a part in proportion to
//! that bit's probability, and whenever the two ends agree in their top byte, that byte is shifted
//! out. There is no carry: an interval that straddles a byte boundary stays narrow until it no
//! longer does.

use super::interface::{TRIPLETS, leftover};
use crate::{Error, Result};

/// Probabilities are multiples of 2^-16, strictly between 0 and 1.
pub(super) const PROBABILITY_BITS: u32 = 16;

pub(super) trait BitCoder {
    type Output;

    /// Codes a bit that is 1 with the given probability.
    fn bit(&mut self, probability: u32, bit: bool) -> bool;

    /// Fails if more bytes were read than there are.
    fn check(&self) -> Result<()>;

    fn finish(self) -> Result<Self::Output>;
}

struct Interval {
    low: u32,
    high: u32,
}

impl Interval {
    const WHOLE: Self = Self { low: 0, high: u32::MAX };

    /// The highest value that stands for a 1. It is below `high`.
    #[inline(always)]
    fn split(&self, probability: u32) -> u32 {
        let width = u64::from(self.high - self.low);
        self.low + ((width * u64::from(probability)) >> PROBABILITY_BITS) as u32
    }

    /// Keeps the part for `bit`, and hands each byte that this settles to `shifted`.
    #[inline(always)]
    fn narrow(&mut self, split: u32, bit: bool, mut shifted: impl FnMut(u8)) {
        self.low = std::hint::select_unpredictable(bit, self.low, split + 1);
        self.high = std::hint::select_unpredictable(bit, split, self.high);
        while (self.low ^ self.high) >> 24 == 0 {
            shifted((self.low >> 24) as u8);
            (self.low, self.high) = (self.low << 8, self.high << 8 | 0xff);
        }
    }
}

pub(super) struct Encoder {
    interval: Interval,
    bytes: Vec<u8>,
}

impl Encoder {
    pub(super) fn new() -> Self {
        Self { interval: Interval::WHOLE, bytes: Vec::new() }
    }
}

impl BitCoder for Encoder {
    type Output = Vec<u8>;

    #[inline(always)]
    fn bit(&mut self, probability: u32, bit: bool) -> bool {
        let split = self.interval.split(probability);
        self.interval.narrow(split, bit, |byte| self.bytes.push(byte));
        bit
    }

    fn check(&self) -> Result<()> {
        Ok(())
    }

    fn finish(mut self) -> Result<Vec<u8>> {
        self.bytes.extend(self.interval.low.to_be_bytes());
        Ok(self.bytes)
    }
}

pub(super) struct Decoder<'a> {
    interval: Interval,
    /// The last four bytes read; always inside the interval.
    value: u32,
    bytes: &'a [u8],
    /// May pass the end of `bytes`, where zeros are read.
    taken: usize,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        let value = bytes.first_chunk().copied().map_or(0, u32::from_be_bytes);
        Self { interval: Interval::WHOLE, value, bytes, taken: 4 }
    }
}

impl BitCoder for Decoder<'_> {
    type Output = ();

    #[inline(always)]
    fn bit(&mut self, probability: u32, _: bool) -> bool {
        let split = self.interval.split(probability);
        let bit = self.value <= split;
        self.interval.narrow(split, bit, |_| {
            self.value =
                self.value << 8 | self.bytes.get(self.taken).map_or(0, |&byte| byte.into());
            self.taken += 1;
        });
        bit
    }

    fn check(&self) -> Result<()> {
        if self.taken <= self.bytes.len() { Ok(()) } else { Err(Error::truncated(TRIPLETS)) }
    }

    fn finish(self) -> Result<()> {
        if self.taken == self.bytes.len() { Ok(()) } else { Err(leftover()) }
    }
}
