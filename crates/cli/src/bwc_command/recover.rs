//! `--recover`: keeps what can be saved, and says what cannot.

use std::io::{self, Read, Write};
use std::ops::Range;

use codec::{Bound, ErrorKind, Limit, Result};
use frontend::Failure;
use serde::Serialize;

use super::arguments::Arguments;
use crate::shared::coders::Settings;
use crate::shared::destination::Destination;
use crate::shared::format::Format;
use crate::shared::names::claimed_format;
use crate::shared::outcome::{Disposal, FileFailure, Outcome, Summary};
use crate::shared::reports::json_line;
use crate::shared::source::Source;

/// More findings than this are only summed up, unless `-v` is given.
const MOST_LISTED: usize = 10;

/// The most that is read ahead to tell the format of a file that has lost its start.
const LONGEST_SAMPLE: u64 = 128 << 20;

/// What `--json` prints. Ranges exclude their end.
#[derive(Default, Serialize)]
pub(super) struct Report {
    file: String,
    saved_bytes: u64,
    /// Parts of the compressed file.
    mended: Vec<Range<u64>>,
    damaged: Vec<Range<u64>>,
    /// Parts of the original.
    lost: Vec<Loss>,
}

#[derive(Serialize)]
struct Loss {
    start: u64,
    /// `None` for a gap of unknown length.
    end: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cause: Option<String>,
}

/// `format` is only a guess if neither the name nor the first bytes of `source` state it.
pub(super) fn run(
    settings: &Settings,
    mut format: Format,
    source: &mut Source,
    output: impl Write,
) -> Result<Report> {
    let (file, mut sample) = (source.name(), Vec::new());
    if Format::of(source.head()?).or(source.path().and_then(claimed_format)).is_none() {
        source.take(LONGEST_SAMPLE.min(settings.memory() / 8)).read_to_end(&mut sample)?;
        format = format_of_blocks(settings, &sample).unwrap_or(format);
    }
    let report = salvage(settings, format, io::Cursor::new(sample).chain(source), output)?;
    Ok(Report { file, ..report })
}

/// A `.bwc` file may store a `.bz2` as it is, but not the other way round, so it is tried first.
fn format_of_blocks(settings: &Settings, sample: &[u8]) -> Option<Format> {
    let settings = Settings { limit: Limit::bytes(0), ..settings.clone() };
    [Format::Bwc, Format::Bz2].into_iter().find(|&format| {
        let outcome = salvage(&settings, format, sample, io::sink());
        outcome.is_err_and(|error| error.kind() == ErrorKind::LimitExceeded(Bound::Output))
    })
}

fn salvage(
    settings: &Settings,
    format: Format,
    input: impl Read,
    output: impl Write,
) -> Result<Report> {
    if format == Format::Bwc {
        let bwc::Recovery { saved, lost, damaged, mended, .. } =
            bwc::recover(input, output, &settings.bwc_decoding())?;
        let lost = lost.iter().map(|it| Loss { start: it.start, end: it.end, cause: None });
        let lost = lost.collect();
        return Ok(Report { saved_bytes: saved, mended, damaged, lost, ..Report::default() });
    }
    let recovery = bz2::recover(input, output, &settings.bz2_decoding())?;
    let mut report = Report { saved_bytes: recovery.saved, ..Report::default() };
    for bz2::Loss { input, output_offset, cause, .. } in recovery.lost {
        report.damaged.extend(Some(input).filter(|input| !input.is_empty()));
        report.lost.push(Loss { start: output_offset, end: None, cause: Some(cause.to_string()) });
    }
    Ok(report)
}

impl Report {
    /// Fails with bad data if there was any damage, though the output is kept.
    pub(super) fn conclude(
        self,
        arguments: &Arguments,
        source: &Source,
        destination: Destination,
        outcome: &mut Outcome,
    ) -> Result<(), FileFailure> {
        let count = self.mended.len() + self.damaged.len() + self.lost.len();
        let listed = if arguments.verbose || count <= MOST_LISTED { count } else { 0 };
        if arguments.json {
            outcome.report = Some(Summary::figures(json_line(&self), &destination));
        } else {
            self.findings().take(listed).for_each(|finding| outcome.note(finding));
        }
        if count > 0 && self.saved_bytes == 0 {
            return Err(Failure::bad_data("no intact block was found").into());
        }
        let mut verdict = Failure::bad_data(self.verdict(&destination));
        if listed < count && !arguments.json {
            verdict = verdict.with_hint(format_args!("-v lists all {count} findings"));
        }
        outcome.conclude(source, destination, Disposal::Keep)?;
        if count > 0 { Err(verdict.into()) } else { Ok(()) }
    }

    /// One line for each thing that is wrong.
    fn findings(&self) -> impl Iterator<Item = String> {
        let mended = self.mended.iter().map(|range| format!("mended compressed bytes {range:?}"));
        let damaged = self.damaged.iter();
        let damaged =
            damaged.map(|range| format!("compressed bytes {range:?} are damaged or out of place"));
        let lost = self.lost.iter().map(|Loss { start, end, cause }| match (end, cause) {
            (Some(end), _) => format!("lost original bytes {start}..{end} ({} bytes)", end - start),
            (None, None) => format!("a gap of unknown length at original byte {start}"),
            (None, Some(cause)) => {
                format!("a gap of unknown length at byte {start} of the output: {cause}")
            }
        });
        mended.chain(damaged).chain(lost)
    }

    fn verdict(&self, destination: &Destination) -> String {
        let saved = match self.saved_bytes {
            saved if destination.makes_file() || destination.is_stream() => {
                format!("saved {saved} bytes")
            }
            saved => format!("{saved} bytes can be saved"),
        };
        let lengths = Vec::from_iter(self.lost.iter().filter_map(|it| Some(it.end? - it.start)));
        let known = format!(
            "{} bytes in {}",
            lengths.iter().fold(0u64, |sum, &it| sum.saturating_add(it)),
            counted(lengths.len(), "place")
        );
        let unknown =
            format!("{} of unknown length", counted(self.lost.len() - lengths.len(), "gap"));
        match lengths.len() {
            _ if self.lost.is_empty() => format!("damaged; {saved}, which is all of the content"),
            0 => format!("damaged; {saved}, with {unknown}"),
            count if count == self.lost.len() => format!("damaged; {saved}; lost {known}"),
            _ => format!("damaged; {saved}; lost {known}, and {unknown}"),
        }
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
