//! `bwzip2`: bzip2's rules for which files are taken, what they become, and when to stop.

mod arguments;

use std::ffi::OsString;
use std::fmt::Display;
use std::fs::{self, Metadata};
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use arguments::{Action, Arguments};
use filter::{Existing, Failure, Output, Status, Target};

use crate::shared::format::{self, Format};
use crate::shared::names::{claimed_format, compressed_name, original_name};
use crate::shared::progress::Progress;
use crate::shared::say;
use crate::shared::sizes::Sizes;
use crate::shared::source::{Source, display_name};
use crate::shared::transfer::{Counted, decode_bz2, encode_bz2, feed, watched, writer};

/// Runs the command line `arguments`, the command's name first.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> Status {
    let mut words = arguments.into_iter();
    let name = arguments::command_name(words.next());
    match Arguments::parse(&name, words.collect()) {
        Ok(Some(arguments)) => Run { name, arguments }.all_files(),
        Ok(None) => Status::Success,
        Err(failure) => failure.report(&name),
    }
}

/// Why a file was not done.
enum Setback {
    /// It was turned down, and the next file is tried.
    Skip(Failure),
    /// The same, but `-q` keeps it quiet.
    MildSkip(Failure),
    /// The work broke off, and the remaining files are left alone.
    Stop(Failure),
}

impl From<Failure> for Setback {
    fn from(failure: Failure) -> Self {
        Self::Skip(failure)
    }
}

struct Run {
    name: String,
    arguments: Arguments,
}

impl Run {
    fn all_files(&self) -> Status {
        let paths = match self.arguments.files.as_slice() {
            [] => vec![None],
            files => files.iter().map(|path| Some(path.as_path())).collect(),
        };
        let mut worst = Status::Success;
        for (done, &path) in (1..).zip(&paths) {
            let report = |failure: Failure| failure.in_file(display_name(path)).report(&self.name);
            worst = worst.max(match self.file(path) {
                Ok(()) => Status::Success,
                Err(Setback::MildSkip(failure)) if self.arguments.quiet => failure.status(),
                Err(Setback::Skip(failure) | Setback::MildSkip(failure)) => report(failure),
                Err(Setback::Stop(failure)) if done == paths.len() => report(failure),
                Err(Setback::Stop(failure)) => {
                    let left = format!("stopped with {} more to do", paths.len() - done);
                    return worst.max(report(failure.with_hint(left)));
                }
            });
        }
        worst
    }

    fn file(&self, path: Option<&Path>) -> Result<(), Setback> {
        let Arguments { action, keep, force, verbose, .. } = self.arguments;
        let target = path.map_or(Ok(Target::Standard), |path| self.admit(path))?;
        let mut source = Source::open(path)?;
        let existing = if force { Existing::Replace } else { Existing::Keep };
        let output = (action != Action::Test).then(|| source.open_output(&target, existing));
        let mut output = output.transpose()?;
        self.refuse_terminal(&source, output.as_ref())?;

        let mut written = Counted::new(writer(&mut output));
        self.code(&mut source, &mut written)?;
        let (name, read, written) = (source.name(), source.bytes_read(), { written }.count);
        match output {
            Some(output) if output.makes_file() && !keep => source.replace_by(output)?,
            Some(output) => output.commit().map_err(|error| Setback::Stop(error.into()))?,
            None => {}
        }
        match action {
            _ if !verbose => {}
            Action::Compress => {
                say(format_args!("  {name}: {}", Sizes { original: read, compressed: written }));
            }
            Action::Decompress => say(format_args!("  {name}: done")),
            Action::Test => say(format_args!("  {name}: ok")),
        }
        Ok(())
    }

    /// Where the file `path` goes, if it is one that bzip2 would take.
    fn admit(&self, path: &Path) -> Result<Target, Setback> {
        let Arguments { action, stdout, force, .. } = self.arguments;
        let found = fs::symlink_metadata(path).map_err(Failure::from)?;
        let has_suffix = claimed_format(path) == Some(Format::Bz2);
        if action == Action::Compress && has_suffix {
            let cause = "already has the suffix of a bzip2 file";
            return Err(Setback::MildSkip(Failure::usage(cause)));
        }
        if stdout || action == Action::Test || path.is_dir() {
            return Ok(Target::Standard);
        }
        if !force && !found.is_file() {
            let cause = "is a link or a special file; -f or -c takes it all the same";
            return Err(Setback::MildSkip(Failure::usage(cause)));
        }
        if !force && has_other_names(&found) {
            return Err(
                Failure::usage("has other hard links; -f or -c takes it all the same").into()
            );
        }
        Ok(Target::Derived(if action == Action::Compress {
            compressed_name(path, Format::Bz2)
        } else if has_suffix {
            original_name(path).ok_or_else(|| Failure::usage("its name is only a suffix"))?
        } else {
            let name = path.with_added_extension("out");
            self.warn(
                path.display(),
                format!("unknown suffix, so the output is {}", name.display()),
            );
            name
        }))
    }

    fn refuse_terminal(&self, source: &Source, output: Option<&Output>) -> Result<(), Failure> {
        let cause = match self.arguments.action {
            Action::Compress if output.is_some_and(|output| output.file().is_terminal()) => {
                "compressed data is not written to a terminal"
            }
            Action::Decompress | Action::Test if source.is_terminal() => {
                "compressed data is not read from a terminal"
            }
            _ => return Ok(()),
        };
        Err(Failure::usage(cause).with_hint(format!("see {} --help", self.name)))
    }

    fn code(&self, source: &mut Source, output: impl Write) -> Result<(), Setback> {
        let Arguments { action, force, verbose, level, threads, .. } = self.arguments;
        let progress = if verbose { Progress::new(&source.name()) } else { Progress::hidden() };
        let broke_off = |error: codec::Error| match action {
            Action::Test if error.io_error().is_none() => Setback::Skip(error.into()),
            _ => Setback::Stop(error.into()),
        };
        if action == Action::Compress {
            let options = bz2::Options::new().level(level).threads(threads);
            return encode_bz2(watched(source, &progress), output, &options).map_err(broke_off);
        }
        let head = source.head().map_err(|error: io::Error| broke_off(error.into()))?;
        // To bzip2, an empty file is one that was cut very short.
        if !head.is_empty() && Format::of(head) != Some(Format::Bz2) {
            if force && action == Action::Decompress {
                return feed(watched(source, &progress), output).map_err(broke_off);
            }
            return Err(Setback::Skip(format::refusal(head, "bzip2")));
        }
        let options = bz2::DecodeOptions::new().threads(threads);
        let warning =
            decode_bz2(watched(source, &progress), output, &options).map_err(broke_off)?;
        drop(progress);
        if let Some(warning) = warning {
            self.warn(source.name(), warning);
        }
        Ok(())
    }

    fn warn(&self, file: impl Display, warning: String) {
        if !self.arguments.quiet {
            say(format_args!("{}: {file}: {warning}", self.name));
        }
    }
}

#[cfg(unix)]
fn has_other_names(file: &Metadata) -> bool {
    std::os::unix::fs::MetadataExt::nlink(file) > 1
}

#[cfg(not(unix))]
fn has_other_names(_file: &Metadata) -> bool {
    false
}
