//! The result of coding one file, kept until it is that file's turn to be committed and reported.

use std::io::Write;
use std::path::Path;
use std::slice;

use frontend::{Durability, Failure, Output, Status, Transaction};

use super::destination::Destination;
use super::reports::Reports;
use super::source::{Source, display_name};

/// Why a file was not done, or not in full.
pub(crate) struct FileFailure {
    cause: Failure,
    is_silent: bool,
    /// Whether the remaining files are left alone.
    stops: bool,
}

impl FileFailure {
    #[must_use]
    pub(crate) fn silent_if(self, is_silent: bool) -> Self {
        Self { is_silent, ..self }
    }

    #[must_use]
    pub(crate) fn stopping_if(self, stops: bool) -> Self {
        Self { stops, ..self }
    }
}

impl<T: Into<Failure>> From<T> for FileFailure {
    fn from(cause: T) -> Self {
        Self { cause: cause.into(), is_silent: false, stops: false }
    }
}

/// The text to print for a file that succeeded, and where to print it.
pub(crate) enum Summary {
    ToStandardOutput(String),
    ToStandardError(String),
}

impl Summary {
    /// Figures go to standard output, unless that may be carrying the data.
    pub(crate) fn figures(text: String, destination: &Destination) -> Self {
        if destination.is_stream() {
            Self::ToStandardError(text)
        } else {
            Self::ToStandardOutput(text)
        }
    }
}

/// What becomes of an input once its output is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Disposal {
    Keep,
    Remove,
    /// The output takes its name, as [`Destination::in_place`] has prepared.
    Replace,
}

pub(crate) struct Outcome {
    name: String,
    is_quiet: bool,
    notes: Vec<String>,
    pub(super) transaction: Option<Transaction>,
    /// A stream, and the bytes that wait for it.
    pub(super) held: Option<(Output, Vec<u8>)>,
    /// The bytes on the disk that wait with the transaction.
    pub(super) stored_bytes: u64,
    pub(crate) summary: Option<Summary>,
    /// Like `summary`, but printed even if the file has failed.
    pub(crate) report: Option<Summary>,
    pub(crate) failure: Option<FileFailure>,
}

impl Outcome {
    pub(crate) fn new(path: Option<&Path>, is_quiet: bool) -> Self {
        Self {
            name: display_name(path),
            is_quiet,
            notes: Vec::new(),
            transaction: None,
            held: None,
            stored_bytes: 0,
            summary: None,
            report: None,
            failure: None,
        }
    }

    /// Says something about the file, even under `-q`.
    pub(crate) fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    pub(crate) fn warn(&mut self, warning: impl Into<String>) {
        if !self.is_quiet {
            self.note(warning);
        }
    }

    /// Ends an output whose coder failed. A stream still gets what came before the fault.
    pub(crate) fn abandon(&mut self, mut destination: Destination) {
        if destination.is_stream() {
            // The fault itself is about to be reported.
            let _ = destination.flush();
        }
        self.held = destination.output.zip(destination.held);
    }

    /// Finishes a complete output. If the output may lack some of the input, the input is not
    /// removed. That counts as a failure, but the output is kept.
    pub(crate) fn conclude(
        &mut self,
        source: &Source,
        destination: Destination,
        disposal: Disposal,
    ) -> Result<(), FileFailure> {
        let mut mismatch = source.handle().has_changed()?.then(|| CHANGED.to_owned());
        let (is_stream, count) = (destination.is_stream(), destination.count());
        match (destination.output, destination.held) {
            (Some(output), Some(bytes)) => self.held = Some((output, bytes)),
            (Some(output), None) => {
                let finished = output.finish();
                let transaction =
                    finished.map_err(|error| FileFailure::from(error).stopping_if(is_stream))?;
                mismatch = mismatch.or(transaction.lost_attribute().map(str::to_owned));
                (self.transaction, self.stored_bytes) = (Some(transaction), count);
            }
            (None, _) => {}
        }
        match (mismatch, disposal, source.path().zip(self.transaction.as_mut())) {
            (Some(mismatch), Disposal::Keep, _) => self.warn(mismatch),
            (Some(mismatch), Disposal::Remove, _) => {
                return Err(Failure::usage(format!("{mismatch}, so it is kept")).into());
            }
            (Some(mismatch), Disposal::Replace, _) => {
                self.transaction = None;
                return Err(Failure::usage(format!("{mismatch}, so it is kept")).into());
            }
            (None, Disposal::Replace, Some((path, transaction))) => {
                transaction.replaces_input(path, source.stamp_at(path)?);
            }
            (None, Disposal::Remove, Some((path, _))) if frontend::is_system_name(path) => {
                self.warn("kept, since it names a device or a descriptor");
            }
            (None, Disposal::Remove, Some((path, transaction))) => {
                transaction.then_remove(path, source.stamp_at(path)?);
            }
            (None, ..) => {}
        }
        Ok(())
    }

    /// Writes the bytes that were held back.
    pub(super) fn release(&mut self) {
        let Some((mut output, bytes)) = self.held.take() else { return };
        if let Err(error) = output.write_all(&bytes).and_then(|()| output.commit()) {
            let earlier = self.failure.take();
            self.failure = Some(earlier.unwrap_or_else(|| error.into()).stopping_if(true));
        }
    }

    /// Whether the remaining files are left alone.
    pub(super) fn stops(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| failure.stops)
    }

    /// Commits `outcomes` together, so that they share their syncs.
    pub(super) fn commit_all(outcomes: &mut [Self], durability: Durability) {
        let due = outcomes
            .iter_mut()
            .filter_map(|outcome| Some((outcome.transaction.take()?, &mut outcome.failure)));
        let (transactions, failures): (Vec<_>, Vec<_>) = due.unzip();
        let results = frontend::commit_all(transactions, durability);
        for (result, failure) in results.into_iter().zip(failures) {
            if let Err(error) = result {
                *failure = Some(error.into());
            }
        }
    }

    /// Says what became of the file. `remaining` files follow it, if that is known.
    pub(super) fn tell(
        self,
        command: &str,
        remaining: Option<usize>,
        reports: &mut Reports,
    ) -> Status {
        let Self { name, notes, summary, report, failure, .. } = self;
        notes.iter().for_each(|note| frontend::warn(format_args!("{name}: {note}")));
        match report.or(summary.filter(|_| failure.is_none())) {
            Some(Summary::ToStandardOutput(text)) => reports.print(&text),
            Some(Summary::ToStandardError(text)) => text.lines().for_each(frontend::say),
            None => {}
        }
        let Some(FileFailure { mut cause, is_silent, stops }) = failure else {
            return Status::Success;
        };
        if let (true, Some(left @ 1..)) = (stops, remaining) {
            cause = cause.with_hint(format_args!("stopped with {left} more to do"));
        }
        let status = cause.status();
        if !is_silent {
            cause.in_file(name).report(command);
        }
        status
    }

    /// Commits and reports the only outcome of a run, and returns the run's status.
    pub(crate) fn finish_alone(mut self, command: &str, durability: Durability) -> Status {
        Self::commit_all(slice::from_mut(&mut self), durability);
        let mut reports = Reports::default();
        self.tell(command, None, &mut reports).max(reports.finish(command))
    }
}

const CHANGED: &str = "it changed while it was being read";
