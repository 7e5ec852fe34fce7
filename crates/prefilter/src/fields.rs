//! Writes and reads the fields of a filter's record, which holds its parameters and side
//! information. Each `take` function validates what it reads.

pub(crate) use codec::varint::push_string as put_string;
use codec::{Error, ErrorKind, Result, varint};

const PART: &str = "a filter's record";

pub(crate) fn take<const N: usize>(input: &mut &[u8]) -> Result<[u8; N]> {
    let (bytes, rest) = input.split_first_chunk().ok_or_else(|| Error::truncated(PART))?;
    *input = rest;
    Ok(*bytes)
}

/// A `u16` that is not 0.
pub(crate) fn take_width(input: &mut &[u8]) -> Result<u16> {
    match u16::from_le_bytes(take(input)?) {
        0 => Err(Error::corrupt("a filter's record gives a width of 0").with_value(0)),
        width => Ok(width),
    }
}

/// A byte that is an index into `variants`.
pub(crate) fn take_variant<T: Copy>(input: &mut &[u8], variants: &[T], what: &str) -> Result<T> {
    let [number] = take(input)?;
    variants.get(usize::from(number)).copied().ok_or_else(|| unknown(what, number))
}

fn unknown(what: &str, number: u8) -> Error {
    let message = format!("made by a newer bwc: unknown {what} {number}");
    Error::new(ErrorKind::Unsupported, message).with_value(number.into())
}

pub(crate) fn put_count(fields: &mut Vec<u8>, count: usize) {
    varint::push(fields, count as u64);
}

/// A count of at most `most`.
pub(crate) fn take_count(input: &mut &[u8], most: usize) -> Result<usize> {
    varint::take_at_most(input, most, PART)
}

/// A count, and that many bytes.
pub(crate) fn take_string<'a>(input: &mut &'a [u8]) -> Result<&'a [u8]> {
    varint::take_string(input, PART)
}
