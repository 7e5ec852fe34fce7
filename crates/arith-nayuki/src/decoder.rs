//! The arithmetic decoder, which turns bits into symbols.

use std::io::BufRead;
use std::ops::Range;

use codec::BitReader;

use crate::interval::{HALF, Interval, MOST_UNWRITTEN, Narrowing};
use crate::{Error, MAX_TOTAL, Model, Result};

const STATE_BITS: u32 = 32;
const PART: &str = "the arithmetic code";

/// Reads the symbols of an [`Encoder`](crate::Encoder), given the same models in the same order.
#[derive(Clone, Debug)]
pub struct Decoder<R> {
    bits: BitReader<R>,
    interval: Interval,
    /// How far the stream's value lies above the low end of the interval. It is less than the
    /// interval's width.
    offset: u64,
    /// How many zeros have been read in place of bits past the end of the input.
    overrun: u64,
}

/// A cache. The interval is cut into equal parts, and this holds the symbol that was last found in
/// each. With a model that changes slowly it is nearly always right, and checking it is cheaper
/// than a search.
pub(crate) struct SymbolCache {
    symbols: [u16; 1 << Self::BITS],
    /// The part in which the stream's value lies, roughly.
    part: usize,
}

impl SymbolCache {
    const BITS: u32 = 12;

    pub fn new() -> Self {
        Self { symbols: [0; _], part: 0 }
    }
}

impl<R: BufRead> Decoder<R> {
    /// A decoder of all of `source`, which may be a slice.
    ///
    /// # Errors
    /// If reading fails.
    pub fn new(source: R) -> Result<Self> {
        let bits = BitReader::new(source);
        let mut decoder = Self { bits, interval: Interval::WHOLE, offset: 0, overrun: 0 };
        decoder.offset = decoder.read(STATE_BITS)?;
        Ok(decoder)
    }

    /// Decodes one symbol.
    ///
    /// # Errors
    /// If reading fails, or once the input is clearly too short for the symbol.
    #[inline]
    pub fn decode(&mut self, model: &impl Model) -> Result<usize> {
        let total = model.total();
        if (1..=MAX_TOTAL).contains(&total) {
            let count = self.count(total);
            let (symbol, counts) = model.find(count);
            if counts.end <= total && counts.contains(&count) {
                self.advance(&self.interval.share(&counts, total))?;
                return Ok(symbol);
            }
        }
        Err(Error::invalid_option("the model's spans do not add up to a total that can be coded"))
    }

    /// Decodes one symbol of a valid model that has fewer than 2^16 symbols.
    #[inline]
    pub(crate) fn decode_guessing(
        &mut self,
        model: &impl Model,
        guesses: &mut SymbolCache,
    ) -> Result<(usize, Narrowing)> {
        let total = model.total();
        let guess = &mut guesses.symbols[guesses.part % (1 << SymbolCache::BITS)];
        let mut share = self.interval.share(&model.span(usize::from(*guess)), total);
        if !share.contains(&self.offset) {
            let (symbol, counts) = model.find(self.count(total));
            *guess = symbol as u16;
            share = self.interval.share(&counts, total);
        }
        // Renormalising hardly changes this ratio, so the division can start before that is done.
        guesses.part = (((self.offset - share.start) << SymbolCache::BITS)
            / (share.end - share.start)) as usize;
        Ok((usize::from(*guess), self.advance(&share)?))
    }

    /// Checks that the input ends here, exactly as the encoder would have ended it.
    ///
    /// # Errors
    /// If it does not, or reading fails.
    pub fn finish(self) -> Result<()> {
        let written = self.shifted() + 1 - self.interval.unwritten();
        let (due, seen) = (written.div_ceil(8), self.bits.bit_position().div_ceil(8));
        if seen < due {
            return Err(Error::truncated(PART).at(seen));
        }
        if seen > due {
            return Err(Error::corrupt("trailing bytes follow the end of the stream").at(due));
        }
        if u64::from(self.interval.low) + self.offset != u64::from(HALF) {
            return Err(Error::corrupt("the stream's closing bits are wrong").at(seen - 1));
        }
        Ok(())
    }

    /// The number of input bytes read.
    pub(crate) fn position(&self) -> u64 {
        self.bits.bit_position() / 8
    }

    /// Whether decoding has looked past the input's end.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.overrun > 0
    }

    /// The count out of `total` that the stream's value points to.
    #[inline]
    fn count(&self, total: u32) -> u32 {
        (((self.offset + 1) * u64::from(total) - 1) / self.interval.width) as u32
    }

    #[inline]
    fn advance(&mut self, share: &Range<u64>) -> Result<Narrowing> {
        let narrowing = self.interval.narrow(share);
        self.offset =
            (self.offset - share.start) << narrowing.shift | self.read(narrowing.shift)?;
        Ok(narrowing)
    }

    #[inline]
    fn read(&mut self, count: u32) -> Result<u64> {
        if self.bits.available() < count {
            self.bits.refill()?;
            if self.bits.available() < count {
                return self.read_past_end(count);
            }
        }
        let value = self.bits.peek(count);
        self.bits.skip(count);
        Ok(value)
    }

    #[inline]
    fn read_past_end(&mut self, count: u32) -> Result<u64> {
        let (value, left) = (self.bits.peek(count), self.bits.available());
        self.bits.skip(left);
        self.overrun += u64::from(count - left);
        // The encoder wrote every settled bit and a closing one.
        let excused = u64::from(STATE_BITS) + self.interval.pending.min(MOST_UNWRITTEN);
        if self.overrun >= excused {
            return Err(Error::truncated(PART).at(self.position()));
        }
        Ok(value)
    }

    /// The number of bits that have left the state, settled or pending.
    fn shifted(&self) -> u64 {
        self.bits.bit_position() + self.overrun - u64::from(STATE_BITS)
    }
}
