//! Pads the input and the output, so that a step may read and write a whole run past their ends.
//! This saves the byte schemes a bounds check for each byte.

use std::io::{BufRead, Write};

use codec::for_each_chunk;

use crate::{Limit, Result};

/// Room for a word of literals, the longest run, and a word beyond it.
const MARGIN: usize = 320;
const BUFFER: usize = 64 << 10;

/// The next [`MARGIN`] bytes of the input.
pub(crate) struct Lookahead<'a> {
    /// Past the input's end these are filler, which starts no run of equal bytes or of zeros, and
    /// continues none.
    pub bytes: &'a [u8],
    /// How many of the bytes are real input. It may exceed the margin.
    pub real: usize,
    /// Their offset in the input.
    pub offset: u64,
}

/// How far one step advanced. Any filler that the step read, it also copied to the output.
pub(crate) struct Progress {
    pub read: usize,
    pub written: usize,
}

/// Calls `step` with the bytes ahead and [`MARGIN`] bytes of room, until all of `input` is read.
pub(crate) fn transcribe(
    input: &mut dyn BufRead,
    output: &mut dyn Write,
    limit: Limit,
    mut step: impl FnMut(Lookahead, &mut [u8]) -> Result<Progress>,
) -> Result<()> {
    let (mut buffer, mut offset, mut sent) = (vec![0; BUFFER + MARGIN], 0, 0);
    let mut pass = |bytes: &[u8], real: usize| -> Result<usize> {
        let (buffer, end, mut read) = (&mut buffer[..], bytes.len().saturating_sub(MARGIN), 0);
        while read < end {
            let mut written = 0;
            while read < end && written < BUFFER {
                let (bytes, offset) = (&bytes[read..][..MARGIN], offset + read as u64);
                let ahead = Lookahead { bytes, real: real - read, offset };
                let progress = step(ahead, &mut buffer[written..][..MARGIN])?;
                (read, written) = (read + progress.read, written + progress.written);
            }
            written -= read.saturating_sub(real);
            sent += written as u64;
            limit.check(sent)?;
            output.write_all(&buffer[..written])?;
        }
        offset += read as u64;
        Ok(read)
    };
    let mut window = Vec::new();
    for_each_chunk(input, |chunk| {
        window.extend_from_slice(chunk);
        let read = pass(&window, window.len())?;
        window.drain(..read);
        Ok(())
    })?;
    let real = window.len();
    let filler = if window.last() == Some(&1) { [2, 1] } else { [1, 2] };
    window.extend(filler.iter().cycle().take(MARGIN));
    pass(&window, real).map(drop)
}
