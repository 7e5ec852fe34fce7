//! A file that is being written and does not have its name yet.
//!
//! On Linux it has no name at all. Elsewhere, and on file systems that cannot do that, it has a
//! temporary one, which is removed on errors and on signals. `BWC_PORTABLE=1` picks the second way
//! everywhere, so that it can be tested.

use std::fs::File;
use std::hash::{BuildHasher, RandomState};
use std::io::{self, BufReader, ErrorKind, Seek, Write};
use std::path::{Path, PathBuf};

use super::attributes::Attributes;
use super::sparse::SparseWriter;
use super::unnamed;
use crate::handle::Handle;
use crate::process::cleanup::uninterrupted;
use crate::system::{self, RawPath};

/// Who may read a draft.
#[derive(Clone, Copy)]
pub(super) enum Access {
    /// Its owner.
    Private = 0o600,
    /// Whoever the umask allows.
    Usual = 0o666,
}

/// The draft's temporary name, if it has one.
pub(super) struct Draft(Option<TemporaryName>);

impl Draft {
    /// An empty draft in `folder`, open for reading too.
    pub(super) fn create(folder: &Path, access: Access) -> io::Result<(Handle, Self)> {
        let (file, name) = match unnamed::create(folder, access as u32) {
            Some(file) => (file, None),
            None => create_named(folder, access).map(|(file, name)| (file, Some(name)))?,
        };
        Ok((Handle::new(file)?, Self(name)))
    }

    /// Atomically gives the draft the name `path`, unless that name exists.
    pub(super) fn name_new(&mut self, handle: &mut Handle, path: &Path) -> io::Result<()> {
        if self.0.is_none() {
            match unnamed::link(handle.file(), path) {
                Err(error) if forbids_links(&error) => self.copy_to_named(handle, path)?,
                outcome => return outcome,
            }
        }
        self.rename(path, system::rename_new)
    }

    /// Atomically gives the draft the name `path`, replacing any file of that name.
    pub(super) fn name_over(&mut self, handle: &mut Handle, path: &Path) -> io::Result<()> {
        if self.0.is_none() {
            // Linking never replaces, and renaming needs a name to start from.
            match TemporaryName::create(folder_of(path), |name| unnamed::link(handle.file(), name))
            {
                Err(error) if forbids_links(&error) => self.copy_to_named(handle, path)?,
                linked => self.0 = Some(linked?.1),
            }
        }
        self.rename(path, system::rename_over)
    }

    fn rename(&mut self, to: &Path, rename: fn(&Path, &Path) -> io::Result<()>) -> io::Result<()> {
        let name = self.0.as_ref().ok_or(ErrorKind::NotFound)?;
        uninterrupted(|drafts| {
            rename(&name.path, to).map(|()| drafts.retain(|raw| *raw != name.raw))
        })
    }

    /// Where a sandbox or a file system allows no links, an unnamed file can only be copied.
    fn copy_to_named(&mut self, handle: &mut Handle, path: &Path) -> io::Result<()> {
        unnamed::give_up();
        let attributes = Attributes::of(&Handle::new(handle.file().try_clone()?)?)?;
        let (file, name) = create_named(folder_of(path), Access::Private)?;
        let mut copy = SparseWriter::new(Handle::new(file)?, attributes.has_holes());
        handle.file().rewind()?;
        io::copy(&mut BufReader::with_capacity(256 << 10, &*handle), &mut copy)?;
        copy.flush()?;
        let copy = copy.into_handle();
        system::close(copy.file().try_clone()?)?;
        if let Some(lost_attribute) = attributes.give_to(&copy)? {
            return Err(io::Error::other(lost_attribute.describe("it")));
        }
        system::sync(&[copy.file()], &[])?;
        (*handle, self.0) = (copy, Some(name));
        Ok(())
    }
}

fn forbids_links(error: &io::Error) -> bool {
    use ErrorKind::{CrossesDevices, NotFound, PermissionDenied, TooManyLinks, Unsupported};
    [CrossesDevices, NotFound, PermissionDenied, TooManyLinks, Unsupported].contains(&error.kind())
}

fn create_named(folder: &Path, access: Access) -> io::Result<(File, TemporaryName)> {
    let mut options = File::options();
    options.read(true).write(true).create_new(true);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, access as u32);
    #[cfg(windows)]
    if let Access::Private = access {
        super::access_list::open_privately(&mut options);
    }
    let (file, name) = TemporaryName::create(folder, |name| options.open(name))?;
    // On macOS the entries that come from the folder grant access whatever the mode says.
    #[cfg(target_vendor = "apple")]
    if let Access::Private = access {
        super::access_list::remove(&file)?;
    }
    Ok((file, name))
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A name of the form `.bwc-*`. Unless it has been renamed, its file is removed when this is
/// dropped or a signal ends the process.
struct TemporaryName {
    path: PathBuf,
    raw: RawPath,
}

impl TemporaryName {
    /// Has `create` make a file under a name that nobody can guess.
    fn create<T>(
        folder: &Path,
        create: impl FnOnce(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let path = folder.join(format!(".bwc-{:016x}", RandomState::new().hash_one(0)));
        let raw = system::raw_path(&path)?;
        let listed = raw.clone();
        let made = uninterrupted(|drafts| {
            drafts.reserve(1);
            create(&path).inspect(|_| drafts.push(listed))
        })?;
        Ok((made, Self { path, raw }))
    }
}

impl Drop for TemporaryName {
    fn drop(&mut self) {
        uninterrupted(|drafts| {
            if let Some(index) = drafts.iter().position(|raw| *raw == self.raw) {
                system::remove_raw(&drafts.swap_remove(index));
            }
        });
    }
}
