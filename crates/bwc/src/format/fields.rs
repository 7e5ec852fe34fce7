//! A reader of the format's labelled fields, which keeps track of its offset in the file.

use std::fmt::Display;
use std::ops::Range;

use codec::varint;
use tree::{Line, Tree};

use super::check::Check;
use crate::{Error, Result, STAGE};

/// Nine groups of seven bits: numbers stay below 2^63, so the sum of two cannot overflow.
pub(crate) const MAX_NUMBER_SIZE: usize = 9;

/// The longest header of a record: a kind, three numbers and three checks.
pub(crate) const MAX_HEADER_SIZE: usize = 1 + 3 * MAX_NUMBER_SIZE + 10;

/// The error for damage to the container at `offset`.
pub(crate) fn damaged(cause: impl Display, offset: u64) -> Error {
    Error::corrupt(format!("damaged input: {cause}")).in_stage(STAGE).at(offset)
}

/// The error for input that ends at `offset`, inside the field `label`.
pub(crate) fn cut_short(label: &str, offset: u64) -> Error {
    Error::truncated(&format!("the {label}")).in_stage(STAGE).at(offset)
}

/// Some bytes, and what they mean.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Field {
    /// Where they lie, counted from the start of the file.
    pub range: Range<usize>,
    /// What they are, such as `"record check"`.
    pub label: &'static str,
    /// What they say.
    pub value: String,
}

impl Field {
    /// A field whose bytes have no meaning until they are decoded.
    pub(crate) fn opaque(range: Range<usize>, label: &'static str) -> Self {
        Self { value: format!("{} bytes", range.len()), range, label }
    }

    /// The fields of a tree, with ranges counted from its first byte.
    pub(crate) fn of_tree(tree: &Tree) -> Result<Vec<Self>> {
        let field = |Line { range, label, value }| Self { range, label, value };
        Ok(tree.describe()?.into_iter().map(field).collect())
    }

    /// Makes the range relative to the file, given that the field's payload lies at `start`.
    pub(crate) fn moved(self, start: usize) -> Self {
        Self { range: start + self.range.start..start + self.range.end, ..self }
    }
}

/// Reads fields off a slice. It can keep a log of them, so that inspection needs no second parser.
pub(crate) struct Fields<'a> {
    pub(crate) rest: &'a [u8],
    pub(crate) offset: u64,
    pub(crate) log: Option<Vec<Field>>,
}

impl<'a> Fields<'a> {
    /// A reader of `bytes`, which lie at `offset` in the file.
    pub(crate) fn new(bytes: &'a [u8], offset: u64) -> Self {
        Self { rest: bytes, offset, log: None }
    }

    /// The fields that `read` finds in `payload`, with ranges counted from its first byte.
    pub(crate) fn logged<T>(
        payload: &'a [u8],
        read: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<Vec<Field>> {
        let mut fields = Self { rest: payload, offset: 0, log: Some(Vec::new()) };
        read(&mut fields).map(|_| fields.log.unwrap_or_default())
    }

    /// Reads `size` bytes of the field `label`.
    pub(crate) fn bytes(&mut self, size: u64, label: &str) -> Result<&'a [u8]> {
        let end = self.offset + self.rest.len() as u64;
        let bytes = usize::try_from(size).ok().and_then(|size| self.rest.split_off(..size));
        let bytes = bytes.ok_or_else(|| cut_short(label, end))?;
        self.offset += size;
        Ok(bytes)
    }

    pub(crate) fn byte(&mut self, label: &str) -> Result<u8> {
        Ok(self.bytes(1, label)?[0])
    }

    /// Reads a field whose bytes have no meaning until they are decoded.
    pub(crate) fn opaque(&mut self, size: u64, label: &'static str) -> Result<&'a [u8]> {
        let (start, bytes) = (self.offset, self.bytes(size, label)?);
        self.note(start, label, format_args!("{size} bytes"));
        Ok(bytes)
    }

    /// Reads a varint below 2^63. Only the shortest encoding of a number is valid.
    pub(crate) fn number(&mut self, label: &'static str) -> Result<u64> {
        let (start, ahead) = (self.offset, &self.rest[..self.rest.len().min(MAX_NUMBER_SIZE)]);
        let last = ahead.iter().position(|&byte| byte < 0x80).unwrap_or(MAX_NUMBER_SIZE - 1);
        let mut bytes = self.bytes(last as u64 + 1, label)?;
        if let [.., 0x80..=0xff] | [_, .., 0] = bytes {
            return Err(damaged(format_args!("the {label} is not a valid number"), start));
        }
        let value = varint::take(&mut bytes, label)?;
        self.note(start, label, value);
        Ok(value)
    }

    /// Reads a big-endian check of `size` bytes.
    pub(crate) fn check(&mut self, size: usize, label: &'static str) -> Result<Check> {
        let (start, bytes) = (self.offset, self.bytes(size as u64, label)?);
        let value = bytes.iter().fold(0, |value, &byte| value << 8 | u32::from(byte));
        self.note(start, label, format_args!("{value:0digits$x}", digits = 2 * size));
        Ok(Check(value))
    }

    /// Logs the field that began at `start` and has just been read.
    pub(crate) fn note(&mut self, start: u64, label: &'static str, value: impl Display) {
        if let Some(log) = &mut self.log {
            let range = start as usize..self.offset as usize;
            log.push(Field { range, label, value: value.to_string() });
        }
    }
}
