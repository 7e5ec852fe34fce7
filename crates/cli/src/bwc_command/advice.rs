//! What to advise about a damaged file. `--repair` is suggested only if a dry run of it succeeds.

use std::fs::File;
use std::io::Read;

use codec::{Error, ErrorKind};
use frontend::printable;

use crate::shared::coders::Settings;
use crate::shared::source::Source;

/// A dry run reads the whole file, which would delay the error too long beyond this size.
const LONGEST_TRIED: u64 = 1 << 30;

/// The command that saves what can be saved of `source`.
pub(super) fn recovery(source: &Source) -> String {
    let name = source.path().map(|_| quoted(&printable(&source.name())));
    bwc::advice::recovery(name.as_deref())
}

/// What to do about `error` in `source`, which starts with `head`.
pub(super) fn for_damage(
    settings: &Settings,
    source: &Source,
    head: &[u8],
    error: &Error,
) -> String {
    // A truncated file cannot be repaired without parity. This case is common, since every log that
    // is still being written looks truncated.
    let is_final = error.kind() == ErrorKind::Truncated && !bwc::has_parity(head).unwrap_or(false);
    let file = reopened(source).filter(|_| source.size() <= Some(LONGEST_TRIED));
    if is_resumed_cut(error) {
        "the content on both sides of each cut is intact".to_owned()
    } else if !is_final
        && !bz2::is_bzip2(head)
        && file.is_some_and(|file| bwc::can_repair(file, &settings.bwc_decoding()))
    {
        bwc::advice::REPAIR.to_owned()
    } else {
        recovery(source)
    }
}

/// Whether `error` only says that writing stopped between records and later began again.
pub(super) fn is_resumed_cut(error: &Error) -> bool {
    error.kind() == ErrorKind::Truncated && error.stage() == Some("bwc") && error.value().is_some()
}

/// Whether `source` shows by its parity that it is a `.bwc` file, whatever its first bytes are.
pub(super) fn has_parity(source: &Source) -> bool {
    reopened(source)
        .is_some_and(|file| bwc::has_parity(file.take(bwc::advice::PARITY_REACH)).unwrap_or(false))
}

/// A named regular file is opened again, since a thread may still be reading ahead in it.
fn reopened(source: &Source) -> Option<File> {
    File::open(source.size().and(source.path())?).ok()
}

/// `name` as a POSIX shell takes it.
fn quoted(name: &str) -> String {
    let name = if name.starts_with('-') { format!("./{name}") } else { name.to_owned() };
    if name.chars().all(|it| it.is_alphanumeric() || "+,-./:=@_".contains(it)) {
        return name;
    }
    format!("'{}'", name.replace('\'', r"'\''"))
}
