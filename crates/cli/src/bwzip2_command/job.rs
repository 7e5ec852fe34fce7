//! bzip2's rules for which files are taken, what they become, and when to stop.

use std::fs;
use std::path::{Path, PathBuf};

use codec::ErrorKind;
use frontend::{Content, Durability, Existing, Failure, Stamp, Target, printable};

use super::arguments::{Action, Arguments};
use crate::shared::batch::Command;
use crate::shared::coders::{Coders, Settings};
use crate::shared::destination::{Destination, Schedule};
use crate::shared::format::{self, Format};
use crate::shared::names::{claimed_format, compressed_name, original_name};
use crate::shared::outcome::{Disposal, FileFailure, Outcome, Summary};
use crate::shared::progress::Progress;
use crate::shared::pump::copy;
use crate::shared::sizes::Sizes;
use crate::shared::source::Source;
use crate::shared::trailer::Trailer;

pub(super) struct Bwzip2 {
    pub(super) name: String,
    pub(super) arguments: Arguments,
}

impl Command for Bwzip2 {
    fn name(&self) -> &str {
        &self.name
    }

    fn settings(&self) -> &Settings {
        &self.arguments.settings
    }

    fn durability(&self) -> Durability {
        self.arguments.storage.durability()
    }

    fn is_streaming(&self) -> bool {
        self.arguments.stdout
    }

    fn output_name(&self, input: &Path) -> Option<PathBuf> {
        match self.arguments.action {
            _ if self.arguments.stdout => None,
            Action::Test => None,
            Action::Compress => Some(compressed_name(input, Format::Bz2)),
            Action::Decompress if has_suffix(input) => original_name(input),
            Action::Decompress => Some(input.with_added_extension("out")),
        }
    }

    fn run(&self, path: Option<&Path>, coders: &mut Coders, schedule: Schedule) -> Outcome {
        let mut outcome = Outcome::new(path, self.arguments.quiet);
        outcome.failure = self.transfer(path, coders, schedule, &mut outcome).err();
        outcome
    }
}

fn has_suffix(path: &Path) -> bool {
    claimed_format(path) == Some(Format::Bz2)
}

impl Bwzip2 {
    fn transfer(
        &self,
        path: Option<&Path>,
        coders: &mut Coders,
        schedule: Schedule,
        outcome: &mut Outcome,
    ) -> Result<(), FileFailure> {
        let Arguments { action, keep, verbose, .. } = self.arguments;
        let target = path.map_or(Ok(Target::Standard), |path| self.admit(path, outcome))?;
        let mut source = Source::open(path)?;
        let mut destination = self.open_destination(&source, &target, schedule)?;
        if !keep {
            destination.expect_removal(self.durability());
        }
        let is_foreign = action != Action::Compress && self.is_foreign(&mut source)?;

        let shows_progress = verbose && schedule == Schedule::Alone;
        let progress = if shows_progress {
            Progress::new(&source.name(), source.size())
        } else {
            Progress::hidden()
        };
        source.watch(&progress);
        let coded = match action {
            Action::Compress => {
                coders.encode_bz2(&mut source, &mut destination, None).map(|()| None)
            }
            _ if is_foreign => {
                source.notice_stalls();
                copy(&mut source, &mut destination).map(|()| None)
            }
            _ => coders.decode_bz2(&mut source, &mut destination),
        };
        drop(progress);
        let trailer = match coded {
            Ok(trailer) => trailer,
            Err(error) => {
                coders.note_failure(&error);
                outcome.abandon(destination);
                return Err(self.coding_failure(error));
            }
        };
        let mut disposal =
            if destination.makes_file() && !keep { Disposal::Remove } else { Disposal::Keep };
        if let Some(trailer) = trailer {
            disposal = self.judge_trailer(&trailer, disposal, outcome)?;
        }
        outcome.summary = verbose.then(|| self.summary(&source, &destination));
        outcome.conclude(&source, destination, disposal)
    }

    /// Where the file `path` goes, if it is one that bzip2 would take.
    fn admit(&self, path: &Path, outcome: &mut Outcome) -> Result<Target, FileFailure> {
        let Arguments { action, stdout, force, quiet, .. } = self.arguments;
        let refused = |cause: &str| FileFailure::from(Failure::usage(cause));
        let found = fs::symlink_metadata(path)?;
        if action == Action::Compress && has_suffix(path) {
            return Err(refused("already has the suffix of a bzip2 file").silent_if(quiet));
        }
        if stdout || action == Action::Test || (!found.is_file() && path.is_dir()) {
            return Ok(Target::Standard);
        }
        if !force && !found.is_file() {
            let cause = "is a link or a special file; -f or -c takes it all the same";
            return Err(refused(cause).silent_if(quiet));
        }
        if !force && Stamp::at(path)?.has_other_names() {
            return Err(refused("has other hard links; -f or -c takes it all the same"));
        }
        let name = self.output_name(path).ok_or_else(|| refused("its name is only a suffix"))?;
        if action == Action::Decompress && !has_suffix(path) {
            outcome.warn(format!("unknown suffix, so the output is {}", name.display()));
        }
        Ok(Target::Derived(name))
    }

    fn open_destination(
        &self,
        source: &Source,
        target: &Target,
        schedule: Schedule,
    ) -> Result<Destination, Failure> {
        let Arguments { action, force, storage, .. } = self.arguments;
        let existing = if force { Existing::Replace } else { Existing::Keep };
        let open = |content| Destination::open(source, target, existing, content, schedule);
        let destination = match action {
            Action::Compress => open(Content::Encoded)?,
            Action::Decompress => open(storage.decoded_content())?,
            Action::Test => Destination::default(),
        };
        let cause = match action {
            Action::Compress if destination.is_terminal() => {
                "compressed data is not written to a terminal"
            }
            Action::Decompress | Action::Test if source.is_terminal() => {
                "compressed data is not read from a terminal"
            }
            _ => return Ok(destination),
        };
        Err(Failure::usage(cause).with_hint(format!("see {} --help", self.name)))
    }

    /// Whether `source` is other data, which `-df` copies and which is otherwise refused.
    fn is_foreign(&self, source: &mut Source) -> Result<bool, FileFailure> {
        let head = source.head().map_err(|error| self.coding_failure(error.into()))?;
        // To bzip2, an empty file is one that was cut very short.
        if head.is_empty() || Format::of(head) == Some(Format::Bz2) {
            Ok(false)
        } else if self.arguments.force && self.arguments.action == Action::Decompress {
            Ok(true)
        } else {
            Err(format::refusal(head, "bzip2").into())
        }
    }

    /// As in bzip2, only `-t` goes on to the next file after damage, and `-dq` does not report
    /// truncation.
    fn coding_failure(&self, error: codec::Error) -> FileFailure {
        let is_test = self.arguments.action == Action::Test;
        let stops = !is_test || error.io_error().is_some();
        let is_silent = self.arguments.quiet && !is_test && error.kind() == ErrorKind::Truncated;
        FileFailure::from(error).stopping_if(stops).silent_if(is_silent)
    }

    /// Like bzip2, we ignore what follows the last stream. But if that is compressed data, we keep
    /// the input, which may be its only copy.
    fn judge_trailer(
        &self,
        trailer: &Trailer,
        disposal: Disposal,
        outcome: &mut Outcome,
    ) -> Result<Disposal, FileFailure> {
        if self.arguments.forbids_garbage {
            let cause = format!("trailing garbage from byte {} on is forbidden", trailer.offset);
            return Err(self.coding_failure(codec::Error::corrupt(cause)));
        }
        if trailer.unread.is_some() && disposal == Disposal::Remove {
            outcome.note(format!("kept, since {}", trailer.warning()));
            return Ok(Disposal::Keep);
        }
        outcome.warn(trailer.warning());
        Ok(disposal)
    }

    fn summary(&self, source: &Source, destination: &Destination) -> Summary {
        let name = printable(&source.name());
        let sizes = Sizes { original: source.bytes_read(), compressed: destination.count() };
        Summary::ToStandardError(match self.arguments.action {
            Action::Compress => format!("  {name}: {sizes}"),
            Action::Decompress => format!("  {name}: done"),
            Action::Test => format!("  {name}: ok"),
        })
    }
}
