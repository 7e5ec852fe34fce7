//! A form is all of a field but its number: the text around the number, and how it is spelt.
//!
//! `"$12.50"` and `"$7.00"` have one form. A field with no number, such as `NA`, is a form by itself.

use std::borrow::Cow;

use codec::range::RangeCoder;
use codec::{Error, Result};

use super::address::{self, Hex};
use super::decimal::{self, Decimal, Sign};
use super::float;
use super::time::{self, Time};
use crate::header::{Header, Item};
use crate::text::{self, Mark};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) enum Spelling {
    /// There is no number.
    #[default]
    Absent,
    Decimal(Decimal),
    Time(Time),
    Hex(Hex),
    Ipv4,
    Ipv6,
    Float(Decimal),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Form<'a> {
    pub(super) prefix: Cow<'a, [u8]>,
    pub(crate) spelling: Spelling,
    pub(super) suffix: Cow<'a, [u8]>,
}

impl Form<'_> {
    /// Like `==`, but quicker for the usual forms that have no text.
    #[inline]
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let is_same =
            |a: &[u8], b: &[u8]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a == b);
        self.spelling == other.spelling
            && is_same(&self.prefix, &other.prefix)
            && is_same(&self.suffix, &other.suffix)
    }

    /// How many numbers a field of this form has: none, the high one, or the high and the low one.
    #[inline]
    pub(crate) fn numbers(&self, scale: u8) -> usize {
        match self.spelling {
            Spelling::Absent => 0,
            Spelling::Decimal(decimal) if decimal.places > scale => 2,
            Spelling::Ipv6 | Spelling::Float(_) => 2,
            _ => 1,
        }
    }

    #[inline]
    pub(crate) fn print(&self, numbers: [i64; 2], scale: u8, output: &mut Vec<u8>) {
        if !self.prefix.is_empty() {
            output.extend_from_slice(&self.prefix);
        }
        match &self.spelling {
            Spelling::Absent => {}
            Spelling::Decimal(decimal) => decimal.print(numbers, scale, output),
            Spelling::Float(decimal) => float::print(*decimal, numbers, output),
            Spelling::Time(time) => time.print(numbers[0], scale, output),
            Spelling::Hex(hex) => hex.print(numbers[0] as u64, output),
            Spelling::Ipv4 => address::print_ipv4(numbers[0], output),
            Spelling::Ipv6 => address::print_ipv6(numbers, output),
        }
        if !self.suffix.is_empty() {
            output.extend_from_slice(&self.suffix);
        }
    }

    /// Codes all but the form's text.
    pub(crate) fn code(&mut self, header: &mut Header<impl RangeCoder>) -> Result<()> {
        let blanks = [
            Spelling::Decimal(Decimal::default()),
            Spelling::Absent,
            Spelling::Time(Time::default()),
            Spelling::Ipv4,
            Spelling::Hex(Hex::default()),
            Spelling::Ipv6,
            Spelling::Float(Decimal::default()),
        ];
        let is_same = |blank: &Spelling| {
            std::mem::discriminant(blank) == std::mem::discriminant(&self.spelling)
        };
        let place = blanks.iter().position(is_same).unwrap_or_default();
        let coded = header.at_most(Item::Spelling, place, blanks.len() - 1)?;
        if coded != place {
            self.spelling = blanks[coded];
        }
        let digits = |header: &mut Header<_>, item, count: u8, most: u8| {
            header.at_most(item, count.into(), most.into()).map(|count| count as u8)
        };
        match &mut self.spelling {
            Spelling::Decimal(number) | Spelling::Float(number) => {
                number.sign = header.one_of(
                    Item::Flag,
                    number.sign,
                    &[Sign::Nothing, Sign::Plus, Sign::Minus],
                )?;
                number.has_comma = header.flag(Item::Flag, number.has_comma)?;
                number.width = digits(header, Item::Width, number.width, decimal::MAX_WIDTH)?;
                number.places = digits(header, Item::Places, number.places, decimal::MAX_PLACES)?;
                let trimmed = digits(
                    header,
                    Item::Flag,
                    number.places.saturating_sub(number.least_places),
                    number.places,
                )?;
                number.least_places = number.places - trimmed;
            }
            Spelling::Time(time) => {
                time.places = digits(header, Item::Places, time.places, time::MAX_PLACES)?
            }
            Spelling::Hex(hex) => {
                hex.is_upper = header.flag(Item::Flag, hex.is_upper)?;
                hex.width = digits(header, Item::Width, hex.width, address::MAX_HEX_WIDTH)?;
            }
            Spelling::Absent | Spelling::Ipv4 | Spelling::Ipv6 => {}
        }
        Ok(())
    }

    /// Appends the form's text to the stream of strings.
    pub(crate) fn write(&self, stream: &mut Vec<u8>) {
        text::push(stream, &self.prefix, Mark::End);
        if let Spelling::Time(time) = &self.spelling {
            text::push(stream, time.pattern(), Mark::End);
        }
        if self.spelling != Spelling::Absent {
            text::push(stream, &self.suffix, Mark::End);
        }
    }

    /// Undoes [`write`](Self::write).
    pub(crate) fn read(&mut self, stream: &mut &[u8]) -> Result<()> {
        self.prefix = text::take_plain(stream)?.into();
        if let Spelling::Time(time) = &mut self.spelling {
            let pattern = text::take_plain(stream)?;
            let too_long = || Error::corrupt("the pattern of a time is too long");
            time.pattern.get_mut(..pattern.len()).ok_or_else(too_long)?.copy_from_slice(&pattern);
        }
        if self.spelling != Spelling::Absent {
            self.suffix = text::take_plain(stream)?.into();
        }
        Ok(())
    }
}
