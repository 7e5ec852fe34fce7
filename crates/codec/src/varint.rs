//! Variable-length integers (LEB128): seven bits a byte, lowest first, with the top bit set on
//! every byte but the last.

use crate::{Error, Result};

/// Appends `value`, in 1 to 10 bytes.
#[inline]
pub fn push(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

/// Takes a value from the front of `input`. `part` names what is being read, for the error.
///
/// # Errors
/// If the input ends first, or the value does not fit in 64 bits.
#[inline]
pub fn take(input: &mut &[u8], part: &str) -> Result<u64> {
    let mut value = 0;
    for shift in (0..u64::BITS).step_by(7) {
        let &byte = input.split_off_first().ok_or_else(|| Error::truncated(part))?;
        if shift == 63 && byte > 1 {
            break;
        }
        value |= u64::from(byte & 0x7f) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(Error::corrupt(format!("{part} has a number of more than 64 bits")))
}

/// Takes a count or a length that may be `most` at the most.
///
/// # Errors
/// As for [`take`], and if the value is greater than `most`.
#[inline]
pub fn take_at_most(input: &mut &[u8], most: usize, part: &str) -> Result<usize> {
    let value = take(input, part)?;
    let over = || Error::corrupt(format!("{part} has a count over {most}")).with_value(value);
    usize::try_from(value).ok().filter(|&count| count <= most).ok_or_else(over)
}

/// Appends the length of `string`, and then its bytes.
pub fn push_string(bytes: &mut Vec<u8>, string: &[u8]) {
    push(bytes, string.len() as u64);
    bytes.extend_from_slice(string);
}

/// Undoes [`push_string`].
///
/// # Errors
/// If the input ends first.
pub fn take_string<'a>(input: &mut &'a [u8], part: &str) -> Result<&'a [u8]> {
    let length = take_at_most(input, usize::MAX, part)?;
    input.split_off(..length).ok_or_else(|| Error::truncated(part))
}

/// Maps 0, -1, 1, -2, … to 0, 1, 2, 3, …, so that small differences of either sign stay short.
#[inline]
pub const fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

/// Undoes [`zigzag`].
#[inline]
pub const fn unzigzag(value: u64) -> i64 {
    (value >> 1) as i64 ^ -((value & 1) as i64)
}
