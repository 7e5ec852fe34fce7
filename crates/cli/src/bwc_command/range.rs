//! `--range`: decodes a part of the content, counted from its start or from its end.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};

use bwc::{Limit, SeekableDecoder};
use codec::{Bound, Error, ErrorKind, Result, parse_size};

use crate::shared::coders::{Coders, Settings};
use crate::shared::destination::Destination;
use crate::shared::format::Format;
use crate::shared::progress::Progress;
use crate::shared::pump::{Limited, copy};
use crate::shared::source::Source;

/// The value of `--range`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    start: Start,
    /// `None` means up to the end.
    length: Option<u64>,
}

#[derive(Clone, Copy, Debug)]
enum Start {
    At(u64),
    BeforeEnd(u64),
}

impl Span {
    pub(super) fn parse(text: &str) -> Result<Self> {
        let invalid = || Error::invalid_option("write it as START:LENGTH, such as 10M:4k or -2k:");
        let (start, length) = text.split_once(':').ok_or_else(invalid)?;
        let start = match start.strip_prefix('-') {
            Some(distance) => Start::BeforeEnd(parse_size(distance)?),
            None => Start::At(parse_size(start)?),
        };
        Ok(Self { start, length: (!length.is_empty()).then(|| parse_size(length)).transpose()? })
    }
}

/// Writes `span` of the content of `source`. Gives a warning if the content ends before the span.
pub(super) fn copy_span(
    coders: &Coders,
    format: Format,
    Span { start, length }: Span,
    source: &mut Source,
    destination: &mut Destination,
    progress: &Progress,
) -> Result<Option<String>> {
    let (settings, most) = (coders.settings(), length.unwrap_or(u64::MAX));
    let mut output = progress.towards(length).wrap_write(&mut *destination);
    if let Some(mut file) = indexed(settings, format, source)? {
        let start = match start {
            Start::At(start) => start,
            Start::BeforeEnd(distance) => file.summary().original.saturating_sub(distance),
        };
        file.copy_range(start..start.saturating_add(most), &mut output)?;
    } else {
        let mut output = Limited::new(output, settings.limit);
        match start {
            Start::At(start) => {
                copy(&mut streamed_from(start, settings, format, source)?.take(most), output)?;
            }
            Start::BeforeEnd(distance) => {
                let mut tail = Tail::new(distance, settings.memory());
                let decoded = copy(&mut streamed_from(0, settings, format, source)?, &mut tail);
                // A log that is still being written has no end yet, and its last lines are wanted.
                if decoded.as_ref().map_or_else(|e| e.kind() == ErrorKind::Truncated, |()| true) {
                    copy(&mut tail.bytes.take(most), &mut output)?;
                }
                decoded?;
            }
        }
    }
    let count = destination.count();
    let is_short = length.is_some_and(|length| count < length);
    Ok(is_short.then(|| format!("the range runs past the end, and holds only {count} bytes")))
}

/// A decoder that finds blocks through the index, if `source` is a file that allows it.
fn indexed(
    settings: &Settings,
    format: Format,
    source: &mut Source,
) -> Result<Option<SeekableDecoder<std::fs::File>>> {
    let (Format::Bwc, Some(file)) = (format, source.seekable()?) else { return Ok(None) };
    SeekableDecoder::up_to_fault(file.try_clone()?, &settings.bwc_decoding()).map(Some)
}

/// The content from byte `start` on, without seeking. The output limit is left to the caller.
fn streamed_from<'a>(
    start: u64,
    settings: &Settings,
    format: Format,
    source: &'a mut Source,
) -> Result<Box<dyn BufRead + 'a>> {
    source.notice_stalls();
    if format == Format::Bwc {
        let options = settings.bwc_decoding().limit(Limit::NONE);
        return Ok(Box::new(bwc::Decoder::starting_at(source, start, &options)));
    }
    let options = settings.bz2_decoding().limit(Limit::NONE);
    let mut decoder = bz2::Decoder::with_options(source, &options);
    copy(&mut decoder.by_ref().take(start), io::sink())?;
    Ok(Box::new(decoder))
}

/// A writer that keeps only the last bytes written to it.
struct Tail {
    bytes: VecDeque<u8>,
    length: usize,
    memory: u64,
}

impl Tail {
    fn new(length: u64, memory: u64) -> Self {
        Self { bytes: VecDeque::new(), length: length.try_into().unwrap_or(usize::MAX), memory }
    }
}

impl Write for Tail {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let new = &bytes[bytes.len().saturating_sub(self.length)..];
        self.bytes.drain(..(self.bytes.len() + new.len()).saturating_sub(self.length));
        if (self.bytes.len() + new.len()) as u64 > self.memory {
            let cause = "the range is too long to keep in memory until the stream ends";
            return Err(Error::new(ErrorKind::LimitExceeded(Bound::Memory), cause).into());
        }
        self.bytes.extend(new);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
