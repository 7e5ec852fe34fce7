//! Hexadecimal numbers and IP addresses.

use std::net::{Ipv4Addr, Ipv6Addr};
use std::ops::Range;

use super::digits::push_padded;

pub(super) const MAX_HEX_WIDTH: u8 = 16;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Hex {
    pub(super) is_upper: bool,
    /// The number is padded with zeros to this many digits.
    pub(super) width: u8,
}

/// The last of the longest runs of bytes in `field` that pass `test`.
fn longest_run(field: &[u8], test: impl Fn(u8) -> bool) -> Range<usize> {
    let (mut best, mut start) = (0..0, 0);
    for run in field.split(|&byte| !test(byte)) {
        if run.len() >= best.len() {
            best = start..start + run.len();
        }
        start += run.len() + 1;
    }
    best
}

impl Hex {
    /// The longest number in `field`, in a spelling that is as close to this one as it can be.
    pub(super) fn find(self, field: &[u8]) -> Option<(Range<usize>, Self, i64)> {
        let range = longest_run(field, |byte| byte.is_ascii_hexdigit());
        let digits = &field[range.clone()];
        // In `N612QX` there is no hexadecimal number, but in `0x612` there is.
        let is_letter = |byte: Option<&u8>| byte.is_some_and(|&byte| byte.is_ascii_alphabetic());
        if is_letter(field.get(range.end))
            || is_letter(field[..range.start].last().filter(|&&byte| byte != b'x'))
        {
            return None;
        }
        let count = u8::try_from(digits.len()).ok().filter(|&count| count <= MAX_HEX_WIDTH)?;
        let value = u64::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()?;
        let is_upper = match (
            digits.iter().any(u8::is_ascii_uppercase),
            digits.iter().any(u8::is_ascii_lowercase),
        ) {
            (true, true) => return None,
            (false, false) => self.is_upper,
            (is_upper, _) => is_upper,
        };
        let width = match digits[0] {
            b'0' if count > 1 => count,
            _ if self.width <= count => self.width.max(1),
            _ => 1,
        };
        Some((range, Self { is_upper, width }, value as i64))
    }

    pub(super) fn print(self, value: u64, output: &mut Vec<u8>) {
        let digits = if self.is_upper { b"0123456789ABCDEF" } else { b"0123456789abcdef" };
        let count = crate::math::bit_length(value).div_ceil(4).max(self.width.into());
        output.extend((0..count).rev().map(|place| digits[(value >> (4 * place)) as usize & 15]));
    }
}

/// An IPv4 address in `field`. The standard library accepts only the spelling that is printed.
pub(super) fn find_ipv4(field: &[u8]) -> Option<(Range<usize>, i64)> {
    let range = longest_run(field, |byte| byte.is_ascii_digit() || byte == b'.');
    let address: Ipv4Addr = str::from_utf8(&field[range.clone()]).ok()?.parse().ok()?;
    Some((range, address.to_bits().into()))
}

pub(super) fn print_ipv4(value: i64, output: &mut Vec<u8>) {
    for byte in (value as u32).to_be_bytes() {
        push_padded(output, byte.into(), 1);
        output.push(b'.');
    }
    output.pop();
}

/// An IPv6 address in `field` that has the spelling of RFC 5952, as its two halves.
pub(super) fn find_ipv6(field: &[u8]) -> Option<(Range<usize>, [i64; 2])> {
    let range = longest_run(field, |byte| byte.is_ascii_hexdigit() || byte == b':');
    let address: Ipv6Addr = str::from_utf8(&field[range.clone()]).ok()?.parse().ok()?;
    let halves = [(address.to_bits() >> 64) as i64, address.to_bits() as i64];
    let mut printed = Vec::with_capacity(40);
    print_ipv6(halves, &mut printed);
    (printed == field[range.clone()]).then_some((range, halves))
}

pub(super) fn print_ipv6([high, low]: [i64; 2], output: &mut Vec<u8>) {
    let groups =
        Ipv6Addr::from_bits(u128::from(high as u64) << 64 | u128::from(low as u64)).segments();
    // The first of the longest runs of two or more zero groups is left out.
    let (mut omitted, mut start) = (8..8, 0);
    for end in 1..=8 {
        if groups[end - 1] != 0 {
            start = end;
        } else if end - start > omitted.len().max(1) {
            omitted = start..end;
        }
    }
    for (place, group) in groups.into_iter().enumerate() {
        if place == omitted.start {
            output.extend_from_slice(b"::");
        } else if !omitted.contains(&place) {
            output.extend((place > 0 && place != omitted.end).then_some(b':'));
            Hex { is_upper: false, width: 1 }.print(group.into(), output);
        }
    }
}
