//! Moves bytes between a source, a coder and an output.

use std::io::{self, BufRead, BufReader, Read, Write};

use codec::Result;
use filter::Output;

use super::progress::Progress;
use super::source::Source;

/// A writer that counts.
pub(crate) struct Counted<W> {
    writer: W,
    pub(crate) count: u64,
}

impl<W: Write> Counted<W> {
    pub(crate) fn new(writer: W) -> Self {
        Self { writer, count: 0 }
    }
}

impl<W: Write> Write for Counted<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).inspect(|&written| self.count += written as u64)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Where to write, when there may be no output.
pub(crate) fn writer(output: &mut Option<Output>) -> Box<dyn Write + '_> {
    match output {
        Some(output) => Box::new(output),
        None => Box::new(io::sink()),
    }
}

/// Copies all of a decoder's output, a block at a time and straight from its buffer.
pub(crate) fn drain(decoder: &mut impl BufRead, mut output: impl Write) -> Result<()> {
    loop {
        let block = match decoder.fill_buf() {
            Ok([]) => return Ok(()),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            block => block?,
        };
        output.write_all(block)?;
        let length = block.len();
        decoder.consume(length);
    }
}

/// Copies all of an unbuffered `input`.
pub(crate) fn feed(input: impl Read, output: impl Write) -> Result<()> {
    drain(&mut BufReader::with_capacity(128 << 10, input), output)
}

/// `source`, moving `progress` on as it is read.
pub(crate) fn watched<'a>(source: &'a mut Source, progress: &Progress) -> impl Read + use<'a> {
    progress.towards(source.size()).wrap_read(source)
}

pub(crate) fn encode_bz2(
    input: impl Read,
    output: impl Write,
    options: &bz2::Options,
) -> Result<()> {
    let mut encoder = bz2::Encoder::new(output, options);
    feed(input, &mut encoder)?;
    encoder.finish().map(drop)
}

/// Gives a warning if bytes that are not bzip2 data follow the last stream.
pub(crate) fn decode_bz2(
    input: impl Read,
    output: impl Write,
    options: &bz2::DecodeOptions,
) -> Result<Option<String>> {
    let mut decoder = bz2::Decoder::with_options(input, options);
    drain(&mut decoder, output)?;
    let warning = |offset| format!("trailing garbage from byte {offset} on is ignored");
    Ok(decoder.trailing_garbage().map(warning))
}
