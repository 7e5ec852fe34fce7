//! The files that the operands stand for.

use std::io;
use std::path::{Path, PathBuf};

use frontend::Handle;
use walkdir::{DirEntry, WalkDir};

use crate::arguments::Arguments;

pub(crate) struct File {
    /// `None` for standard input.
    pub(crate) path: Option<PathBuf>,
    /// What the output calls it.
    pub(crate) name: Vec<u8>,
    pub(crate) shows_name: bool,
    /// Why it could not be listed, if it is a folder.
    pub(crate) failure: Option<io::Error>,
}

impl File {
    pub(crate) fn open(&mut self) -> io::Result<Handle> {
        self.failure.take().map_or_else(|| Handle::input(self.path.as_deref()), Err)
    }
}

type Files<'a> = Box<dyn Iterator<Item = File> + 'a>;

/// The files in the order of the operands, and those of a folder in the order of their names.
pub(crate) fn list(arguments: &Arguments) -> Files<'_> {
    let is_recursive = arguments.recursive || arguments.dereference_recursive;
    let of_operand = move |path: &Path| -> Files {
        if path == Path::new("-") {
            let name = arguments.label.clone().into_encoded_bytes();
            Box::new([File { path: None, name, ..file(arguments, path, false) }].into_iter())
        } else if is_recursive && path.is_dir() {
            walk(arguments, path, Path::new(""))
        } else {
            Box::new(is_wanted(arguments, path).then(|| file(arguments, path, false)).into_iter())
        }
    };
    match &arguments.files[..] {
        [] if is_recursive => walk(arguments, Path::new("."), Path::new(".")),
        [] => of_operand(Path::new("-")),
        operands => Box::new(operands.iter().flat_map(move |path| of_operand(path))),
    }
}

/// The regular files under `folder`. Their names leave out the prefix `hidden`.
fn walk<'a>(arguments: &'a Arguments, folder: &Path, hidden: &'static Path) -> Files<'a> {
    let is_entered = move |entry: &DirEntry| {
        let is_implied = entry.path() == hidden;
        !entry.file_type().is_dir() || is_implied || !matches(&arguments.exclude_dir, entry.path())
    };
    let found = move |path: &Path| {
        let shown = path.strip_prefix(hidden).ok().filter(|_| hidden == Path::new("."));
        file(arguments, shown.filter(|shown| *shown != Path::new("")).unwrap_or(path), true)
    };
    let entries = WalkDir::new(folder).follow_links(arguments.dereference_recursive);
    let entries = entries.sort_by_file_name().into_iter().filter_entry(is_entered);
    Box::new(entries.filter_map(move |entry| {
        match entry {
            Ok(entry) => (entry.file_type().is_file() && is_wanted(arguments, entry.path()))
                .then(|| found(entry.path())),
            // The files in a loop of links have all been searched.
            Err(error) if error.loop_ancestor().is_some() => None,
            Err(error) => {
                let folder = found(error.path().unwrap_or(hidden));
                Some(File { failure: error.into_io_error(), ..folder })
            }
        }
    }))
}

fn file(arguments: &Arguments, path: &Path, is_in_folder: bool) -> File {
    let is_one_of_many = is_in_folder || arguments.files.len() > 1;
    File {
        path: Some(path.to_owned()),
        name: path.as_os_str().as_encoded_bytes().to_vec(),
        shows_name: arguments.with_filename || is_one_of_many && !arguments.no_filename,
        failure: None,
    }
}

fn is_wanted(arguments: &Arguments, path: &Path) -> bool {
    let is_included = arguments.include.is_empty() || matches(&arguments.include, path);
    is_included && !matches(&arguments.exclude, path)
}

fn matches(globs: &[glob::Pattern], path: &Path) -> bool {
    let name = path.file_name().unwrap_or(path.as_os_str());
    globs.iter().any(|glob| glob.matches(&name.to_string_lossy()))
}
