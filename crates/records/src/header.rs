//! Codes the small numbers that describe a table, such as each column's type and predictors.
//!
//! A log has hundreds of short columns, so their descriptions must cost bits and not bytes. Each
//! kind of number has its own adaptive Elias gamma code. The same functions encode and decode: the
//! encoder codes the value that is passed in, and the decoder ignores it and returns the decoded
//! one.

use codec::range::{Counter, RangeCoder};
use codec::varint::{unzigzag, zigzag};
use codec::{Error, Result};

use crate::math::bit_length;

/// An adaptive code for numbers of any size: the bit length, and then the bits below the top one.
#[derive(Clone)]
pub(crate) struct Gamma {
    /// The counters for the bit length. The first three flag the lengths 0, 1 and 2. The others
    /// form a six-bit tree that codes a greater length minus 3.
    lengths: [Counter; 3 + 64],
    /// For the first bit below the top one, by length.
    leading: [Counter; 8],
}

impl Gamma {
    pub(crate) const NEW: Self = Self { lengths: [Counter::EVEN; _], leading: [Counter::EVEN; _] };

    pub(crate) fn code(&mut self, coder: &mut impl RangeCoder, value: u64) -> u64 {
        let wanted = bit_length(value);
        let short =
            (0..3).find(|&length| self.lengths[length as usize].code(coder, wanted == length));
        let length = short.unwrap_or_else(|| {
            let node = (0..6).rev().fold(1, |node, place| {
                let bit = wanted.wrapping_sub(3) >> place & 1 == 1;
                2 * node + usize::from(self.lengths[3 + node].code(coder, bit))
            });
            (node as u32 - 64 + 3).min(64)
        });
        let Some(rest) = length.checked_sub(2) else { return length.into() };
        let leading = self.leading[rest.min(7) as usize].code(coder, value >> rest & 1 == 1);
        (2 + u64::from(leading)) << rest | plain_bits(coder, value, rest)
    }
}

/// Codes the low `count` bits of `value`, highest first, 16 at a time.
#[inline(always)]
pub(crate) fn plain_bits(coder: &mut impl RangeCoder, value: u64, mut count: u32) -> u64 {
    let mut result = 0;
    while count > 0 {
        let width = count.min(16);
        count -= width;
        result |= u64::from(coder.plain_bits((value >> count) as u32, width)) << count;
    }
    result
}

/// The kinds of number in the header.
#[derive(Clone, Copy)]
pub(crate) enum Item {
    Count,
    Reference,
    Column,
    Type,
    HasIds,
    TextHasIds,
    Scale,
    Forms,
    Spelling,
    Flag,
    Width,
    Places,
    Zeros,
    Unit,
    Source,
    Anchor,
    GuessesAbove,
    Terms,
    Operand,
    Shift,
    Factor,
    Predictors,
    History,
    Guesses,
    Features,
    View,
    Length,
}

pub(crate) struct Header<C> {
    pub(crate) coder: C,
    codes: Vec<Gamma>,
}

impl<C: RangeCoder> Header<C> {
    pub(crate) fn new(coder: C) -> Self {
        Self { coder, codes: vec![Gamma::NEW; Item::Length as usize + 1] }
    }

    pub(crate) fn number(&mut self, item: Item, value: u64) -> u64 {
        self.codes[item as usize].code(&mut self.coder, value)
    }

    pub(crate) fn signed(&mut self, item: Item, value: i64) -> i64 {
        unzigzag(self.number(item, zigzag(value)))
    }

    pub(crate) fn flag(&mut self, item: Item, value: bool) -> Result<bool> {
        Ok(self.at_most(item, value.into(), 1)? == 1)
    }

    pub(crate) fn at_most(&mut self, item: Item, value: usize, most: usize) -> Result<usize> {
        let value = self.number(item, value as u64);
        if self.coder.is_overrun() {
            return Err(Error::truncated("a table's header"));
        }
        usize::try_from(value).ok().filter(|&value| value <= most).ok_or_else(out_of_range)
    }

    /// Codes `value` as its place in `all`.
    pub(crate) fn one_of<T: Copy + PartialEq>(
        &mut self,
        item: Item,
        value: T,
        all: &[T],
    ) -> Result<T> {
        let place = all.iter().position(|&other| other == value).unwrap_or_default();
        Ok(all[self.at_most(item, place, all.len() - 1)?])
    }

    /// Codes the length of `list`, and then each of its members.
    pub(crate) fn list<T: Default>(
        &mut self,
        item: Item,
        list: &mut Vec<T>,
        most: usize,
        mut code: impl FnMut(&mut Self, &mut T) -> Result<()>,
    ) -> Result<()> {
        let length = self.at_most(item, list.len(), most)?;
        list.resize_with(length, T::default);
        list.iter_mut().try_for_each(|member| code(self, member))
    }

    /// Codes an index below `count` as its distance from `origin`.
    pub(crate) fn near(
        &mut self,
        item: Item,
        index: usize,
        origin: usize,
        count: usize,
    ) -> Result<usize> {
        let index = self.signed(item, index as i64 - origin as i64).wrapping_add(origin as i64);
        usize::try_from(index).ok().filter(|&index| index < count).ok_or_else(out_of_range)
    }
}

pub(crate) fn out_of_range() -> Error {
    Error::corrupt("a table has a number out of range")
}
