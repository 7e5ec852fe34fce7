//! Suffixes: what a file is called once compressed, and what it was called before.

use std::path::{Path, PathBuf};

use super::format::Format;

/// An extension, its format, and the extension that replaces it.
const SUFFIXES: [(&str, Format, &str); 5] = [
    ("bwc", Format::Bwc, ""),
    ("bz2", Format::Bz2, ""),
    ("bz", Format::Bz2, ""),
    ("tbz2", Format::Bz2, "tar"),
    ("tbz", Format::Bz2, "tar"),
];

/// The format that the name `path` claims. A name that is only a suffix counts, as in bzip2.
pub(crate) fn claimed_format(path: &Path) -> Option<Format> {
    suffix(path).map(|(_, format, _)| format)
}

pub(crate) fn compressed_name(path: &Path, format: Format) -> PathBuf {
    path.with_added_extension(format.extension())
}

/// `None` if `path` has no known suffix, or nothing would be left of it.
pub(crate) fn original_name(path: &Path) -> Option<PathBuf> {
    let (_, _, replacement) = suffix(path)?;
    match path.extension() {
        Some(_) => Some(path.with_extension(replacement)),
        None if replacement.is_empty() => None,
        None => Some(path.with_file_name(format!(".{replacement}"))),
    }
}

/// The name of the `.bwc` file that `path` becomes, if its suffix is that of a compressed file.
pub(crate) fn converted_name(path: &Path) -> Option<PathBuf> {
    match path.extension()?.to_str()? {
        "bwc" => Some(path.to_owned()),
        "gz" | "bz2" | "bz" | "xz" | "zst" | "zstd" => Some(path.with_extension("bwc")),
        "tgz" | "tbz2" | "tbz" | "txz" | "tzst" => Some(path.with_extension("tar.bwc")),
        _ => None,
    }
}

fn suffix(path: &Path) -> Option<(&'static str, Format, &'static str)> {
    let name = path.as_os_str().as_encoded_bytes();
    SUFFIXES.into_iter().find(|(extension, ..)| {
        name.strip_suffix(extension.as_bytes()).is_some_and(|rest| rest.ends_with(b"."))
    })
}
