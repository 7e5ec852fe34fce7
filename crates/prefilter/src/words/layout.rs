//! What each byte of the filtered text stands for.
//!
//! In order, the codes are: literals, the capital flag, the escape, the one-byte codes of "short"
//! words, and the lead and trail bytes that make up the two-byte codes of "long" words. The kinds
//! never share a value, so they never share a context in the block sort.

use codec::{Error, Result};

use crate::fields::{put_count, take, take_count};

/// These come first among the literals, so that bytes with like neighbours sort together (Chapin and
/// Tate, "Higher compression from the Burrows-Wheeler transform by modified sorting", 1998).
/// Capitals keep their order, since they count in hexadecimal numbers.
const ORDER: &[u8] =
    b"\t\r\n .!?;:,-)]}\"'([{0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZaeiouybcdgfhrlsmnpqjktwvxz";

pub(crate) struct Layout {
    /// The bytes that have a code of their own, in the order of their codes.
    pub(super) literals: Vec<u8>,
    pub(super) shorts: usize,
    pub(super) leads: usize,
    pub(super) longs: usize,
}

pub(super) fn literals(is_literal: impl Fn(u8) -> bool) -> Vec<u8> {
    let others = (0..=u8::MAX).filter(|byte| !ORDER.contains(byte));
    ORDER.iter().copied().chain(others).filter(|&byte| is_literal(byte)).collect()
}

impl Layout {
    /// The code that capitalises the next letter. It also terminates each word in the dictionary.
    pub(super) fn capital(&self) -> usize {
        self.literals.len()
    }

    /// The escape code. The byte after it stands for itself.
    pub(super) fn escape(&self) -> usize {
        self.capital() + 1
    }

    pub(super) fn first_short(&self) -> usize {
        self.escape() + 1
    }

    pub(super) fn first_lead(&self) -> usize {
        self.first_short() + self.shorts
    }

    pub(super) fn first_trail(&self) -> usize {
        self.first_lead() + self.leads
    }

    pub(super) fn write(&self, fields: &mut Vec<u8>) {
        let mut groups = [0u16; 16];
        self.literals.iter().for_each(|&byte| groups[usize::from(byte / 16)] |= 1 << (byte % 16));
        let used = groups.iter().rfold(0u16, |used, &group| used << 1 | u16::from(group != 0));
        fields.extend(used.to_le_bytes());
        fields.extend(
            groups.iter().filter(|&&group| group != 0).flat_map(|group| group.to_le_bytes()),
        );
        [self.shorts, self.leads, self.longs].iter().for_each(|&count| put_count(fields, count));
    }

    pub(super) fn read(input: &mut &[u8]) -> Result<Self> {
        let (used, mut groups) = (u16::from_le_bytes(take(input)?), [0; 16]);
        for group in (0..16).filter(|group| used >> group & 1 == 1) {
            groups[group] = u16::from_le_bytes(take(input)?);
        }
        let literals = literals(|byte| groups[usize::from(byte / 16)] >> (byte % 16) & 1 == 1);
        let free = 254usize.checked_sub(literals.len());
        let free = free.ok_or_else(|| Error::corrupt("the literals leave no codes for words"))?;
        let shorts = take_count(input, free)?;
        let leads = take_count(input, free - shorts)?;
        let longs = take_count(input, leads * (free - shorts - leads))?;
        Ok(Self { literals, shorts, leads, longs })
    }
}
