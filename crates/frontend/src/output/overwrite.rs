//! Copies a finished draft into a file that cannot be replaced by renaming.
//!
//! This cannot be atomic. The old content is first appended to the draft, and is restored if the
//! copy fails. Signals are delayed until the copy or the restoration is complete.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use super::attributes;
use crate::process::cleanup::uninterrupted;
use crate::system;

pub(super) fn overwrite(mut draft: &File, path: &Path, syncs: bool) -> io::Result<()> {
    let new = 0..draft.seek(SeekFrom::End(0))?;
    let old = match File::open(path) {
        Ok(mut old) => Some(new.end..new.end + io::copy(&mut old, &mut draft)?),
        // We may be allowed to write it and not to read it.
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => None,
        Err(error) => return Err(error),
    };
    let file = File::options().write(true).open(path)?;
    attributes::drop_privileges(&file);
    uninterrupted(|_| {
        let copied = fill(&file, draft, new, syncs);
        if copied.is_err() && old.is_none_or(|old| fill(&file, draft, old, syncs).is_err()) {
            let lost = |error: io::Error| format!("{error}; its old content may be lost");
            return copied.map_err(|error| io::Error::other(lost(error)));
        }
        copied
    })?;
    system::close(file)
}

/// Copies `part` of the draft into `file`. It writes before it truncates, so that the disk space of
/// the old content is not given up.
fn fill(mut file: &File, mut draft: &File, part: Range<u64>, syncs: bool) -> io::Result<()> {
    let length = part.end - part.start;
    draft.seek(SeekFrom::Start(part.start))?;
    file.rewind()?;
    if io::copy(&mut draft.take(length), &mut file)? < length {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    file.set_len(length)?;
    system::close(file.try_clone()?)?;
    if syncs { system::sync(&[file], &[]) } else { Ok(()) }
}
