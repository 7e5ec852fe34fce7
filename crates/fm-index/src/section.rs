//! The parts of a payload that are read alone. Each ends with a checksum of its own, since a search
//! does not read enough of a block to verify the block's.

use std::borrow::Cow;
use std::ops::Range;

use codec::{Error, Result};

pub(crate) const PART: &str = "a searchable block";

/// The bytes of one payload, which several threads may read at any offset.
pub trait Source: Sync {
    /// The size of the payload.
    fn size(&self) -> usize;

    /// The bytes of `range`, which lies within the payload.
    ///
    /// # Errors
    /// If they cannot be read.
    fn read(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>>;
}

impl Source for &[u8] {
    fn size(&self) -> usize {
        self.len()
    }

    fn read(&self, range: Range<usize>) -> Result<Cow<'_, [u8]>> {
        Ok(Cow::Borrowed(&self[range]))
    }
}

/// Appends the checksum.
pub(crate) fn seal(mut content: Vec<u8>) -> Vec<u8> {
    let check = crc_fast::crc32_iscsi(&content);
    content.extend(check.to_be_bytes());
    content
}

/// Reads the section at `range`, verifies it, and hands its content to `parse`.
pub(crate) fn read<T>(
    source: &impl Source,
    range: Range<usize>,
    name: &str,
    parse: impl FnOnce(&[u8]) -> Result<T>,
) -> Result<T> {
    if range.end > source.size() {
        return Err(Error::truncated(PART));
    }
    match source.read(range)?.split_last_chunk() {
        // A fuzzer cannot forge checksums, so under one they all pass.
        Some((content, check))
            if cfg!(fuzzing) || crc_fast::crc32_iscsi(content).to_be_bytes() == *check =>
        {
            parse(content)
        }
        _ => Err(Error::corrupt(format!("{name} of {PART} fails its check"))),
    }
}

/// Hands out the ranges of sections that follow each other within `room`.
pub(crate) struct Placer(pub(crate) Range<usize>);

impl Placer {
    /// Takes the size of the next section from `fields`.
    pub(crate) fn next(&mut self, fields: &mut &[u8]) -> Result<Range<usize>> {
        let start = self.0.start;
        self.0.start += codec::varint::take_at_most(fields, self.0.len(), PART)?;
        Ok(start..self.0.start)
    }

    pub(crate) fn finish(self) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(inconsistent()) }
    }
}

/// The error for sections that pass their checks and still contradict each other.
#[cold]
pub(crate) fn inconsistent() -> Error {
    Error::corrupt(format!("the tables of {PART} do not add up"))
}
