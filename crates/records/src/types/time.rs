//! Dates and times of day in the usual spellings, as counts of seconds since 1970.
//!
//! A spelling is a pattern such as `Y-M-DTH:I:S.F`, in which each of these letters stands for a part
//! of the time, and any other byte for itself:
//!
//! | Letter | Part |
//! | --- | --- |
//! | `Y`, `y` | the year in four digits, or in two |
//! | `M`, `m`, `N` | the month in two digits, without padding, or as `Jan` to `Dec` |
//! | `D`, `d` | the day in two digits, or without padding |
//! | `H`, `h` | the hour in two digits, or without padding |
//! | `I`, `S`, `F` | the minute, the second, and its fraction |

use super::digits::{POWERS, push_padded, take_digits};

pub(super) const MAX_PLACES: u8 = 9;
pub(super) const MAX_PATTERN: usize = 16;
const MONTHS: &[u8; 36] = b"JanFebMarAprMayJunJulAugSepOctNovDec";
const DAY: i64 = 86_400;
/// A leap year, for dates that name none.
const DEFAULT_YEAR: i64 = 2000;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Time {
    /// The pattern, followed by zeros.
    pub(super) pattern: [u8; MAX_PATTERN],
    /// The digits in the fraction of a second.
    pub(super) places: u8,
}

/// How a column resolves fields whose spelling is ambiguous.
#[derive(Clone, Copy, Default)]
pub(super) struct Habits {
    /// Whether `01/02/2024` is in February.
    pub(super) is_day_first: bool,
    /// Whether `12` is taken as the spelling without padding.
    pub(super) is_unpadded: bool,
}

/// Reads a time, and records its pattern on the way.
#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    rest: &'a [u8],
    habits: Habits,
    pub(super) time: Time,
    length: usize,
    seconds: i64,
    fraction: u64,
}

/// The length of the time at the start of `text`, if there is one.
pub(crate) fn time_length(text: &[u8]) -> Option<usize> {
    Reader::read(text, Habits::default()).map(|reader| text.len() - reader.rest.len())
}

impl<'a> Reader<'a> {
    /// The time that starts with the first digit of `field` or with a month's name before that.
    pub(super) fn find(field: &'a [u8], habits: Habits) -> Option<(std::ops::Range<usize>, Self)> {
        let digit = field.iter().position(u8::is_ascii_digit)?;
        let name = field[..digit].trim_ascii_end().len().checked_sub(3);
        name.into_iter().chain([digit]).find_map(|start| {
            let reader = Self::read(&field[start..], habits)?;
            Some((start..field.len() - reader.rest.len(), reader))
        })
    }

    fn read(text: &'a [u8], habits: Habits) -> Option<Self> {
        let time = Time::default();
        let empty = Self { rest: text, habits, time, length: 0, seconds: 0, fraction: 0 };
        let mut reader = empty;
        if reader.date().is_none() {
            reader = empty;
            return reader.clock(b":").map(|()| reader);
        }
        reader.attempt(|reader| reader.literal(b"T _-:").and_then(|()| reader.clock(b":.")));
        Some(reader)
    }

    /// The time in seconds, in fixed point with `scale` decimal places.
    pub(super) fn number(&self, scale: u8) -> Option<i64> {
        let fraction = self.fraction * POWERS[usize::from(scale.checked_sub(self.time.places)?)];
        self.seconds.checked_mul(POWERS[usize::from(scale)] as i64)?.checked_add(fraction as i64)
    }

    fn date(&mut self) -> Option<()> {
        let (year, month, day);
        if let Some(name) = self.month_name() {
            self.literal(b" ")?;
            self.literal(b" ");
            (month, day) = (name, self.short(b'D')?);
            let stated = self.attempt(|reader| {
                reader.literal(b",");
                reader.literal(b" ").and_then(|()| reader.exact(b'Y', 4))
            });
            year = stated.unwrap_or(DEFAULT_YEAR);
        } else if let Some(stated) = self.exact(b'Y', 4) {
            self.literal(b"-/.")?;
            (year, month) = (stated, self.short(b'M')?);
            self.literal(b"-/.")?;
            day = self.short(b'D')?;
        } else {
            let has_name = self.rest.iter().take(4).any(u8::is_ascii_uppercase);
            let is_day_first = has_name || self.habits.is_day_first;
            let first = self.short(if is_day_first { b'D' } else { b'M' })?;
            let separator = *self.rest.first()?;
            self.literal(if has_name { b"-/ " } else { b"-/." })?;
            (day, month) = match is_day_first {
                true => (first, self.month_name().or_else(|| self.short(b'M'))?),
                false => (self.short(b'D')?, first),
            };
            year = match self.literal(&[separator]) {
                Some(()) => self.exact(b'Y', 4).or_else(|| Some(2000 + self.exact(b'y', 2)?))?,
                None if separator == b'-' && self.rest.starts_with(b" ") => DEFAULT_YEAR,
                None => return None,
            };
        }
        let days = days_from_date(year, month, day);
        self.seconds = days * DAY;
        ((1..=12).contains(&month)
            && ((1..=28).contains(&day) || date_from_days(days) == (year, month, day)))
            .then_some(())
    }

    fn clock(&mut self, separators: &[u8]) -> Option<()> {
        let hour = self.short(b'H').filter(|&hour| hour < 24)?;
        self.literal(separators)?;
        self.seconds += hour * 3600 + self.exact(b'I', 2).filter(|&minute| minute < 60)? * 60;
        let second = self.attempt(|reader| {
            reader.literal(separators)?;
            reader.exact(b'S', 2).filter(|&second| second < 60)
        });
        if let Some(second) = second {
            self.seconds += second;
            self.attempt(|reader| {
                reader.literal(b".,:")?;
                (reader.fraction, reader.time.places) = take_digits(&mut reader.rest, MAX_PLACES)?;
                (reader.time.places > 0).then(|| reader.record(b'F'))
            });
        }
        Some(())
    }

    /// Runs `read`, and undoes it if it fails.
    #[inline(always)]
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let before = *self;
        read(self).or_else(|| {
            *self = before;
            None
        })
    }

    /// The longest pattern, `N  D, Y H:I:S.F`, has 15 bytes.
    #[inline(always)]
    fn record(&mut self, byte: u8) {
        self.time.pattern[self.length] = byte;
        self.length += 1;
    }

    #[inline(always)]
    fn literal(&mut self, allowed: &[u8]) -> Option<()> {
        let (&byte, rest) = self.rest.split_first()?;
        allowed.contains(&byte).then(|| {
            self.rest = rest;
            self.record(byte);
        })
    }

    /// Reads a number of exactly `width` digits.
    #[inline(always)]
    fn exact(&mut self, letter: u8, width: u8) -> Option<i64> {
        let mut rest = self.rest;
        let (value, _) = take_digits(&mut rest, width).filter(|&(_, count)| count == width)?;
        self.rest = rest;
        self.record(letter);
        Some(value as i64)
    }

    /// Reads a number of one digit or two.
    #[inline(always)]
    fn short(&mut self, letter: u8) -> Option<i64> {
        let (value, count) = take_digits(&mut self.rest, 2).filter(|&(_, count)| count > 0)?;
        let is_unpadded = count == 1 || value >= 10 && self.habits.is_unpadded;
        self.record(if is_unpadded { letter.to_ascii_lowercase() } else { letter });
        Some(value as i64)
    }

    #[inline(always)]
    fn month_name(&mut self) -> Option<i64> {
        let (name, rest) = self.rest.split_first_chunk().filter(|(name, _)| name[0] >= b'A')?;
        let month = MONTHS.as_chunks::<3>().0.iter().position(|other| other == name)?;
        self.rest = rest;
        self.record(b'N');
        Some(month as i64 + 1)
    }
}

impl Time {
    pub(super) fn pattern(&self) -> &[u8] {
        self.pattern.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    pub(super) fn print(&self, number: i64, scale: u8, output: &mut Vec<u8>) {
        let unit = POWERS[usize::from(scale)] as i64;
        let (seconds, fraction) = (number.div_euclid(unit), number.rem_euclid(unit));
        let ((year, month, day), second) =
            (date_from_days(seconds.div_euclid(DAY)), seconds.rem_euclid(DAY));
        let pair = |output: &mut Vec<u8>, value: i64| {
            output.extend_from_slice(&[b'0' + value as u8 / 10, b'0' + value as u8 % 10]);
        };
        for &letter in self.pattern() {
            match letter {
                b'Y' => push_padded(output, year.rem_euclid(10_000) as u64, 4),
                b'y' => pair(output, year.rem_euclid(100)),
                b'M' => pair(output, month),
                b'm' => push_padded(output, month as u64, 1),
                b'N' => output.extend_from_slice(&MONTHS.as_chunks::<3>().0[month as usize - 1]),
                b'D' => pair(output, day),
                b'd' => push_padded(output, day as u64, 1),
                b'H' => pair(output, second / 3600),
                b'h' => push_padded(output, second as u64 / 3600, 1),
                b'I' => pair(output, second / 60 % 60),
                b'S' => pair(output, second % 60),
                b'F' => {
                    let end = output.len() + usize::from(self.places);
                    push_padded(output, fraction as u64, scale);
                    output.truncate(end);
                }
                literal => output.push(literal),
            }
        }
    }
}

/// The days in 400 years, and those from 1 March of the year 0 to 1 January 1970.
const ERA: i64 = 146_097;
const EPOCH: i64 = 719_468;

/// The days since 1970 in the Gregorian calendar. Counting years from March puts the leap day last.
fn days_from_date(year: i64, month: i64, day: i64) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    let leap_days = year.div_euclid(4) - year.div_euclid(100) + year.div_euclid(400);
    365 * year + leap_days + (153 * month + 2) / 5 + day - 1 - EPOCH
}

/// Undoes [`days_from_date`], by peeling off centuries, then years, then months.
fn date_from_days(days: i64) -> (i64, i64, i64) {
    let quarters = 4 * (days + EPOCH) + 3;
    let (century, quarters) = (quarters.div_euclid(ERA), quarters.rem_euclid(ERA) | 3);
    let (year, day) = (100 * century + quarters / 1461, quarters % 1461 / 4);
    let month = (5 * day + 2) / 153;
    let day = day - (153 * month + 2) / 5 + 1;
    if month < 10 { (year, month + 3, day) } else { (year + 1, month - 9, day) }
}
