//! 32-bit floats that were printed with far more digits than they have, such as `56.05574417114258`.
//!
//! As a decimal that number takes 53 bits, and as a float 24. Printing uses only integers, so it is
//! the same everywhere.

use super::decimal::{Decimal, Sign, Written};
use super::digits::push_padded;

/// The sample has to show this many significant digits, which are more than any float needs.
const LONG: u32 = 11;

/// A float that went through a double's arithmetic may be off by this much in its last place.
const SLIGHT: u64 = 32;

/// Whether most of `sample` are long, and nearly all are floats.
pub(super) fn are_floats(sample: &[Written]) -> bool {
    let is_long = |number: &&Written| number.significant_digits() >= LONG;
    let is_float = |&&number: &&Written| {
        fit(number).is_some_and(|(_, [_, error])| error.unsigned_abs() <= SLIGHT)
    };
    sample.iter().filter(is_long).count() * 2 > sample.len()
        && sample.iter().filter(is_float).count() * 4 >= sample.len() * 3
}

/// The spelling of `written`, the nearest float, and the difference between the two in units of the
/// last decimal place.
pub(super) fn fit(written: Written) -> Option<(Decimal, [i64; 2])> {
    let Written { whole, fraction, places, has_comma, .. } = written;
    let size = whole as f64 + fraction as f64 / 10u128.pow(places.into()) as f64;
    let bits = (size as f32).to_bits();
    let is_negative = written.sign == Sign::Minus && bits > 0;
    let sign = if is_negative { Sign::Nothing } else { written.sign };
    let width = if written.is_padded() { written.digits } else { 1 };
    let spelling = Decimal { sign, width, has_comma, places, least_places: places };
    let number = if is_negative { -i64::from(bits) } else { bits.into() };
    let (its_whole, its_fraction) = parts(bits, places);
    let error = fraction.wrapping_sub(its_fraction) as i64;
    (its_whole == whole).then_some((spelling, [number, error]))
}

/// The whole part of a float, and its fraction rounded to `places`, with ties going to an even digit.
fn parts(bits: u32, places: u8) -> (u64, u64) {
    let exponent = (bits >> 23).min(150);
    let mantissa = u128::from(bits & 0x7f_ffff | u32::from(exponent > 0) << 23);
    let shift = (150 - exponent).min(120);
    let scaled = (mantissa & ((1 << shift) - 1)) * 10u128.pow(places.into());
    let rounding = (1u128 << shift >> 1).saturating_sub(1 - (scaled >> shift & 1));
    ((mantissa >> shift) as u64, ((scaled + rounding) >> shift) as u64)
}

pub(super) fn print(spelling: Decimal, [number, error]: [i64; 2], output: &mut Vec<u8>) {
    let (whole, fraction) = parts(number.unsigned_abs() as u32, spelling.places);
    spelling.print_sign(number, output);
    push_padded(output, whole, spelling.width);
    if spelling.places > 0 {
        output.push(spelling.mark());
        push_padded(output, fraction.wrapping_add_signed(error), spelling.places);
    }
}
