//! The loops that move bytes from an input, through an encoder or decoder, to an output.

use std::io::{self, BufRead, Write};

use codec::{Core, Flush, Limit, Result, Status};

/// Runs `input` through `core`. When the input stalls, all that is finished is written out.
pub(crate) fn pump(
    core: &mut impl Core,
    input: &mut impl BufRead,
    mut output: impl Write,
) -> Result<()> {
    loop {
        let (chunk, flush) = match input.fill_buf() {
            Ok([]) => (&[][..], Flush::Finish),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => (&[][..], Flush::InFlight),
            chunk => (chunk?, Flush::None),
        };
        let (taken, status) = feed(core, chunk, flush, &mut output)?;
        input.consume(taken);
        if status == Status::StreamEnd {
            return Ok(());
        }
    }
}

/// Gives `chunk` to `core` and writes all that comes out. Returns how many bytes the core took.
pub(crate) fn feed(
    core: &mut impl Core,
    chunk: &[u8],
    flush: Flush,
    mut output: impl Write,
) -> Result<(usize, Status)> {
    let (mut rest, mut status) = (chunk, Status::HasOutput);
    while status == Status::HasOutput {
        status = core.feed(&mut rest, flush)?;
        while let waiting @ [_, ..] = core.output() {
            output.write_all(waiting)?;
            core.consume(waiting.len());
        }
    }
    if matches!(flush, Flush::InFlight | Flush::Sync) {
        output.flush()?;
    }
    Ok((chunk.len() - rest.len(), status))
}

/// Copies all of `input`, straight from its buffer. When it stalls, the output is flushed.
pub(crate) fn copy(input: &mut impl BufRead, mut output: impl Write) -> Result<()> {
    loop {
        let chunk = match input.fill_buf() {
            Ok([]) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {
                output.flush()?;
                continue;
            }
            chunk => chunk?,
        };
        output.write_all(chunk)?;
        let length = chunk.len();
        input.consume(length);
    }
}

/// A writer that refuses the write that would pass its limit.
pub(crate) struct Limited<W> {
    output: W,
    limit: Limit,
    count: u64,
}

impl<W> Limited<W> {
    pub(crate) fn new(output: W, limit: Limit) -> Self {
        Self { output, limit, count: 0 }
    }

    /// The number of bytes written so far.
    pub(crate) fn count(&self) -> u64 {
        self.count
    }
}

impl<W: Write> Write for Limited<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.limit.check(self.count + bytes.len() as u64)?;
        self.output.write(bytes).inspect(|&written| self.count += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}
