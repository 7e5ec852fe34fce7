//! Where an output goes, and how it gets there.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::{env, fmt};

use super::attributes::Attributes;
use super::draft::{Access, Draft, folder_of};
use super::overwrite::overwrite;
use crate::handle::{Handle, named_file};
use crate::stamp::Stamp;
use crate::system;

/// Where output goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// Standard output.
    Standard,
    /// A name that the user typed. A link is followed, and a descriptor, a device or a pipe is
    /// written to.
    Given(PathBuf),
    /// A name derived from the input's. Anything of that name, even a link, counts as an existing
    /// file.
    Derived(PathBuf),
}

impl Target {
    /// The file `path`, or standard output for `None` and `-`.
    pub fn given(path: Option<&Path>) -> Self {
        named_file(path).map_or(Self::Standard, |path| Self::Given(path.to_owned()))
    }
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Standard => f.write_str("standard output"),
            Self::Given(path) | Self::Derived(path) => path.display().fmt(f),
        }
    }
}

/// What to do about a file that has the output's name already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// Fail with [`ErrorKind::AlreadyExists`], even if it appears while we write.
    Keep,
    /// Put a new file in its place, even if it is read-only.
    Replace,
    /// Behave as a shell's `>` does: the file must be writable, and keeps its links, owner and
    /// permissions. If it grants more access than the output's original, it is replaced instead.
    Overwrite,
}

/// A draft, and the name that it is meant for.
pub(super) struct Placement {
    draft: Draft,
    path: PathBuf,
    method: Method,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Method {
    /// The name does not exist, and it is an error if it appears.
    New,
    /// The name does not exist, but is replaced if it appears.
    NewOrOver,
    Over,
    /// The draft is only a spool, whose content is copied into the existing file.
    InPlace,
}

impl Placement {
    pub(super) fn is_spool(&self) -> bool {
        self.method == Method::InPlace
    }

    pub(super) fn replaces(&self) -> bool {
        matches!(self.method, Method::Over | Method::InPlace)
    }

    pub(super) fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Ensures that nobody who cannot read `original` can read what is written to `handle`.
    pub(super) fn restrict(&self, handle: &Handle, original: &Attributes) -> io::Result<()> {
        #[cfg(windows)]
        original.restrict(handle)?;
        #[cfg(not(windows))]
        let _ = handle;
        if self.is_spool() { self.refuse_if_more_open(original) } else { Ok(()) }
    }

    /// A file that is overwritten in place keeps its own permissions.
    fn refuse_if_more_open(&self, than: &Attributes) -> io::Result<()> {
        if is_more_open(&self.path, than)? {
            let cause = "it cannot be replaced, and is open to more people than the input";
            return Err(io::Error::new(ErrorKind::PermissionDenied, cause));
        }
        Ok(())
    }

    /// Puts the content of `handle` under the name.
    pub(super) fn publish(&mut self, handle: &mut Handle, syncs: bool) -> io::Result<()> {
        let Self { draft, path, method } = self;
        let is_taken = |error: &io::Error| error.kind() == ErrorKind::AlreadyExists;
        let named = match method {
            Method::InPlace => return overwrite(handle.file(), path, syncs),
            Method::Over => draft.name_over(handle, path),
            Method::New | Method::NewOrOver => match draft.name_new(handle, path) {
                Err(error) if is_taken(&error) && *method == Method::New => Err(already_exists()),
                Err(error) if is_taken(&error) => draft.name_over(handle, path),
                outcome => outcome,
            },
        };
        match named {
            // The file is a mount point, as a container's single files are.
            Err(error) if error.kind() == ErrorKind::ResourceBusy && *method == Method::Over => {
                let draft = Handle::new(handle.file().try_clone()?)?;
                self.refuse_if_more_open(&Attributes::of(&draft)?)?;
                overwrite(handle.file(), &self.path, syncs)
            }
            outcome => outcome,
        }
    }
}

/// Whether the regular file `path`, which must be writable, is more open than `original`.
pub(super) fn is_more_open(path: &Path, original: &Attributes) -> io::Result<bool> {
    let file = Handle::new(File::options().write(true).open(path)?)?;
    Ok(Attributes::of(&file)?.is_more_open_than(original))
}

type Opened = io::Result<(Handle, Option<Placement>)>;

/// Opens a stream or a draft. A draft that `inherits` its attributes later starts out private.
pub(super) fn open(target: &Target, existing: Existing, inherits: bool) -> Opened {
    let stream = |file: io::Result<File>| Ok((Handle::new(file?)?, None));
    let path = match target {
        Target::Standard => return stream(system::standard_output()),
        Target::Derived(path) => return open_draft(path, existing, inherits),
        Target::Given(path) => path,
    };
    if let Some(file) = system::named_descriptor(path) {
        return stream(file);
    }
    if system::is_stream_name(path) {
        return stream(File::options().write(true).open(path));
    }
    // Let the system follow the links first, so that it applies its rules on whose links may be
    // followed.
    match fs::metadata(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error),
        Ok(found) if existing == Existing::Keep && system::is_disk(&found) => Err(already_exists()),
        Ok(found) if found.is_dir() => Err(ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => stream(File::options().write(true).open(path)),
        _ if existing == Existing::Keep => open_draft(path, existing, inherits),
        Err(_) => open_draft(&resolve_links(path), existing, inherits),
        Ok(_) => open_existing(&resolve_links(path), existing, inherits),
    }
}

/// The regular file that `target` would overwrite, if there is one.
pub(super) fn existing_file(target: &Target) -> Option<&Path> {
    let Target::Given(path) = target else { return None };
    let is_stream = system::is_stream_name(path) || system::is_system_name(path);
    (!is_stream && path.is_file()).then_some(path)
}

/// The name at the end of the symbolic links from `path`, whether or not it exists.
fn resolve_links(path: &Path) -> PathBuf {
    let next = |link: &PathBuf| Some(folder_of(link).join(fs::read_link(link).ok()?));
    // No system follows more links than this.
    std::iter::successors(Some(path.to_owned()), next).take(64).last().unwrap_or_default()
}

/// For the regular file `path`: a draft that replaces it if one can, and otherwise a spool.
fn open_existing(path: &Path, existing: Existing, inherits: bool) -> Opened {
    let writable = || Handle::new(File::options().write(true).open(path)?);
    if existing == Existing::Replace {
        return match open_draft(path, existing, inherits) {
            Err(error) if is_locked_folder(&error) && writable().is_ok() => open_spool(path),
            opened => opened,
        };
    }
    let old = writable()?;
    if old.stamp().is_some_and(Stamp::has_other_names) {
        return open_spool(path);
    }
    let (handle, draft) = match Draft::create(folder_of(path), Access::Private) {
        Err(error) if is_locked_folder(&error) => return open_spool(path),
        created => created?,
    };
    let is_alike = match Attributes::of(&old) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => false,
        old => old?.make_alike(&handle)?,
    };
    if !is_alike {
        return open_spool(path);
    }
    Ok((handle, Some(Placement { draft, path: path.to_owned(), method: Method::Over })))
}

fn is_locked_folder(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem)
}

fn open_spool(path: &Path) -> Opened {
    let elsewhere = |_| Draft::create(&env::temp_dir(), Access::Private);
    let (handle, draft) = Draft::create(folder_of(path), Access::Private).or_else(elsewhere)?;
    Ok((handle, Some(Placement { draft, path: path.to_owned(), method: Method::InPlace })))
}

fn open_draft(path: &Path, existing: Existing, inherits: bool) -> Opened {
    let (method, replaced) = match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
        Ok(_) if existing == Existing::Keep => return Err(already_exists()),
        Ok(found) => (Method::Over, Some(found).filter(|found| found.is_file() && !inherits)),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        Err(_) if existing == Existing::Keep => (Method::New, None),
        Err(_) => (Method::NewOrOver, None),
    };
    let access = if inherits || replaced.is_some() { Access::Private } else { Access::Usual };
    let (handle, draft) = Draft::create(folder_of(path), access)?;
    // With no original to copy from, the draft gets the permissions of the file that it replaces,
    // or else stays private.
    if let Some(Ok(old)) = replaced.map(|_| Handle::input(Some(path))) {
        Attributes::of(&old)?.give_access_to(&handle)?;
    }
    Ok((handle, Some(Placement { draft, path: path.to_owned(), method })))
}

fn already_exists() -> io::Error {
    io::Error::new(ErrorKind::AlreadyExists, "it already exists")
}
