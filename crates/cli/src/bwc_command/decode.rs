//! Decoding all of a file or a range of it, in whichever format it is.

use std::io::Write;

use bwc::SeekableDecoder;
use codec::{Bound, ErrorKind};
use frontend::Failure;

use super::arguments::{Action, Arguments};
use super::{advice, range};
use crate::shared::coders::{Coders, Settings};
use crate::shared::destination::Destination;
use crate::shared::format::{self, Format};
use crate::shared::names::claimed_format;
use crate::shared::progress::Progress;
use crate::shared::pump::{Limited, copy};
use crate::shared::source::Source;

/// The format of `source`, or `None` if it has none and `-dcf` asks for a plain copy.
pub(super) fn recognise(
    arguments: &Arguments,
    settings: &Settings,
    source: &mut Source,
) -> Result<Option<Format>, Failure> {
    if source.is_terminal() && !arguments.force {
        let cause = "compressed data is not read from a terminal";
        return Err(Failure::usage(cause).with_hint("name a file, use -f, or see bwc --help"));
    }
    let claimed = source.path().and_then(claimed_format);
    let to_stdout = arguments.stdout || (source.path().is_none() && arguments.output.is_none());
    let is_plain_decode = arguments.action() == Action::Decompress && arguments.range.is_none();
    let head = &source.head()?.to_vec()[..];
    if arguments.force && to_stdout && is_plain_decode && !arguments.recover {
        return Ok(Format::of_uncut(head));
    }
    match Format::of(head) {
        Some(format) => Ok(Some(format)),
        // The damage may be in the magic number.
        None if arguments.recover && format::identify(head).is_none() => {
            Ok(Some(claimed.unwrap_or(arguments.format)))
        }
        None if format::identify(head).is_none() && advice::has_parity(source) => {
            let error = codec::Error::corrupt("the start of the file is damaged");
            Err(diagnose(arguments, settings, source, head, error))
        }
        None => Err(format::refusal(head, ".bwc or .bz2")),
    }
}

/// Gives a warning if the output does not stand for all of the input.
pub(super) fn run(
    arguments: &Arguments,
    format: Option<Format>,
    coders: &mut Coders,
    source: &mut Source,
    output: &mut Destination,
    progress: &Progress,
) -> codec::Result<Option<String>> {
    match (format, arguments.range) {
        (None, _) => {
            source.watch(progress);
            source.notice_stalls();
            copy(source, Limited::new(output, coders.settings().limit)).map(|()| None)
        }
        (Some(format), Some(span)) => {
            range::copy_span(coders, format, span, source, output, progress)
        }
        (Some(Format::Bwc), None) => whole_bwc(coders, source, output, progress).map(|()| None),
        (Some(Format::Bz2), None) => {
            source.watch(progress);
            Ok(coders.decode_bz2(source, output)?.map(|trailer| trailer.warning()))
        }
    }
}

/// The failure for `error`, met in the compressed data of `source`, which starts with `head`.
pub(super) fn diagnose(
    arguments: &Arguments,
    settings: &Settings,
    source: &Source,
    head: &[u8],
    error: codec::Error,
) -> Failure {
    let is_version = error.offset() == Some(bwc::MAGIC.len() as u64);
    match error.kind() {
        ErrorKind::Truncated | ErrorKind::Corrupt => {}
        // No checksum covers the version byte, so an unknown version may only be damage.
        ErrorKind::Unsupported if is_version && advice::has_parity(source) => {}
        _ => return with_advice(arguments, error),
    }
    let advice = advice::for_damage(settings, source, head, &error);
    Failure::from(error).with_hint(advice)
}

pub(super) fn with_advice(arguments: &Arguments, error: codec::Error) -> Failure {
    let advice = match error.kind() {
        ErrorKind::LimitExceeded(Bound::Memory) if arguments.is_capped() => {
            "that is all that ulimit or the container leaves this process; --memory overrides it"
        }
        ErrorKind::LimitExceeded(Bound::Memory) => "raise the limit with --memory",
        _ => return error.into(),
    };
    Failure::from(error).with_hint(advice)
}

fn whole_bwc(
    coders: &mut Coders,
    source: &mut Source,
    output: impl Write,
    progress: &Progress,
) -> codec::Result<()> {
    if !progress.is_shown() {
        return coders.decode_bwc(source, output);
    }
    let mut total = None;
    if let Some(file) = source.seekable()? {
        // A broken index is for the decoder to report, once it gets there.
        total = SeekableDecoder::new(file).ok().map(|file| file.summary().original);
        source.rewind()?;
    }
    coders.decode_bwc(source, progress.towards(total).wrap_write(output))
}
