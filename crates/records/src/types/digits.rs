//! Reads and writes runs of decimal digits.

/// The powers of ten that fit in 64 bits.
pub(crate) static POWERS: [u64; 20] = {
    let (mut powers, mut exponent) = ([1; 20], 1);
    while exponent < powers.len() {
        powers[exponent] = powers[exponent - 1] * 10;
        exponent += 1;
    }
    powers
};

/// Takes all the digits at the front of `text`, and returns their value and their count. It fails if
/// there are more than `most`, or the value is too large.
#[inline(always)]
pub(super) fn take_digits(text: &mut &[u8], most: u8) -> Option<(u64, u8)> {
    let (mut value, mut count) = (0u64, 0);
    while let [digit @ b'0'..=b'9', rest @ ..] = *text {
        if count == most || value >= u64::MAX / 10 {
            return None;
        }
        (value, count, *text) = (value * 10 + u64::from(digit - b'0'), count + 1, rest);
    }
    Some((value, count))
}

/// Appends `value`, padded with zeros to `width` digits. A zero of width 0 has no digits.
#[inline(always)]
pub(super) fn push_padded(output: &mut Vec<u8>, value: u64, width: u8) {
    const EIGHT_DIGITS: u64 = 100_000_000;
    if value >= EIGHT_DIGITS || width > 8 {
        push_long(output, value / EIGHT_DIGITS, width.saturating_sub(8));
        return output
            .extend_from_slice(&(eight_digits(value % EIGHT_DIGITS) | ZEROS).to_le_bytes());
    }
    let digits = eight_digits(value);
    let count = (8 - digits.trailing_zeros() / 8).max(width.into());
    // Writing all eight bytes and dropping some is quicker than a copy of unknown length.
    let end = output.len() + count as usize;
    output.extend_from_slice(&(digits | ZEROS).unbounded_shr(64 - 8 * count).to_le_bytes());
    output.truncate(end);
}

#[inline(never)]
fn push_long(output: &mut Vec<u8>, value: u64, width: u8) {
    push_padded(output, value, width);
}

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// The eight digits of `value`, one in each byte, with the first digit in the lowest byte. Each step
/// halves all the groups of digits at once, and divides by multiplying.
#[inline(always)]
fn eight_digits(value: u64) -> u64 {
    let fours = (value / 10_000) | ((value % 10_000) << 32);
    let hundreds = ((fours * 10_486) >> 20) & 0x7f_0000_007f;
    let twos = hundreds | ((fours - 100 * hundreds) << 16);
    let tens = ((twos * 103) >> 10) & 0x000f_000f_000f_000f;
    tens | ((twos - 10 * tens) << 8)
}

#[cfg(test)]
mod tests {
    #[test]
    fn digits_equal_those_of_the_standard_library() {
        let large = super::POWERS.iter().flat_map(|&power| [power - 1, power, power / 7]);
        for value in (1..10_000).map(|value| value * 10_001).chain(large).chain([u64::MAX]) {
            for width in [1, 2, 8, 9, 25] {
                let mut output = Vec::new();
                super::push_padded(&mut output, value, width as u8);
                assert_eq!(output, format!("{value:0width$}").as_bytes());
            }
        }
    }
}
