//! The format's numbers, and a reader of fields that knows its offset.

use std::fmt::Display;
use std::io::{self, BufRead, Read};

use crate::check::Check;
use crate::{Error, Field, Result, STAGE};

/// Nine groups of seven bits: numbers stay below 2^63, so the sum of two cannot overflow.
pub(crate) const MAX_NUMBER_SIZE: usize = 9;

/// Appends `value` seven bits a byte, lowest first. The top bit says that more follows.
pub(crate) fn push_number(bytes: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        bytes.push(value as u8 | 0x80);
        value >>= 7;
    }
    bytes.push(value as u8);
}

/// A fault in the container, found at `offset`.
pub(crate) fn damaged(cause: impl Display, offset: u64) -> Error {
    Error::corrupt(format!("damaged input: {cause}")).in_stage(STAGE).at(offset)
}

/// Reads labelled fields. It can keep a log of them, so that inspection needs no second parser.
pub(crate) struct Source<R> {
    pub(crate) reader: R,
    pub(crate) offset: u64,
    pub(crate) log: Option<Vec<Field>>,
}

impl<R: BufRead> Source<R> {
    /// A source whose next byte lies at `offset` in the file.
    pub(crate) fn new(reader: R, offset: u64) -> Self {
        Self { reader, offset, log: None }
    }

    /// The next byte, left unread.
    pub(crate) fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.reader.fill_buf() {
                Ok(bytes) => return Ok(bytes.first().copied()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// Reads one byte of the field `label`.
    pub(crate) fn byte(&mut self, label: &str) -> Result<u8> {
        let byte = self.peek()?.ok_or_else(|| self.cut_short(label))?;
        self.reader.consume(1);
        self.offset += 1;
        Ok(byte)
    }

    /// Undoes [`push_number`]. Only the shortest spelling is valid.
    pub(crate) fn number(&mut self, label: &'static str) -> Result<u64> {
        let (start, mut value) = (self.offset, 0);
        for group in 0..MAX_NUMBER_SIZE {
            let byte = self.byte(label)?;
            value |= u64::from(byte & 0x7f) << (7 * group);
            match byte {
                0 if group > 0 => break,
                0..0x80 => {
                    self.note(start, label, value);
                    return Ok(value);
                }
                _ => {}
            }
        }
        Err(damaged(format_args!("the {label} is not a valid number"), start))
    }

    /// Reads a big-endian check of `size` bytes.
    pub(crate) fn check(&mut self, size: usize, label: &'static str) -> Result<Check> {
        let (start, mut value) = (self.offset, 0);
        for _ in 0..size {
            value = value << 8 | u32::from(self.byte(label)?);
        }
        self.note(start, label, format_args!("{value:0digits$x}", digits = 2 * size));
        Ok(Check(value))
    }

    /// Replaces the content of `bytes` by the next `size` bytes.
    pub(crate) fn bytes(&mut self, size: u64, label: &str, bytes: &mut Vec<u8>) -> Result<()> {
        bytes.clear();
        self.offset += (&mut self.reader).take(size).read_to_end(bytes)? as u64;
        if bytes.len() as u64 == size { Ok(()) } else { Err(self.cut_short(label)) }
    }

    /// Logs the field that began at `start` and has just been read.
    pub(crate) fn note(&mut self, start: u64, label: &'static str, value: impl Display) {
        if let Some(log) = &mut self.log {
            let range = start as usize..self.offset as usize;
            log.push(Field { range, label, value: value.to_string() });
        }
    }

    fn cut_short(&self, label: &str) -> Error {
        Error::truncated(&format!("the {label}")).in_stage(STAGE).at(self.offset)
    }
}
