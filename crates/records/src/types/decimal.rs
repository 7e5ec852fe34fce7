//! Integers and decimal fractions, with their sign, padding and decimal mark.

use super::digits::{POWERS, push_padded, take_digits};

/// The digits that the low number holds, past the column's scale.
pub(super) const LOW_DIGITS: u8 = 9;
pub(super) const MAX_SCALE: u8 = 18;
pub(super) const MAX_PLACES: u8 = MAX_SCALE + LOW_DIGITS;
pub(super) const MAX_WIDTH: u8 = 32;

/// What stands before a number that is not negative.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Sign {
    #[default]
    Nothing,
    Plus,
    /// As in `-0.0`.
    Minus,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Decimal {
    pub(super) sign: Sign,
    /// The whole part is padded with zeros to this many digits. With a width of 0, one half is
    /// written `.5`.
    pub(super) width: u8,
    pub(super) has_comma: bool,
    /// The digits after the mark. Zeros at their end are dropped, down to `least_places`.
    pub(super) places: u8,
    pub(super) least_places: u8,
}

/// A number as it was written.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub(super) sign: Sign,
    pub(super) whole: u64,
    pub(super) digits: u8,
    pub(super) has_comma: bool,
    pub(super) fraction: u64,
    pub(super) places: u8,
}

impl Written {
    /// The longest number in `field`, and where it is.
    #[inline]
    pub(super) fn find(field: &[u8]) -> Option<(std::ops::Range<usize>, Self)> {
        let (mut position, mut best) = (0, None::<(std::ops::Range<usize>, Self)>);
        while let Some(distance) = field[position..].iter().position(u8::is_ascii_digit) {
            let mut start = position + distance;
            let starts_word = |at: usize| at == 0 || !field[at - 1].is_ascii_alphanumeric();
            if start > position && field[start - 1] == b'.' && starts_word(start - 1) {
                start -= 1;
            }
            let sign = match field[position..start] {
                [.., b'-'] if starts_word(start - 1) => Sign::Minus,
                [.., b'+'] if starts_word(start - 1) => Sign::Plus,
                _ => Sign::Nothing,
            };
            let mut rest = &field[start..];
            let (whole, digits) = take_digits(&mut rest, MAX_WIDTH)?;
            let (mut has_comma, mut fraction, mut places) = (false, 0, 0);
            if let [mark @ (b'.' | b','), b'0'..=b'9', ..] = *rest {
                (has_comma, rest) = (mark == b',', &rest[1..]);
                (fraction, places) = take_digits(&mut rest, MAX_PLACES)?;
            }
            position = field.len() - rest.len();
            let range = start - usize::from(sign != Sign::Nothing)..position;
            if best.as_ref().is_none_or(|(best, _)| range.len() >= best.len()) {
                best = Some((range, Self { sign, whole, digits, has_comma, fraction, places }));
            }
        }
        best
    }

    /// Whether the whole part has a width other than its natural one.
    pub(super) fn is_padded(self) -> bool {
        let least = POWERS.get(usize::from(self.digits).wrapping_sub(1));
        self.digits != 1 && least.is_none_or(|&least| self.whole < least)
    }

    pub(super) fn significant_digits(self) -> u32 {
        match self.whole.checked_ilog10() {
            Some(exponent) => exponent + 1 + u32::from(self.places),
            None => self.fraction.checked_ilog10().map_or(0, |exponent| exponent + 1),
        }
    }

    fn ends_with_zero(self) -> bool {
        self.places > 0 && self.fraction.is_multiple_of(10)
    }

    /// The number in fixed point with `scale` decimal places, and the digits that follow those
    /// places.
    #[inline]
    fn numbers(self, scale: u8) -> Option<[i64; 2]> {
        let (kept, low) = match self.places.checked_sub(scale) {
            None | Some(0) => (self.fraction * POWERS[usize::from(scale - self.places)], 0),
            Some(excess) => {
                let padding = POWERS[usize::from(LOW_DIGITS.checked_sub(excess)?)];
                let unit = POWERS[usize::from(excess)];
                (self.fraction / unit, self.fraction % unit * padding)
            }
        };
        let size = self.whole.checked_mul(POWERS[usize::from(scale)])?.checked_add(kept)?;
        let size = i64::try_from(size).ok()?;
        Some([if self.sign == Sign::Minus { -size } else { size }, low as i64])
    }
}

impl Decimal {
    /// The spelling that fits most of `sample`, and the scale that its numbers need.
    pub(super) fn usual(sample: &[Written]) -> (Self, u8) {
        let longest = sample.iter().map(|number| number.whole.max(1).ilog10() as u8 + 1).max();
        let most_places = sample.iter().map(|number| number.places).max().unwrap_or(0);
        let scale = most_places.min(MAX_SCALE.saturating_sub(longest.unwrap_or(0)));
        let share = |places: u8| sample.iter().filter(|number| number.places == places).count();
        let common = (0..=scale).rev().find(|&places| share(places) * 3 >= sample.len());
        let places = common.unwrap_or(0);
        let least_places = sample.iter().map(|number| number.places).min().unwrap_or(0).min(places);
        let keeps_zeros =
            sample.iter().any(|number| number.places > least_places && number.ends_with_zero());
        let has_plus = sample.iter().any(|number| number.sign == Sign::Plus);
        let usual = Self {
            sign: if has_plus { Sign::Plus } else { Sign::Nothing },
            width: sample
                .iter()
                .find(|number| number.is_padded())
                .map_or(1, |number| number.digits),
            has_comma: sample.iter().any(|number| number.has_comma),
            places,
            least_places: if keeps_zeros { places } else { least_places },
        };
        (usual, scale)
    }

    /// A spelling of `written` that is as close to this one as it can be, and its numbers.
    #[inline]
    pub(super) fn fit(self, written: Written, scale: u8) -> Option<(Self, [i64; 2])> {
        let numbers = written.numbers(scale)?;
        let sign = if numbers[0] < 0 { self.sign } else { written.sign };
        let width = match written.is_padded() {
            true => written.digits,
            false if self.width <= written.digits && (self.width > 0 || written.whole > 0) => {
                self.width
            }
            false => 1,
        };
        // A number with far fewer decimal places than usual gets its own spelling, so that the
        // missing digits need not be coded.
        let is_trimmed = (self.least_places..=self.places).contains(&written.places)
            && (written.places == self.least_places || !written.ends_with_zero())
            && written.places + 4 > self.places;
        let (places, least_places) = if is_trimmed {
            (self.places, self.least_places)
        } else {
            (written.places, written.places)
        };
        let has_comma = if written.places == 0 { self.has_comma } else { written.has_comma };
        Some((Self { sign, width, has_comma, places, least_places }, numbers))
    }

    #[inline(always)]
    pub(super) fn print_sign(self, number: i64, output: &mut Vec<u8>) {
        match self.sign {
            _ if number < 0 => output.push(b'-'),
            Sign::Nothing => {}
            Sign::Plus => output.push(b'+'),
            Sign::Minus => output.push(b'-'),
        }
    }

    pub(super) fn mark(self) -> u8 {
        if self.has_comma { b',' } else { b'.' }
    }

    #[inline]
    pub(super) fn print(self, [high, low]: [i64; 2], scale: u8, output: &mut Vec<u8>) {
        self.print_sign(high, output);
        let size = high.unsigned_abs();
        if scale == 0 && self.places == 0 {
            return push_padded(output, size, self.width);
        }
        let unit = POWERS[usize::from(scale)];
        push_padded(output, size / unit, self.width);
        let mark = output.len();
        output.push(self.mark());
        push_padded(output, size % unit, scale);
        if self.places > scale {
            push_padded(output, low as u64 % POWERS[usize::from(LOW_DIGITS)], LOW_DIGITS);
        }
        let digits = &output[mark + 1..];
        let mut places = digits.len().min(self.places.into());
        while places > self.least_places.into() && digits[places - 1] == b'0' {
            places -= 1;
        }
        output.truncate(mark + places + usize::from(places > 0));
    }
}
