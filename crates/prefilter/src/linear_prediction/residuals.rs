//! Codes prediction residuals, using the size of nearby errors as context.
//!
//! The expected size of the residual determines how many low bits are stored raw, as in a Rice
//! code. The high part is coded as one of sixteen symbols, with an adaptive distribution for that
//! size.

use codec::range::RangeCoder;
use codec::{BitReader, BitWriter};
use simd::{Simd, U16x16};

/// The first value that each symbol covers, and the number of raw bits that follow the symbol.
const CLASSES: [(u32, u32); 14] = [
    (0, 0),
    (1, 0),
    (2, 0),
    (3, 0),
    (4, 0),
    (5, 0),
    (6, 0),
    (7, 0),
    (8, 1),
    (10, 1),
    (12, 2),
    (16, 2),
    (20, 3),
    (28, 5),
];
/// The symbol for a large residual, which follows as an exponential Golomb code.
const ESCAPE: usize = 14;
/// The symbol for a sample that equals the fill value, which marks missing data.
const FILL: usize = 15;

static SYMBOLS: [u8; 61] = {
    let (mut symbols, mut value, mut symbol) = ([ESCAPE as u8; 61], 0, 0);
    while value < 60 {
        if symbol < 13 && value == CLASSES[symbol + 1].0 {
            symbol += 1;
        }
        symbols[value as usize] = symbol as u8;
        value += 1;
    }
    symbols
};

/// Expected sizes are on a logarithmic scale, in quarters of an octave starting at 2^-4. From this
/// octave on, the low bits of a residual are stored raw.
const FIRST_SHIFTED: u32 = 6;
/// Higher octaves share the tables of this one, because their distributions look alike.
const LAST_OWN: u32 = 9;
pub(super) const LARGEST_SIZE: i32 = 4 * 35 - 1;
pub(super) const LEVELS: usize = 8;

/// Bits that are stored as they are. Like a [`RangeCoder`], it serves both directions.
pub(super) trait Plain {
    fn bits(&mut self, value: u32, count: u32) -> u32;

    /// An exponential Golomb code.
    #[inline(always)]
    fn number(&mut self, value: u32, order: u32) -> u32 {
        let (mut first, mut count) = (0u32, order);
        while count < 32 && self.bits((value.wrapping_sub(first) >> count != 0).into(), 1) == 1 {
            (first, count) = (first + (1 << count), count + 1);
        }
        first.wrapping_add(self.bits(value.wrapping_sub(first), count))
    }
}

impl Plain for BitWriter {
    #[inline(always)]
    fn bits(&mut self, value: u32, count: u32) -> u32 {
        self.write(value.into(), count);
        value
    }
}

/// Past the end, it reads zeros.
impl Plain for BitReader<&[u8]> {
    #[inline(always)]
    fn bits(&mut self, _: u32, count: u32) -> u32 {
        // A slice cannot fail to be read.
        let _ = self.refill();
        let value = self.peek(count) as u32;
        self.skip(count.min(self.available()));
        value
    }
}

/// A cumulative distribution and its learning rate. Each symbol's entry is the probability of a
/// lower symbol, in units of 1/65,536.
#[derive(Clone, Copy)]
struct Table([u16; 16], u16);

const FIRST_RATE: u16 = 6000;
const LAST_RATE: u16 = 256;

/// For each symbol, a mask of those above it.
static ABOVE: [[u16; 16]; 16] = {
    let (mut masks, mut at) = ([[0; 16]; 16], 0);
    while at < 256 {
        masks[at / 16][at % 16] = if at % 16 > at / 16 { u16::MAX } else { 0 };
        at += 1;
    }
    masks
};

pub(super) struct Residuals<C, P> {
    pub(super) coder: C,
    pub(super) plain: P,
    tables: Vec<Table>,
}

impl<C: RangeCoder, P: Plain> Residuals<C, P> {
    pub(super) fn new(coder: C, plain: P) -> Self {
        let mut left = u16::MAX;
        let falling = std::array::from_fn(|_| {
            let below = u16::MAX - left;
            left -= left / 4;
            below
        });
        let tables = vec![Table(falling, FIRST_RATE); 4 * (LAST_OWN as usize + 1) * LEVELS];
        Self { coder, plain, tables }
    }

    /// Codes a folded residual, or `None` for the fill value. `size` is at most [`LARGEST_SIZE`].
    #[inline(always)]
    pub(super) fn code(
        &mut self,
        simd: impl Simd,
        residual: Option<u32>,
        size: u32,
        level: usize,
    ) -> Option<u32> {
        let shift = (size / 4).saturating_sub(FIRST_SHIFTED - 1);
        let context = 4 * (size / 4).min(LAST_OWN) + size % 4;
        let Table(below, rate) = &mut self.tables[context as usize * LEVELS + level];
        let symbol =
            residual.map_or(FILL, |residual| SYMBOLS[(residual >> shift).min(60) as usize].into());

        let probabilities = simd.load(*below);
        let floors = simd.load([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]);
        let symbol = code_symbol(
            &mut self.coder,
            symbol,
            probabilities.mul_high(simd.splat(32_752)).wrapping_add(floors),
        );
        let kept = probabilities.wrapping_sub(probabilities.mul_high(simd.splat(*rate)));
        *below = kept.saturating_add(simd.load(ABOVE[symbol % 16]) & simd.splat(*rate)).to_array();
        *rate = (*rate - ((u32::from(*rate).pow(2) >> 16) as u16)).max(LAST_RATE);

        let residual = residual.unwrap_or(0);
        match CLASSES.get(symbol) {
            Some(&(first, extra)) => {
                let (first, count) = (first << shift, (shift + extra).min(32));
                Some(first.wrapping_add(self.plain.bits(residual.wrapping_sub(first), count)))
            }
            None if symbol == ESCAPE => Some(self.plain.number(residual, (shift + 6).min(32))),
            None => None,
        }
    }
}

/// Codes one of sixteen symbols, given the start of each one's interval. The last interval ends at
/// 2^15.
#[inline(always)]
fn code_symbol<S: Simd>(coder: &mut impl RangeCoder, symbol: usize, starts: U16x16<S>) -> usize {
    let symbol = coder.slot(15).map_or(symbol, |slot| starts.count_at_most(slot as u16) - 1);
    let starts = starts.to_array();
    let start = u32::from(starts[symbol % 16]);
    // For the last symbol, the index wraps round to the first start, which is 0. That equals 2^15
    // after masking.
    coder.narrow(start, u32::from(starts[(symbol + 1) % 16]).wrapping_sub(start) & 0x7fff, 15);
    symbol
}
