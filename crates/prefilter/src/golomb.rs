//! Exponential Golomb codes (Teuhola, 1978), and the zigzag mapping, here called folding, that
//! turns signed numbers into unsigned ones for them.

use codec::{BitReader, BitWriter, Error, Result};

/// Writes `number` in the code of the given `order`, which stores the lowest `order` bits verbatim.
pub(crate) fn write(bits: &mut BitWriter, number: usize, order: u32) {
    let shifted = number as u64 + (1 << order);
    bits.write(0, shifted.ilog2() - order);
    bits.write(shifted, shifted.ilog2() + 1);
}

pub(crate) fn read(bits: &mut BitReader<&[u8]>, order: u32, part: &str) -> Result<usize> {
    for top in order..32 {
        if bits.read(1, part)? == 1 {
            return Ok(((1 << top | bits.read(top, part)?) - (1 << order)) as usize);
        }
    }
    Err(Error::corrupt(format!("a number in {part} is too large")))
}

/// Turns 0, -1, 1, -2 into 0, 1, 2, 3.
#[inline(always)]
pub(crate) fn fold(number: i32) -> u32 {
    (number << 1 ^ number >> 31) as u32
}

#[inline(always)]
pub(crate) fn unfold(folded: u32) -> i32 {
    (folded >> 1) as i32 ^ -((folded & 1) as i32)
}
