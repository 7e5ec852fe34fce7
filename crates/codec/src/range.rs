//! A range coder over a 56-bit window that moves 32 bits at a time.
//!
//! Models drive it through [`RangeCoder`], so one function describes both directions. The
//! method is Martin's (1979), with carries added into the bytes already written.
//!
//! Invariant: between symbols the range is at least 2^24, so no slot of up to 16 bits is empty.

use std::hint::select_unpredictable as select;

use crate::{Error, Result};

const WINDOW: u32 = 56;
/// The range is at least `1 << FLOOR` between symbols.
const FLOOR: u32 = WINDOW - 32;
/// The most bytes that a decoder reads past a whole stream: zeros that the encoder left out.
const IMPLIED_ZEROS: usize = WINDOW as usize / 8;

/// The interface that the encoder and the decoder share. The encoder codes the value that it is
/// given, and the decoder ignores it. Both return the value.
pub trait RangeCoder {
    /// Whether this is the decoder.
    const DECODES: bool;

    /// The slot, out of `1 << precision`, that the next symbol covers; `None` when encoding.
    fn slot(&self, precision: u32) -> Option<u32>;

    /// Narrows the range to `width` slots from `start`, out of `1 << precision`.
    fn narrow(&mut self, start: u32, width: u32, precision: u32);

    /// Codes a bit that is set with a `probability` of 1 to 65,535 in 65,536.
    fn bit(&mut self, bit: bool, probability: u32) -> bool;

    /// Whether a decoder's stream ended before the symbols read so far did.
    #[inline(always)]
    fn is_overrun(&self) -> bool {
        false
    }

    /// Codes the low `count` bits of `value`, at most 16, as all equally likely.
    #[inline(always)]
    fn plain_bits(&mut self, value: u32, count: u32) -> u32 {
        let value = self.slot(count).unwrap_or(value & ((1 << count) - 1));
        self.narrow(value, 1, count);
        value
    }

    /// The same for up to 32 bits, in two halves, the high one first.
    #[inline(always)]
    fn wide_bits(&mut self, value: u32, count: u32) -> u32 {
        let low = count / 2;
        self.plain_bits(value >> low, count - low) << low | self.plain_bits(value, low)
    }
}

/// The encoding side.
pub struct Encoder<'a> {
    /// The window, and above it a carry into the bytes already written.
    low: u64,
    range: u64,
    bytes: &'a mut Vec<u8>,
}

impl<'a> Encoder<'a> {
    /// An encoder that appends to `bytes`. No carry reaches what is there already.
    pub fn new(bytes: &'a mut Vec<u8>) -> Self {
        Self { low: 0, range: (1 << WINDOW) - 1, bytes }
    }

    /// Ends the stream on the value in the range that has the most trailing zero bytes.
    pub fn finish(self) {
        let spare_bytes = self.range.ilog2() / 8;
        let value = self.low.next_multiple_of(1 << (8 * spare_bytes));
        write_word(self.bytes, value >> FLOOR);
        self.bytes.truncate(self.bytes.len() - (spare_bytes - FLOOR / 8) as usize);
    }

    #[inline(always)]
    fn renormalise(&mut self) {
        if self.range < 1 << FLOOR {
            write_word(self.bytes, self.low >> FLOOR);
            self.low = (self.low & ((1 << FLOOR) - 1)) << 32;
            self.range <<= 32;
        }
    }
}

/// Appends 32 bits, adding the 33rd to the bytes before.
#[inline(always)]
fn write_word(bytes: &mut Vec<u8>, word: u64) {
    let mut carry = (word >> 32) as u8;
    for byte in bytes.iter_mut().rev() {
        let overflowed;
        (*byte, overflowed) = byte.overflowing_add(carry);
        if !overflowed {
            break;
        }
        carry = 1;
    }
    bytes.extend_from_slice(&(word as u32).to_be_bytes());
}

impl RangeCoder for Encoder<'_> {
    const DECODES: bool = false;

    #[inline(always)]
    fn slot(&self, _precision: u32) -> Option<u32> {
        None
    }

    #[inline(always)]
    fn narrow(&mut self, start: u32, width: u32, precision: u32) {
        let unit = self.range >> precision;
        self.low += unit * u64::from(start);
        self.range = unit * u64::from(width);
        self.renormalise();
    }

    #[inline(always)]
    fn bit(&mut self, bit: bool, probability: u32) -> bool {
        let split = (self.range >> 16) * u64::from(probability);
        self.low += select(bit, 0, split);
        self.range = select(bit, split, self.range - split);
        self.renormalise();
        bit
    }
}

/// The decoding side. It reads zeros past the end of its input, and damage gives wrong symbols, so a
/// model must stop by itself.
#[derive(Clone, Copy)]
pub struct Decoder<'a> {
    /// The coded value less the range's low end. Below `range` unless the stream is damaged.
    code: u64,
    range: u64,
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Decoder<'a> {
    /// A decoder of what an [`Encoder`] appended.
    #[inline]
    pub fn new(bytes: &'a [u8]) -> Self {
        let code = u64::from(read_word(bytes, 0)) << FLOOR | u64::from(read_word(bytes, 4) >> 8);
        Self { code, range: (1 << WINDOW) - 1, bytes, position: WINDOW as usize / 8 }
    }

    /// Checks that the stream ends where its last symbol does.
    ///
    /// # Errors
    /// If it ends sooner or later.
    pub fn finish(self) -> Result<()> {
        if self.is_overrun() {
            return Err(Error::truncated("a coded column"));
        }
        if self.code >= self.range || self.position < self.bytes.len() + FLOOR as usize / 8 {
            return Err(Error::corrupt("a coded column does not end with its last run"));
        }
        Ok(())
    }

    #[inline(always)]
    fn renormalise(&mut self) {
        if self.range < 1 << FLOOR {
            self.code = self.code << 32 | u64::from(read_word(self.bytes, self.position));
            self.range <<= 32;
            self.position += 4;
        }
    }
}

#[inline(always)]
fn read_word(bytes: &[u8], position: usize) -> u32 {
    match bytes.get(position..).and_then(<[u8]>::first_chunk) {
        Some(word) => u32::from_be_bytes(*word),
        None => read_last_word(bytes, position),
    }
}

#[cold]
fn read_last_word(bytes: &[u8], position: usize) -> u32 {
    u32::from_be_bytes(std::array::from_fn(|at| bytes.get(position + at).copied().unwrap_or(0)))
}

impl RangeCoder for Decoder<'_> {
    const DECODES: bool = true;

    #[inline(always)]
    fn is_overrun(&self) -> bool {
        self.position > self.bytes.len() + IMPLIED_ZEROS
    }

    #[inline(always)]
    fn slot(&self, precision: u32) -> Option<u32> {
        // The shifts do not change the result. They stop the compiler from adding a test for small
        // operands, which would be mispredicted.
        let slot = (self.code << 8) / (self.range >> precision << 8);
        Some(slot as u32 & ((1 << precision) - 1))
    }

    #[inline(always)]
    fn narrow(&mut self, start: u32, width: u32, precision: u32) {
        let unit = self.range >> precision;
        self.code -= unit * u64::from(start);
        self.range = unit * u64::from(width);
        self.renormalise();
    }

    #[inline(always)]
    fn bit(&mut self, _bit: bool, probability: u32) -> bool {
        let split = (self.range >> 16) * u64::from(probability);
        let bit = self.code < split;
        self.code -= select(bit, 0, split);
        self.range = select(bit, split, self.range - split);
        self.renormalise();
        bit
    }
}

/// The probability of a 1, learnt quickly at first and then ever more slowly.
#[derive(Clone, Copy)]
pub struct Counter {
    /// From 1 to 65,535, out of 65,536.
    pub probability: u16,
    seen: u8,
}

/// For each number of bits seen so far, the weight of the next bit, out of 32,768.
static RATES: [u16; 256] = {
    let (mut rates, mut seen) = ([0; 256], 0);
    while seen < 256 {
        rates[seen] = (32_768 / (seen + 2)) as u16;
        seen += 1;
    }
    rates
};

impl Counter {
    /// A counter that has seen nothing yet.
    pub const EVEN: Self = Self { probability: 1 << 15, seen: 0 };

    /// Codes `bit` and learns from it.
    #[inline(always)]
    pub fn code(&mut self, coder: &mut impl RangeCoder, bit: bool) -> bool {
        let bit = coder.bit(bit, self.probability.into());
        self.learn(bit);
        bit
    }

    /// Moves the probability towards `bit`.
    #[inline(always)]
    pub fn learn(&mut self, bit: bool) {
        // Rounding up lets the probability of the unexpected bit fall all the way to its minimum.
        let surprise = u32::from(select(bit, self.probability.wrapping_neg(), self.probability));
        let step =
            ((surprise - 1) * u32::from(RATES[usize::from(self.seen)])).div_ceil(1 << 15) as u16;
        self.probability = self.probability.wrapping_add(select(bit, step, step.wrapping_neg()));
        self.seen = self.seen.saturating_add(1);
    }
}
