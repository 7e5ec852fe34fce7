//! `*` and `?` in arguments, as Windows programs take them. No name there can hold either, and
//! brackets are ordinary letters.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use glob::{MatchOptions, glob_with};

/// The names that `word` matches, in order; or `word` itself if it is a flag or matches none.
pub(super) fn expand(word: OsString) -> Vec<OsString> {
    let pattern = word.to_str().filter(|word| word.contains(['*', '?']) && !word.starts_with('-'));
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let matches = pattern.and_then(|pattern| glob_with(&pattern.replace('[', "[[]"), options).ok());
    // A folder that cannot be read stays in the list, so that the command reports it.
    let paths = matches
        .into_iter()
        .flatten()
        .map(|found| found.unwrap_or_else(|error| error.path().into()));
    let names = Vec::from_iter(paths.map(escape_leading_dash));
    if names.is_empty() { vec![word] } else { names }
}

fn escape_leading_dash(path: PathBuf) -> OsString {
    let is_like_flag = path.as_os_str().as_encoded_bytes().starts_with(b"-");
    if is_like_flag { Path::new(".").join(path) } else { path }.into()
}
