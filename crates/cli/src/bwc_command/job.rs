//! One file's way from its source to its output: where that is, and what may be removed after.

use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Instant;

use bwc::Timings;
use filter::{Failure, Output, Target};

use super::arguments::{Action, Arguments};
use super::measure::Measurement;
use super::{NAME, decode, recover};
use crate::shared::format::Format;
use crate::shared::names::{claimed_format, compressed_name, original_name};
use crate::shared::progress::Progress;
use crate::shared::say;
use crate::shared::sizes::Sizes;
use crate::shared::source::Source;
use crate::shared::transfer::{Counted, encode_bz2, feed, watched, writer};

/// What coding a file has to tell.
#[derive(Default)]
pub(super) struct Remarks {
    pub(super) timings: Timings,
    /// The output does not stand for all of the input, and this says why.
    pub(super) warning: Option<String>,
}

/// Compresses, decompresses or tests `path`, or standard input for `None`.
pub(super) fn run(arguments: &Arguments, path: Option<&Path>) -> Result<(), Failure> {
    // Checked before opening, which on a named pipe would wait for a writer.
    let is_special = |path: &Path| path.metadata().is_ok_and(|found| !found.is_file());
    if derives_name(arguments) && path.is_some_and(is_special) {
        return Err(Failure::usage("is not a regular file; name the output with -o, or use -c"));
    }
    let (started, action) = (Instant::now(), arguments.action());
    let mut source = Source::open(path)?;
    let format = match action {
        Action::Compress => Some(arguments.format),
        _ => decode::recognise(arguments, &mut source)?,
    };
    let mut output = open_output(arguments, &source)?;
    let progress = progress(arguments, &source, output.as_ref());
    if let (true, Some(format)) = (arguments.recover, format) {
        return recover::run(arguments, format, source, output, progress);
    }

    let mut written = Counted::new(writer(&mut output));
    let remarks = match action {
        Action::Compress => compress(arguments, &mut source, &mut written, &progress)?,
        _ => decode::run(arguments, format, &mut source, &mut written, &progress)?,
    };
    let (name, read, written) = (source.name(), source.bytes_read(), { written }.count);
    drop(progress);

    let is_streamed = output.as_ref().is_some_and(|output| !output.makes_file());
    conclude(arguments, source, output, remarks.warning)?;
    let sizes = match action {
        Action::Compress => Sizes { original: read, compressed: written },
        _ => Sizes { original: written, compressed: read },
    };
    if arguments.measure {
        let measurement = Measurement::new(arguments, name, sizes, started, &remarks.timings);
        // Standard output may be carrying the data.
        let mut stream: Box<dyn Write> =
            if is_streamed { Box::new(io::stderr()) } else { Box::new(io::stdout()) };
        measurement.print(arguments, &mut stream)?;
    } else if arguments.verbose {
        match (action, &arguments.range) {
            (Action::Test, _) => say(format_args!("{name}: OK, {written} bytes")),
            (_, Some(_)) => say(format_args!("{name}: {written} bytes")),
            _ => say(format_args!("{name}: {sizes}")),
        }
    }
    Ok(())
}

/// Whether a named input gives its name to the output. A range does not: it is not that file.
fn derives_name(arguments: &Arguments) -> bool {
    let is_directed = arguments.stdout || arguments.output.is_some() || arguments.range.is_some();
    !is_directed && arguments.action() != Action::Test
}

fn open_output(arguments: &Arguments, source: &Source) -> Result<Option<Output>, Failure> {
    let action = arguments.action();
    let target = match source.path() {
        _ if action == Action::Test => return Ok(None),
        Some(path) if derives_name(arguments) => derived_target(arguments, path)?,
        _ => Target::given(arguments.output.as_deref()),
    };
    let output = source.open_output(&target, arguments.existing())?;
    if action == Action::Compress && output.file().is_terminal() && !arguments.force {
        let cause = "compressed data is not written to a terminal";
        return Err(Failure::usage(cause).with_hint("redirect it, use -f, or see bwc --help"));
    }
    Ok(Some(output))
}

fn derived_target(arguments: &Arguments, path: &Path) -> Result<Target, Failure> {
    let name = if arguments.action() != Action::Compress {
        original_name(path).ok_or("has no suffix such as .bwc; name the output with -o, or use -c")
    } else if claimed_format(path) == Some(arguments.format) && !arguments.force {
        Err("already has the suffix of a compressed file; -d decompresses it, -f compresses again")
    } else {
        Ok(compressed_name(path, arguments.format))
    };
    name.map(Target::Derived).map_err(Failure::usage)
}

fn progress(arguments: &Arguments, source: &Source, output: Option<&Output>) -> Progress {
    // Decoded bytes that go down a pipe tend to end up on the terminal, under the bar.
    let is_discarded = || !output.is_some_and(|output| may_reach_terminal(output.file()));
    let has_room = arguments.action() == Action::Compress || is_discarded();
    if has_room && !arguments.quiet && !source.is_terminal() {
        Progress::new(&source.name())
    } else {
        Progress::hidden()
    }
}

fn may_reach_terminal(file: &std::fs::File) -> bool {
    // A pipe is what cannot seek.
    file.is_terminal() || io::Seek::stream_position(&mut { file }).is_err()
}

fn compress(
    arguments: &Arguments,
    source: &mut Source,
    output: impl Write,
    progress: &Progress,
) -> codec::Result<Remarks> {
    if arguments.format == Format::Bz2 {
        encode_bz2(watched(source, progress), output, &arguments.bz2_options()?)?;
        return Ok(Remarks::default());
    }
    let mut encoder = bwc::Encoder::new(output, &arguments.bwc_options()?);
    // Reading runs whole blocks ahead of the work, so the bar follows the encoder.
    let bar = progress.towards(source.size());
    encoder.on_progress(move |done| bar.set_position(done));
    feed(source, &mut encoder)?;
    encoder.flush()?;
    let timings = encoder.timings().clone();
    encoder.finish()?;
    Ok(Remarks { timings, warning: None })
}

/// Commits the output, and removes the input if that was asked for and loses nothing.
fn conclude(
    arguments: &Arguments,
    source: Source,
    output: Option<Output>,
    warning: Option<String>,
) -> Result<(), Failure> {
    let name = source.name();
    let warn = |warning: &str| {
        if !arguments.quiet {
            say(format_args!("{NAME}: {name}: {warning}"));
        }
    };
    if let Some(warning) = &warning {
        warn(warning);
    }
    let Some(output) = output else { return Ok(()) };
    if arguments.rm && source.path().is_some() {
        if output.makes_file() && source.size().is_some() && warning.is_none() {
            return source.replace_by(output);
        }
        warn("kept in spite of --rm, which only removes a file that another file replaces in full");
    }
    Ok(output.commit()?)
}
