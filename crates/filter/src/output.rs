//! Output that takes its file name only when whole.

mod attributes;
mod draft;
mod interrupts;

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use attributes::is_same_file;
use draft::{Access, Draft};

use crate::streams::{blame, named_file, standard_output};

/// Where output goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Target {
    /// Standard output.
    Standard,
    /// A name that the user typed. A link is followed, and a device or a pipe is written to.
    Given(PathBuf),
    /// A name made from the input's. Whatever has that name, a link included, is in the way.
    Derived(PathBuf),
}

impl Target {
    /// The file `path`, or standard output for `None` and `-`.
    pub fn given(path: Option<&Path>) -> Self {
        named_file(path).map_or(Self::Standard, |path| Self::Given(path.to_owned()))
    }
}

/// What to do about a file that has the output's name already.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Existing {
    /// Fail with [`io::ErrorKind::AlreadyExists`], even if it appears while we write.
    Keep,
    /// Replace it, in one step, once the output is whole.
    Replace,
}

/// A buffered file or standard output, whose errors name it. Dropped before
/// [`commit`](Self::commit), it leaves an existing file as it was and creates none.
pub struct Output {
    writer: BufWriter<File>,
    name: String,
    /// `None` for a stream or a device, which is written in place.
    pending: Option<Pending>,
}

struct Pending {
    draft: Draft,
    path: PathBuf,
    existing: Existing,
    model: Option<Model>,
}

/// The file whose attributes the output gets.
enum Model {
    /// Its owner, permissions and times.
    Original(Metadata),
    /// Its owner and permissions.
    Replaced(Metadata),
}

impl Output {
    /// Prepares to write or replace `path`, or standard output for `None` and `-`.
    pub fn create(path: Option<&Path>) -> io::Result<Self> {
        Self::open(&Target::given(path), Existing::Replace, None)
    }

    /// Prepares to write `target`. A file gets the owner, permissions and times of `original`,
    /// and until then nobody else can read it.
    pub fn open(
        target: &Target,
        existing: Existing,
        original: Option<&Metadata>,
    ) -> io::Result<Self> {
        let (opened, name) = match target {
            Target::Standard => (standard_output().map(|file| (file, None)), None),
            Target::Given(path) => (open_given(path, existing, original), Some(path)),
            Target::Derived(path) => (open_draft(path, existing, original), Some(path)),
        };
        let name = name.map_or("standard output".to_owned(), |path| path.display().to_string());
        let (file, pending) = opened.map_err(|error| blame("create", &name, error))?;
        Ok(Self { writer: BufWriter::with_capacity(32 << 10, file), name, pending })
    }

    /// The open file, to ask what kind it is.
    pub fn file(&self) -> &File {
        self.writer.get_ref()
    }

    /// Whether committing makes a file, as opposed to ending a stream.
    pub fn makes_file(&self) -> bool {
        self.pending.is_some()
    }

    /// Flushes the bytes and gives the file its name.
    pub fn commit(self) -> io::Result<()> {
        self.publish(|_| Ok(())).map(drop)
    }

    /// The same, and waits until the file and its name would survive a power cut.
    pub fn commit_durably(self) -> io::Result<()> {
        let name = self.name.clone();
        let Some(path) = self.publish(File::sync_all)? else { return Ok(()) };
        draft::sync_folder_of(&path).map_err(|error| blame("write", &name, error))
    }

    fn publish(mut self, sync: fn(&File) -> io::Result<()>) -> io::Result<Option<PathBuf>> {
        self.flush()?;
        let Some(Pending { draft, path, existing, model }) = self.pending else { return Ok(None) };
        let (file, _) = self.writer.into_parts();
        if let Some(Model::Original(original)) = &model {
            attributes::copy_times(original, &file);
        }
        if let Some(Model::Original(model) | Model::Replaced(model)) = &model {
            attributes::copy_access(model, &file);
        }
        sync(&file).map_err(|error| blame("write", &self.name, error))?;
        draft.publish(file, &path, existing).map_err(|error| blame("create", &self.name, error))?;
        Ok(Some(path))
    }
}

type Opened = io::Result<(File, Option<Pending>)>;

fn open_given(path: &Path, existing: Existing, original: Option<&Metadata>) -> Opened {
    let Ok(found) = fs::metadata(path) else { return open_draft(path, existing, original) };
    if existing == Existing::Keep && attributes::is_disk(&found) {
        return Err(in_the_way());
    }
    // A device or a pipe cannot be replaced by renaming.
    if !found.is_file() {
        return Ok((File::options().write(true).open(path)?, None));
    }
    // Nor can the file behind /dev/stdout, which the shell may be appending to.
    if let Ok(stream) = standard_output()
        && stream.metadata().is_ok_and(|stream| is_same_file(&stream, &found))
    {
        return Ok((stream, None));
    }
    open_draft(&fs::canonicalize(path)?, existing, original)
}

fn open_draft(path: &Path, existing: Existing, original: Option<&Metadata>) -> Opened {
    let replaced = match fs::symlink_metadata(path) {
        Ok(found) if found.is_dir() => return Err(io::ErrorKind::IsADirectory.into()),
        Ok(_) if existing == Existing::Keep => return Err(in_the_way()),
        Ok(found) => Some(found).filter(Metadata::is_file),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let model = original.cloned().map(Model::Original).or(replaced.map(Model::Replaced));
    let access = if model.is_some() { Access::Private } else { Access::Usual };
    let (file, draft) = Draft::beside(path, access)?;
    Ok((file, Some(Pending { draft, path: path.to_owned(), existing, model })))
}

fn in_the_way() -> io::Error {
    io::Error::new(io::ErrorKind::AlreadyExists, "it already exists")
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| blame("write", &self.name, error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| blame("write", &self.name, error))
    }
}
