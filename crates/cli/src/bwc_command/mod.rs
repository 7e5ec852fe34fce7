//! `bwc`: goes through the files, and lets no bad one stop the rest.

mod arguments;
mod decode;
mod job;
mod list;
mod measure;
mod recover;

use std::ffi::OsString;
use std::fs;
use std::io;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use arguments::{Action, Arguments};
use filter::{Failure, Status};
use list::Listing;

use crate::shared::names::claimed_format;
use crate::shared::source::display_name;

const NAME: &str = "bwc";

/// Runs the command line `arguments`, the command's name first.
pub fn run(arguments: impl IntoIterator<Item = OsString>) -> Status {
    codec::machine::release_large_buffers();
    match filter::parse(arguments).and_then(|parsed| parsed.map(Arguments::validated).transpose()) {
        Ok(Some(arguments)) => Run::new(&arguments).all_files(),
        Ok(None) => Status::Success,
        Err(failure) => failure.report(NAME),
    }
}

struct Run<'a> {
    arguments: &'a Arguments,
    listing: Listing<'a>,
    worst: Status,
}

impl<'a> Run<'a> {
    fn new(arguments: &'a Arguments) -> Self {
        Self { arguments, listing: Listing::new(arguments), worst: Status::Success }
    }

    fn all_files(mut self) -> Status {
        let flow = match self.arguments.files.as_slice() {
            [] => self.file(None),
            files => files.iter().try_for_each(|path| self.operand(path)),
        };
        if flow.is_continue()
            && let Err(failure) = self.listing.finish()
        {
            self.worst = self.worst.max(failure.report(NAME));
        }
        self.worst
    }

    fn operand(&mut self, path: &Path) -> ControlFlow<()> {
        if path.as_os_str() == "-" {
            self.file(None)
        } else if !path.is_dir() {
            self.file(Some(path))
        } else if self.arguments.recursive {
            self.folder(path)
        } else {
            self.fail(Some(path), Failure::usage("is a directory; -r works on the files in it"))
        }
    }

    /// Follows no links, and passes over files whose suffix shows that they are not meant.
    fn folder(&mut self, folder: &Path) -> ControlFlow<()> {
        let entries = match sorted_entries(folder) {
            Ok(entries) => entries,
            Err(error) => return self.fail(Some(folder), error.into()),
        };
        for (path, kind) in entries {
            let is_meant = match self.arguments.action() {
                Action::Compress => claimed_format(&path) != Some(self.arguments.format),
                _ => claimed_format(&path).is_some(),
            };
            if kind.is_dir() {
                self.folder(&path)?;
            } else if kind.is_file() && is_meant {
                self.file(Some(&path))?;
            }
        }
        ControlFlow::Continue(())
    }

    fn file(&mut self, path: Option<&Path>) -> ControlFlow<()> {
        let outcome = match self.arguments.action() {
            Action::List => self.listing.add(path),
            _ => job::run(self.arguments, path),
        };
        outcome.map_or_else(|failure| self.fail(path, failure), ControlFlow::Continue)
    }

    /// Reports `failure`. Only the reader's leaving ends the run.
    fn fail(&mut self, path: Option<&Path>, failure: Failure) -> ControlFlow<()> {
        let status = failure.in_file(display_name(path)).report(NAME);
        self.worst = self.worst.max(status);
        if status == Status::Success { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Read in full before any work, so that our own output is not among them.
fn sorted_entries(folder: &Path) -> io::Result<Vec<(PathBuf, fs::FileType)>> {
    let mut entries = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        entries.push((entry.path(), entry.file_type()?));
    }
    entries.sort_by(|(one, _), (other, _)| one.cmp(other));
    Ok(entries)
}
