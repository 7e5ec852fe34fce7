//! `--recover`: keeps what can be saved, and says what cannot.

use std::io::{Read, Write};

use filter::{Failure, Output};

use super::NAME;
use super::arguments::Arguments;
use crate::shared::format::Format;
use crate::shared::progress::Progress;
use crate::shared::say;
use crate::shared::source::Source;
use crate::shared::transfer::{watched, writer};

struct Report {
    saved: u64,
    /// One line for each thing that is wrong.
    findings: Vec<String>,
}

/// Fails with bad data if there was any damage, though the output is kept.
pub(super) fn run(
    arguments: &Arguments,
    format: Format,
    mut source: Source,
    mut output: Option<Output>,
    progress: Progress,
) -> Result<(), Failure> {
    let (input, writer) = (watched(&mut source, &progress), writer(&mut output));
    let Report { saved, findings } = match format {
        Format::Bwc => recover_bwc(arguments, input, writer)?,
        Format::Bz2 => recover_bz2(arguments, input, writer)?,
    };
    drop(progress);
    for finding in &findings {
        say(format_args!("{NAME}: {}: {finding}", source.name()));
    }
    if saved == 0 && !findings.is_empty() {
        return Err(Failure::bad_data("no intact block was found"));
    }
    let verdict = match output.map(Output::commit).transpose()? {
        Some(()) => format!("damaged; saved {saved} bytes, leaving out what is lost"),
        None => format!("damaged; {saved} bytes can be saved"),
    };
    if findings.is_empty() { Ok(()) } else { Err(Failure::bad_data(verdict)) }
}

fn recover_bwc(
    arguments: &Arguments,
    input: impl Read,
    output: impl Write,
) -> codec::Result<Report> {
    let recovery = bwc::recover(input, output, &arguments.bwc_decode_options())?;
    let damage = recovery.damaged.iter().map(|range| {
        format!("compressed bytes {}..{} are damaged or out of place", range.start, range.end)
    });
    let losses = recovery.lost.iter().map(|&bwc::Loss { start, end, .. }| match end {
        Some(end) => format!("lost original bytes {start}..{end} ({} bytes)", end - start),
        None => format!("the end is missing: lost any original bytes from {start} on"),
    });
    Ok(Report { saved: recovery.saved, findings: damage.chain(losses).collect() })
}

fn recover_bz2(
    arguments: &Arguments,
    input: impl Read,
    output: impl Write,
) -> codec::Result<Report> {
    let recovery = bz2::recover(input, output, &arguments.bz2_decode_options()?)?;
    let findings = recovery.lost.iter().map(|bz2::Loss { input, output_offset, cause, .. }| {
        format!("lost compressed bytes {input:?}, at byte {output_offset} of the output: {cause}")
    });
    Ok(Report { saved: recovery.saved, findings: findings.collect() })
}
