//! The end of the file transaction, for a batch of files: sync, name, sync, remove.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use super::place::Placement;
use crate::handle::Handle;
use crate::messages::blame;
use crate::stamp::Stamp;
use crate::system;

/// Whether an output is synced before a file is replaced or removed for its sake.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Durability {
    /// It is, so that a power cut leaves the old file or the new one.
    Synced,
    /// It is not, which is quicker.
    Unsynced,
}

/// An output that is written in full, and waits for [`commit_all`].
pub struct Transaction {
    name: String,
    /// `None` for a stream, which has nothing left to do.
    file: Option<(Handle, Placement)>,
    lost_attribute: Option<String>,
    input: Option<(PathBuf, Stamp)>,
    /// The file that is about to be replaced by a new form of itself, as it was when it was read.
    original: Option<(PathBuf, Stamp)>,
    outcome: io::Result<()>,
}

impl Transaction {
    pub(super) fn ended(name: String) -> Self {
        Self {
            name,
            file: None,
            lost_attribute: None,
            input: None,
            original: None,
            outcome: Ok(()),
        }
    }

    pub(super) fn new(
        name: String,
        handle: Handle,
        placement: Placement,
        lost_attribute: Option<String>,
    ) -> Self {
        Self { file: Some((handle, placement)), lost_attribute, ..Self::ended(name) }
    }

    /// What the output lacks of its original's attributes, because its file system refused them.
    pub fn lost_attribute(&self) -> Option<&str> {
        self.lost_attribute.as_deref()
    }

    /// Schedules the removal of `input` as the last step, provided that it still has the stamp
    /// `read`. This does nothing if the output is a stream, because no file then takes the input's
    /// place.
    pub fn then_remove(&mut self, input: &Path, read: Stamp) {
        self.input = self.file.is_some().then(|| (input.to_owned(), read));
    }

    /// Declares that the output replaces its own `input`, which must still have the stamp `read`.
    pub fn replaces_input(&mut self, input: &Path, read: Stamp) {
        self.original = Some((input.to_owned(), read));
    }

    /// Whether committing replaces or removes a file. It then needs syncs, which a batch can share.
    pub fn destroys(&self) -> bool {
        self.input.is_some() || self.file.as_ref().is_some_and(|(_, place)| place.replaces())
    }

    /// The file, if it needs a sync and no step has failed.
    fn to_sync(&self) -> Option<&(Handle, Placement)> {
        let is_due = self.outcome.is_ok() && self.destroys();
        self.file.as_ref().filter(|(_, placement)| is_due && !placement.is_spool())
    }

    fn publish(&mut self, durability: Durability) {
        if let Some((input, read)) = &self.original
            && !Stamp::at(input).is_ok_and(|now| now.has_content_of(read))
        {
            self.outcome =
                Err(io::Error::other("it changed while it was being read, so it is kept"));
        }
        if let (Ok(()), Some((handle, placement))) = (&self.outcome, &mut self.file) {
            // The file that is replaced may be a hard link to the input, whose stamp then changes.
            let linked = self.input.as_mut().filter(|(input, read)| {
                read.has_other_names() && Stamp::at(input).is_ok_and(|now| now == *read)
            });
            let published = placement.publish(handle, durability == Durability::Synced);
            if let Some((input, read)) = linked
                && let Some(now) = Stamp::at(input).ok().filter(|now| now.has_content_of(read))
            {
                *read = now;
            }
            self.outcome = published.map_err(|error| blame("create", &self.name, &error));
        }
    }

    fn conclude(self) -> io::Result<()> {
        self.outcome?;
        if let Some((handle, _placement)) = self.file {
            system::close(handle.into_file())
                .map_err(|error| blame("write", &self.name, &error))?;
        }
        let Some((input, read)) = self.input else { return Ok(()) };
        let failed = |error| blame("remove", "it", &error);
        if Stamp::at(&input).map_err(failed)? != read {
            return Err(io::Error::other("it changed while it was being read, so it is kept"));
        }
        system::remove(&input).map_err(failed)
    }
}

/// Gives each output its name and then removes its input. Returns the outcome of each transaction.
/// A failure at any step keeps that transaction's input.
pub fn commit_all(mut batch: Vec<Transaction>, durability: Durability) -> Vec<io::Result<()>> {
    if durability == Durability::Synced {
        sync(&mut batch, Naming::Ahead);
    }
    batch.iter_mut().for_each(|transaction| transaction.publish(durability));
    if durability == Durability::Synced {
        sync(&mut batch, Naming::Done);
    }
    batch.into_iter().map(Transaction::conclude).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    Ahead,
    /// The folder has a new entry, and the file a new count of links.
    Done,
}

/// Syncs each file system's files together. A failure may be about any of them, so all fail.
fn sync(batch: &mut [Transaction], naming: Naming) {
    let mut by_device = BTreeMap::<_, Vec<_>>::new();
    for transaction in batch {
        if let Some((handle, _)) = transaction.to_sync() {
            by_device.entry(handle.stamp().map(Stamp::device)).or_default().push(transaction);
        }
    }
    for group in by_device.into_values() {
        let due = || group.iter().filter_map(|transaction| transaction.to_sync());
        let files: Vec<&File> = due().map(|(handle, _)| handle.file()).collect();
        let named = due().filter(|_| naming == Naming::Done);
        let folders = BTreeSet::from_iter(named.map(|(_, placement)| placement.folder()));
        if let Err(error) = system::sync(&files, &Vec::from_iter(folders)) {
            for transaction in group {
                transaction.outcome = Err(blame("sync", &transaction.name, &error));
            }
        }
    }
}
