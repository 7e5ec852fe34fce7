//! The stream of strings, which holds the templates, the dictionaries and the forms of numbers.
//!
//! It is left to the block sort. Four control bytes mark it up, and are escaped where they occur.

use codec::{Error, Result};

/// A control byte in the stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mark {
    /// The string ends.
    End = 1,
    /// The string ends, and stands in double quotes.
    EndQuoted = 2,
    /// A field goes here, and the string goes on.
    Field = 3,
}

const ESCAPE: u8 = 4;

fn is_control(byte: u8) -> bool {
    (1..=ESCAPE).contains(&byte)
}

/// Appends `string` and then `mark`.
pub(crate) fn push(stream: &mut Vec<u8>, string: &[u8], mark: Mark) {
    if string.iter().fold(false, |found, &byte| found | is_control(byte)) {
        for &byte in string {
            stream.extend(is_control(byte).then_some(ESCAPE).into_iter().chain([byte]));
        }
    } else {
        stream.extend_from_slice(string);
    }
    stream.push(mark as u8);
}

/// Undoes [`push`], appending the string to `output`.
#[inline]
pub(crate) fn take(stream: &mut &[u8], output: &mut Vec<u8>) -> Result<Mark> {
    let truncated = || Error::truncated("a table's text");
    loop {
        let length = stream.iter().position(|&byte| is_control(byte)).ok_or_else(truncated)?;
        output.extend_from_slice(&stream[..length]);
        let control = stream[length];
        *stream = &stream[length + 1..];
        match control {
            1 => return Ok(Mark::End),
            2 => return Ok(Mark::EndQuoted),
            3 => return Ok(Mark::Field),
            _ => output.push(*stream.split_off_first().ok_or_else(truncated)?),
        }
    }
}

/// Takes a string that must end with [`Mark::End`].
pub(crate) fn take_plain(stream: &mut &[u8]) -> Result<Vec<u8>> {
    let mut string = Vec::new();
    match take(stream, &mut string)? {
        Mark::End => Ok(string),
        _ => Err(Error::corrupt("a table's text has a mark out of place")),
    }
}

/// What stands between the double quotes of `field`, if it has them.
pub(crate) fn inside_quotes(field: &[u8]) -> Option<&[u8]> {
    field.strip_prefix(b"\"")?.strip_suffix(b"\"")
}

/// `field` without any double quotes around it.
pub(crate) fn unquoted(field: &[u8]) -> &[u8] {
    inside_quotes(field).unwrap_or(field)
}

/// Many strings in one buffer.
pub(crate) struct Strings {
    /// The strings so far, and after them any that is being written.
    pub(crate) bytes: Vec<u8>,
    bounds: Vec<u32>,
}

impl Default for Strings {
    fn default() -> Self {
        Self { bytes: Vec::new(), bounds: vec![0] }
    }
}

impl Strings {
    /// An empty list with room for `count` short strings.
    pub(crate) fn with_capacity(count: usize) -> Self {
        let mut strings = Self { bytes: Vec::with_capacity(8 * count), ..Self::default() };
        strings.bounds.reserve(count);
        strings
    }

    /// Makes a string of the bytes that were appended since the last.
    #[inline]
    pub(crate) fn end(&mut self) {
        self.bounds.push(self.bytes.len() as u32);
    }

    #[inline]
    pub(crate) fn range(&self, index: usize) -> std::ops::Range<usize> {
        self.bounds[index] as usize..self.bounds[index + 1] as usize
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.range(index)]
    }
}
