//! Processes one file: opens its output, runs the coder, and decides whether to remove the input.

use std::path::{Path, PathBuf};
use std::time::Instant;

use bwc::Timings;
use frontend::{Durability, Failure, printable};

use super::arguments::{Action, Arguments};
use super::convert::Packing;
use super::measure::Measurement;
use super::{advice, convert, decode, recover};
use crate::shared::batch::Command;
use crate::shared::coders::{Coders, Settings};
use crate::shared::destination::{Destination, Schedule};
use crate::shared::format::Format;
use crate::shared::live::Live;
use crate::shared::outcome::{Disposal, FileFailure, Outcome, Summary};
use crate::shared::progress::Progress;
use crate::shared::sizes::Sizes;
use crate::shared::source::Source;

/// Compressing, decompressing or testing, as `bwc` does it.
pub(super) struct Bwc {
    pub(super) name: &'static str,
    pub(super) arguments: Arguments,
    pub(super) settings: Settings,
}

/// What there is to report after a file has been coded.
#[derive(Default)]
struct Remarks {
    timings: Timings,
    /// Says why the output does not hold all of the input, if it does not.
    warning: Option<String>,
    /// The length of the content, if neither the input nor the output is the content itself.
    content_bytes: Option<u64>,
}

impl Command for Bwc {
    fn name(&self) -> &str {
        self.name
    }

    fn settings(&self) -> &Settings {
        &self.settings
    }

    fn durability(&self) -> Durability {
        self.arguments.storage.durability()
    }

    fn is_streaming(&self) -> bool {
        !self.arguments.derives_name() && self.arguments.action() != Action::Test
    }

    fn output_name(&self, input: &Path) -> Option<PathBuf> {
        self.arguments.output_name(input)
    }

    fn run(&self, path: Option<&Path>, coders: &mut Coders, schedule: Schedule) -> Outcome {
        let mut outcome = Outcome::new(path, self.arguments.quiet);
        outcome.failure = self.transfer(path, coders, schedule, &mut outcome).err();
        outcome
    }
}

impl Bwc {
    fn transfer(
        &self,
        path: Option<&Path>,
        coders: &mut Coders,
        schedule: Schedule,
        outcome: &mut Outcome,
    ) -> Result<(), FileFailure> {
        let (arguments, started) = (&self.arguments, Instant::now());
        // Checked before opening, which on a named pipe would wait for a writer.
        let is_special = |path: &Path| {
            path.metadata().is_ok_and(|found| !found.is_file()) || frontend::is_system_name(path)
        };
        if schedule == Schedule::Alone
            && self.arguments.derives_name()
            && path.is_some_and(is_special)
        {
            let cause = "is not a regular file; name the output with -o, or use -c";
            return Err(Failure::usage(cause).into());
        }
        let mut source = Source::open(path)?;
        let packing = arguments.convert.then(|| convert::recognise(&mut source)).transpose()?;
        let format = match arguments.action() {
            Action::Compress => Some(arguments.format),
            _ => decode::recognise(arguments, &self.settings, &mut source)?,
        };
        let reads_archive = arguments.action() != Action::Compress
            || arguments.added_parity(path).is_some()
            || matches!(packing, Some(Packing::Own(_)));
        let head = reads_archive.then(|| source.head().map(<[u8]>::to_vec)).transpose()?;
        let is_plain_compress = !reads_archive && packing.is_none();
        let hint = if is_plain_compress { convert::hint(&mut source)? } else { None };
        let mut destination = self.arguments.open_destination(&source, schedule)?;
        if arguments.rm {
            destination.expect_removal(self.durability());
        }
        let progress = self.progress(&source, &destination, schedule);
        let coded = match (format, packing) {
            (_, Some(packing)) => {
                source.watch(&progress);
                convert::run(arguments, packing, coders, &mut source, &mut destination)
                    .map(|bytes| Remarks { content_bytes: Some(bytes), ..Remarks::default() })
            }
            (Some(format), _) if arguments.recover => {
                source.watch(&progress);
                match recover::run(coders.settings(), format, &mut source, &mut destination) {
                    Ok(report) => return report.conclude(arguments, &source, destination, outcome),
                    Err(error) => Err(error),
                }
            }
            _ => self.code(format, coders, &mut source, &mut destination, &progress),
        };
        drop(progress);
        let remarks = match coded {
            Ok(remarks) => remarks,
            Err(error) => {
                coders.note_failure(&error);
                let stops = destination.is_broken_stream();
                if arguments.action() == Action::Decompress && advice::is_resumed_cut(&error) {
                    // All of the file's content was decoded, so the output is worth keeping.
                    outcome.conclude(&source, destination, Disposal::Keep)?;
                } else {
                    outcome.abandon(destination);
                }
                let failure = match head {
                    Some(head) => {
                        decode::diagnose(arguments, &self.settings, &source, &head, error)
                    }
                    None => decode::with_advice(arguments, error),
                };
                return Err(FileFailure::from(failure).stopping_if(stops));
            }
        };
        if convert::is_futile(arguments, &source, &destination) {
            let line = format!("{}: kept, since it would be no smaller", printable(&source.name()));
            outcome.summary = arguments.verbose.then_some(Summary::ToStandardError(line));
            return Ok(());
        }
        hint.into_iter().for_each(|hint| outcome.warn(hint));
        outcome.summary = self.summary(&source, &destination, started, &remarks);
        self.conclude(&source, destination, remarks.warning, outcome)
    }

    /// Finishes the output. The input is removed if the user asked for that and no data would be
    /// lost.
    fn conclude(
        &self,
        source: &Source,
        destination: Destination,
        warning: Option<String>,
        outcome: &mut Outcome,
    ) -> Result<(), FileFailure> {
        let arguments = &self.arguments;
        if self.arguments.is_in_place(source.path()) {
            return outcome.conclude(source, destination, Disposal::Replace);
        }
        let removes = arguments.rm && source.path().is_some() && arguments.action() != Action::Test;
        let is_replaced = destination.makes_file() && source.size().is_some();
        if removes && is_replaced && warning.is_none() {
            return outcome.conclude(source, destination, Disposal::Remove);
        }
        outcome.conclude(source, destination, Disposal::Keep)?;
        match warning {
            Some(warning) if removes => outcome.note(format!("kept, since {warning}")),
            Some(warning) => outcome.warn(warning),
            None if removes => outcome.warn(
                "kept in spite of --rm, which only removes a file that another file replaces",
            ),
            None => {}
        }
        Ok(())
    }

    fn code(
        &self,
        format: Option<Format>,
        coders: &mut Coders,
        source: &mut Source,
        output: &mut Destination,
        progress: &Progress,
    ) -> codec::Result<Remarks> {
        let mut remarks = Remarks::default();
        let is_live = source.size().is_none() && output.is_stream();
        let live = is_live.then(|| Live { flush_timeout: self.arguments.flush_timeout() });
        if self.arguments.action() != Action::Compress {
            remarks.warning =
                decode::run(&self.arguments, format, coders, source, output, progress)?;
        } else if let Some(percent) = self.arguments.added_parity(source.path()) {
            source.watch(progress);
            bwc::add_parity(source, output, percent)?;
        } else if format == Some(Format::Bz2) {
            source.watch(progress);
            coders.encode_bz2(source, output, live)?;
        } else {
            // Reading runs whole blocks ahead of the work, so the bar follows the encoder.
            let bar = progress.is_shown().then(|| progress.towards(source.size()));
            remarks.timings = coders.encode_bwc(source, output, bar, live)?;
        }
        Ok(remarks)
    }

    fn progress(&self, source: &Source, destination: &Destination, schedule: Schedule) -> Progress {
        let is_wanted =
            schedule == Schedule::Alone && !self.arguments.quiet && !source.is_terminal();
        // Decoded bytes on the terminal would end up under the bar.
        let has_room =
            || self.arguments.action() == Action::Compress || !destination.may_reach_terminal();
        if is_wanted && has_room() {
            Progress::new(&source.name(), source.size())
        } else {
            Progress::hidden()
        }
    }

    fn summary(
        &self,
        source: &Source,
        destination: &Destination,
        started: Instant,
        Remarks { timings, content_bytes, .. }: &Remarks,
    ) -> Option<Summary> {
        let arguments = &self.arguments;
        let (read, written) = (source.bytes_read(), destination.count());
        let sizes = match arguments.action() {
            Action::Compress => {
                Sizes { original: content_bytes.unwrap_or(read), compressed: written }
            }
            _ => Sizes { original: written, compressed: read },
        };
        if arguments.measure {
            let measurement = Measurement::new(arguments, source.name(), sizes, started, timings);
            return Some(Summary::figures(measurement.render(arguments), destination));
        }
        let name = arguments.verbose.then(|| printable(&source.name()))?;
        Some(Summary::ToStandardError(match (arguments.action(), &arguments.range) {
            (Action::Test, _) => format!("{name}: OK, {written} bytes"),
            (_, Some(_)) => format!("{name}: {written} bytes"),
            _ if arguments.added_parity(source.path()).is_some() => {
                format!("{name}: {read} bytes before, {written} with the new parity")
            }
            _ => format!("{name}: {sizes}"),
        }))
    }
}
