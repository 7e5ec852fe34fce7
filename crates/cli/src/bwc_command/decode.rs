//! Decoding all of a file or a range of it, in whichever format it is.

use std::io::{self, Read, Write};
use std::ops::Range;

use bwc::{Limit, SeekableDecoder};
use codec::{ErrorKind, Sink};
use filter::Failure;

use super::arguments::{Action, Arguments};
use super::job::Remarks;
use crate::shared::format::{self, Format};
use crate::shared::names::claimed_format;
use crate::shared::progress::Progress;
use crate::shared::source::Source;
use crate::shared::transfer::{Counted, decode_bz2, drain, watched};

/// The format of `source`, or `None` if it has none and `-dcf` asks for a plain copy.
pub(super) fn recognise(
    arguments: &Arguments,
    source: &mut Source,
) -> Result<Option<Format>, Failure> {
    if source.is_terminal() && !arguments.force {
        let cause = "compressed data is not read from a terminal";
        return Err(Failure::usage(cause).with_hint("name a file, use -f, or see bwc --help"));
    }
    let claimed = source.path().and_then(claimed_format);
    let to_stdout = arguments.stdout || (source.path().is_none() && arguments.output.is_none());
    let is_plain_decode = arguments.action() == Action::Decompress && arguments.range.is_none();
    let head = source.head()?;
    match Format::of(head) {
        Some(format) => Ok(Some(format)),
        // The damage may be in the magic number.
        None if arguments.recover && format::identify(head).is_none() => {
            Ok(Some(claimed.unwrap_or(arguments.format)))
        }
        None if arguments.force && to_stdout && is_plain_decode && !arguments.recover => Ok(None),
        None => Err(format::refusal(head, ".bwc or .bz2")),
    }
}

pub(super) fn run(
    arguments: &Arguments,
    format: Option<Format>,
    source: &mut Source,
    output: impl Write,
    progress: &Progress,
) -> Result<Remarks, Failure> {
    let warning = match (format, arguments.range.clone()) {
        (None, _) => {
            copy_within(arguments.limit(), watched(source, progress), output).map(|()| None)
        }
        (Some(format), Some(range)) => part(arguments, format, range, source, output, progress),
        (Some(Format::Bwc), None) => whole_bwc(arguments, source, output, progress).map(|()| None),
        (Some(Format::Bz2), None) => {
            decode_bz2(watched(source, progress), output, &arguments.bz2_decode_options()?)
        }
    };
    Ok(Remarks { warning: warning.map_err(with_advice)?, ..Remarks::default() })
}

pub(super) fn with_advice(error: codec::Error) -> Failure {
    match error.kind() {
        ErrorKind::Truncated | ErrorKind::Corrupt => {
            Failure::from(error).with_hint("bwc -d --recover saves what is intact")
        }
        _ => error.into(),
    }
}

fn whole_bwc(
    arguments: &Arguments,
    source: &mut Source,
    output: impl Write,
    progress: &Progress,
) -> codec::Result<()> {
    let mut total = None;
    if progress.is_shown()
        && let Some(file) = source.seekable()?
    {
        // A broken index is for the decoder to report, once it gets there.
        total = SeekableDecoder::new(file).ok().map(|file| file.summary().original);
        source.rewind()?;
    }
    let mut decoder = bwc::Decoder::with_options(source, &arguments.bwc_decode_options());
    drain(&mut decoder, progress.towards(total).wrap_write(output))
}

/// Gives a warning if the content ends before the range does.
fn part(
    arguments: &Arguments,
    format: Format,
    range: Range<u64>,
    source: &mut Source,
    output: impl Write,
    progress: &Progress,
) -> codec::Result<Option<String>> {
    let length = (range.end < u64::MAX).then_some(range.end - range.start);
    let mut output = Counted::new(progress.towards(length).wrap_write(output));
    if let (Format::Bwc, Some(file)) = (format, source.seekable()?) {
        let mut decoder = SeekableDecoder::with_options(file, &arguments.bwc_decode_options())?;
        decoder.copy_range(range, &mut output)?;
    } else {
        let decoder = streamed_from(range.start, arguments, format, source)?;
        copy_within(arguments.limit(), decoder.take(range.end - range.start), &mut output)?;
    }
    let count = output.count;
    let is_short = length.is_some_and(|length| count < length);
    Ok(is_short.then(|| format!("the range runs past the end, and holds only {count} bytes")))
}

/// The content from byte `start` on, without seeking. The output limit is left to the caller.
fn streamed_from<'a>(
    start: u64,
    arguments: &Arguments,
    format: Format,
    source: &'a mut Source,
) -> codec::Result<Box<dyn Read + 'a>> {
    if format == Format::Bwc {
        let options = arguments.bwc_decode_options().limit(Limit::NONE);
        return Ok(Box::new(bwc::Decoder::starting_at(source, start, &options)));
    }
    let options = arguments.bz2_decode_options()?.limit(Limit::NONE);
    let mut decoder = bz2::Decoder::with_options(source, &options);
    drain(&mut decoder.by_ref().take(start), io::sink())?;
    Ok(Box::new(decoder))
}

fn copy_within(limit: Limit, input: impl Read, mut output: impl Write) -> codec::Result<()> {
    let mut sink = Sink::new(&mut output, limit);
    codec::for_each_chunk(&mut io::BufReader::with_capacity(64 << 10, input), |chunk| {
        sink.extend(chunk)
    })?;
    sink.finish()
}
