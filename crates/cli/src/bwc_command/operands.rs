//! The files that a command line stands for.

use std::iter;
use std::path::{Path, PathBuf};

use frontend::Failure;
use walkdir::WalkDir;

use super::arguments::{Action, Arguments};
use crate::shared::format::Format;
use crate::shared::names::{claimed_format, converted_name};

pub(super) enum Operand {
    /// A file, or standard input for `None`.
    File(Option<PathBuf>),
    /// A folder is about to be read.
    Folder,
    Unusable(PathBuf, Failure),
}

/// The number of files, or `None` if folders would have to be read to count them.
pub(super) fn count(arguments: &Arguments) -> Option<usize> {
    let walks = arguments.recursive && arguments.files.iter().any(|path| path.is_dir());
    (!walks).then(|| arguments.files.len().max(1))
}

pub(super) fn of(arguments: &Arguments) -> impl Iterator<Item = Operand> {
    let implied = arguments.files.is_empty().then_some(Operand::File(None));
    implied.into_iter().chain(arguments.files.iter().flat_map(|path| expand(arguments, path)))
}

fn expand<'a>(arguments: &'a Arguments, path: &'a Path) -> Box<dyn Iterator<Item = Operand> + 'a> {
    let operand = if path.as_os_str() == "-" {
        Operand::File(None)
    } else if !path.is_dir() {
        Operand::File(Some(path.to_owned()))
    } else if arguments.recursive {
        let files = iter::once_with(move || walk(arguments, path)).flatten();
        return Box::new(iter::once(Operand::Folder).chain(files));
    } else {
        let failure = Failure::usage("is a directory; -r works on the files in it");
        Operand::Unusable(path.to_owned(), failure)
    };
    Box::new(iter::once(operand))
}

/// The files under `folder`, without following links, and without those whose suffix does not suit
/// the action. Sorting reads each folder in full before any work starts, so our own outputs are not
/// listed.
fn walk<'a>(arguments: &'a Arguments, folder: &'a Path) -> impl Iterator<Item = Operand> + 'a {
    let is_meant = |path: &Path| match arguments.action() {
        Action::Compress if arguments.convert => converted_name(path).is_some(),
        Action::Compress if arguments.add_parity.is_some() => {
            claimed_format(path) == Some(Format::Bwc)
        }
        Action::Compress if arguments.added_parity(Some(path)).is_some() => true,
        Action::Compress => claimed_format(path) != Some(arguments.format),
        _ => claimed_format(path).is_some(),
    };
    WalkDir::new(folder).sort_by_file_name().into_iter().filter_map(move |entry| match entry {
        Ok(entry) if entry.file_type().is_file() && is_meant(entry.path()) => {
            Some(Operand::File(Some(entry.into_path())))
        }
        Ok(_) => None,
        Err(error) => {
            let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
            Some(Operand::Unusable(
                error.path().unwrap_or(folder).to_owned(),
                Failure::usage(cause),
            ))
        }
    })
}
