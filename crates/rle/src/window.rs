//! Input that can be read a word at a time and a whole run ahead, and output that can be written
//! past its end. Both spare the byte schemes a check for each byte.

use std::io::{BufRead, Write};

use codec::for_each_chunk;

use crate::{Limit, Result};

/// Room for a word of literals, the longest run, and a word beyond it.
pub(crate) const MARGIN: usize = 320;

/// A stretch of the input.
pub(crate) struct Window<'a> {
    /// The bytes up to `end`, and at least [`MARGIN`] more. Past the input's end these are
    /// filler, which starts no run and continues none.
    pub bytes: &'a [u8],
    /// Work that starts before this belongs to this window.
    pub end: usize,
    /// The number of `bytes` that are input.
    pub real: usize,
    /// The offset of `bytes` in the input.
    pub offset: u64,
}

/// Slides a window over `input`. `visit` returns where it stopped, from `end` to `real`.
pub(crate) fn slide(
    input: &mut dyn BufRead,
    mut visit: impl FnMut(Window) -> Result<usize>,
) -> Result<()> {
    let (mut bytes, mut offset) = (Vec::new(), 0);
    for_each_chunk(input, |chunk| {
        bytes.extend_from_slice(chunk);
        if let Some(end) = bytes.len().checked_sub(MARGIN) {
            let used = visit(Window { bytes: &bytes, end, real: bytes.len(), offset })?;
            bytes.drain(..used);
            offset += used as u64;
        }
        Ok(())
    })?;
    let end = bytes.len();
    let filler = if bytes.last() == Some(&1) { [2, 1] } else { [1, 2] };
    bytes.extend(filler.iter().cycle().take(MARGIN));
    visit(Window { bytes: &bytes, end, real: end, offset }).map(drop)
}

/// A buffer in front of the output.
pub(crate) struct Outbox<'a> {
    /// [`MARGIN`] bytes may be written at any place below [`Self::FULL`].
    pub bytes: Box<[u8; Outbox::FULL + MARGIN]>,
    sent: u64,
    output: &'a mut dyn Write,
    limit: Limit,
}

impl<'a> Outbox<'a> {
    pub const FULL: usize = 64 << 10;

    pub fn new(output: &'a mut dyn Write, limit: Limit) -> Self {
        Self { bytes: Box::new([0; _]), sent: 0, output, limit }
    }

    /// Passes on the first `length` bytes.
    pub fn send(&mut self, length: usize) -> Result<()> {
        self.sent += length as u64;
        self.limit.check(self.sent)?;
        Ok(self.output.write_all(&self.bytes[..length])?)
    }
}
