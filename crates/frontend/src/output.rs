//! The file transaction: open, write, sync, name, remove.
//!
//! Invariant: a name refers either to the old file or to a complete new one, and no file is
//! replaced or removed until its successor is on the disk. An [`Output`] writes a *draft*, which is
//! a temporary file. Finishing it gives a [`Transaction`], and [`commit_all`] completes any number
//! of those.

#[cfg(any(windows, target_vendor = "apple"))]
#[cfg_attr(windows, path = "output/access_list/windows.rs")]
#[cfg_attr(not(windows), path = "output/access_list/apple.rs")]
mod access_list;
mod attributes;
mod draft;
#[cfg(unix)]
mod extended;
mod overwrite;
mod place;
mod sparse;
mod transaction;
mod unnamed;

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::Path;

use attributes::{Attributes, LostAttribute};
use place::Placement;
pub use place::{Existing, Target};
use sparse::SparseWriter;
pub use transaction::{Durability, Transaction, commit_all};

use crate::failure::PipeClosed;
use crate::handle::Handle;
use crate::messages::blame;
use crate::system;

const BUFFER: usize = 32 << 10;

/// A file that will be synced is sent to the disk in steps of this size.
const WRITEBACK_STEP: usize = 8 << 20;

/// What an output carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    /// Compressed data. A part of it is worthless, so a closed pipe gets an error message.
    Encoded,
    /// Text or decoded data. The reader of a pipe may stop early without causing an error message.
    Plain,
    /// Like `Plain`, but long runs of zeros become holes if the output is a file.
    Sparse,
}

impl Content {
    /// Decoded data, with holes or without.
    pub fn decoded(is_sparse: bool) -> Self {
        if is_sparse { Self::Sparse } else { Self::Plain }
    }
}

/// A buffered file or stream, whose errors name it. Dropped before it is committed, it leaves an
/// existing file as it was and creates none.
pub struct Output {
    writer: BufWriter<SparseWriter>,
    name: String,
    content: Content,
    /// `None` for a stream or a device, which is written in place.
    placement: Option<Placement>,
    inherited: Option<Attributes>,
    /// The bytes since the last step of writeback, if a sync is expected.
    unsent: Option<usize>,
}

impl Output {
    /// Prepares to write text to `path` as a shell's `>` would, or to standard output for `None`
    /// and `-`.
    ///
    /// # Errors
    /// As for [`open`](Self::open).
    pub fn create(path: Option<&Path>) -> io::Result<Self> {
        Self::open(&Target::given(path), Existing::Overwrite, Content::Plain, None)
    }

    /// Prepares to write `target`. If `original` is a regular file, the new file gets its owner,
    /// permissions, extended attributes and times, and nobody else can read it until then.
    ///
    /// # Errors
    /// If the target is closed or cannot be written, or is in the way
    /// ([`ErrorKind::AlreadyExists`]).
    pub fn open(
        target: &Target,
        existing: Existing,
        content: Content,
        original: Option<&Handle>,
    ) -> io::Result<Self> {
        let name = target.to_string();
        let action = if *target == Target::Standard { "write" } else { "create" };
        let failed = |error| blame(action, &name, &error);
        let original = original.filter(|original| original.metadata().is_some());
        let (existing, original) = match (existing, place::existing_file(target), original) {
            (Existing::Overwrite, Some(path), Some(original)) => {
                let is_open =
                    Attributes::of(original).and_then(|it| place::is_more_open(path, &it));
                match is_open.map_err(failed)? {
                    true => (Existing::Replace, Some(original)),
                    false => (existing, None),
                }
            }
            _ => (existing, original),
        };
        let (handle, placement) =
            place::open(target, existing, original.is_some()).map_err(failed)?;
        if cfg!(windows) && content == Content::Encoded && handle.file().is_terminal() {
            let cause = "it is a console, and the data is not text; name a file";
            return Err(failed(io::Error::other(cause)));
        }
        let inherited = original.filter(|_| placement.is_some()).map(Attributes::of);
        let inherited = inherited.transpose().map_err(failed)?;
        if let Some((attributes, placement)) = inherited.as_ref().zip(placement.as_ref()) {
            placement.restrict(&handle, attributes).map_err(failed)?;
        }
        let writer = SparseWriter::new(handle, content == Content::Sparse);
        Ok(Self {
            writer: BufWriter::with_capacity(BUFFER, writer),
            name,
            content,
            placement,
            inherited,
            unsent: None,
        })
    }

    /// What is being written.
    pub fn handle(&self) -> &Handle {
        self.writer.get_ref().handle()
    }

    /// Whether committing makes a file, as opposed to ending a stream.
    pub fn makes_file(&self) -> bool {
        self.placement.is_some()
    }

    /// Starts writeback while the file is being written, so that the final sync has little left to
    /// do.
    pub fn expect_sync(&mut self) {
        self.unsent = self.makes_file().then_some(0);
    }

    /// Checks that writing here does not add to `input`, as `>>` could.
    ///
    /// # Errors
    /// If it would.
    pub fn refuse_feedback(&self, input: &Handle) -> io::Result<()> {
        if self.handle().stamp().is_some_and(|own| input.is(own)) {
            return Err(io::Error::other("the output is the input file itself"));
        }
        Ok(())
    }

    /// Writes the last bytes and the attributes. A file has no name until the result is committed.
    ///
    /// # Errors
    /// If any byte may not have been stored.
    pub fn finish(mut self) -> io::Result<Transaction> {
        self.flush()?;
        let Self { writer, name, placement, inherited, .. } = self;
        let handle = writer.into_parts().0.into_handle();
        let failed = |error| blame("write", &name, &error);
        let Some(placement) = placement else {
            system::close(handle.into_file()).map_err(failed)?;
            return Ok(Transaction::ended(name));
        };
        // Closing any copy of a descriptor reports delayed errors, and the draft needs one open.
        handle.file().try_clone().and_then(system::close).map_err(failed)?;
        let lost_attribute = match inherited {
            Some(attributes) if !placement.is_spool() => {
                attributes.give_to(&handle).map_err(failed)?
            }
            Some(_) => Some(LostAttribute::in_place()),
            None => None,
        };
        let lost_attribute = lost_attribute.map(|lost_attribute| lost_attribute.describe(&name));
        Ok(Transaction::new(name, handle, placement, lost_attribute))
    }

    /// Finishes the output and gives a file its name, syncing first if that replaces another.
    ///
    /// # Errors
    /// If any step fails.
    pub fn commit(self) -> io::Result<()> {
        commit_all(vec![self.finish()?], Durability::Synced).into_iter().collect()
    }

    fn failed(&self, error: &io::Error) -> io::Error {
        if error.kind() != ErrorKind::BrokenPipe || self.handle().metadata().is_some() {
            return blame("write", &self.name, error);
        }
        let cause = format!("cannot write {}: its reader left before the end", self.name);
        match self.content {
            Content::Encoded => io::Error::other(cause),
            Content::Plain | Content::Sparse => {
                io::Error::new(ErrorKind::BrokenPipe, PipeClosed(cause))
            }
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.writer.write(bytes).map_err(|error| self.failed(&error))?;
        self.unsent = self.unsent.map(|unsent| unsent + count);
        if self.unsent >= Some(WRITEBACK_STEP) {
            self.unsent = Some(0);
            system::start_writeback(self.handle().file());
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.failed(&error))
    }
}
