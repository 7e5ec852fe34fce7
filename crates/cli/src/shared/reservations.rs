//! The names that unfinished jobs will read, create or remove. A job that needs one of them must
//! wait, so that a batch behaves as if its files were processed one after another.

use std::collections::{HashSet, VecDeque};
use std::fs;
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};

/// A hash of a name that is alike for its different spellings. A false match only costs a wait.
pub(super) type Key = u64;

#[derive(Default)]
pub(super) struct Reservations {
    taken: HashSet<Key>,
    /// Each file's keys, oldest first.
    queue: VecDeque<Vec<Key>>,
    /// The last folder as it was spelt, and its real name.
    folder: Option<(PathBuf, PathBuf)>,
}

impl Reservations {
    pub(super) fn key(&mut self, path: &Path) -> Key {
        let folder = path.parent().unwrap_or(Path::new(""));
        let known = self.folder.take().filter(|(spelt, _)| spelt == folder);
        let resolve = || fs::canonicalize(Path::new(".").join(folder)).unwrap_or_default();
        let (_, real) = self.folder.insert(known.unwrap_or_else(|| (folder.to_owned(), resolve())));
        // Some file systems ignore case.
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        self.taken.hasher().hash_one((real, name))
    }

    pub(super) fn are_free(&self, keys: &[Key]) -> bool {
        !keys.iter().any(|key| self.taken.contains(key))
    }

    pub(super) fn push(&mut self, keys: Vec<Key>) {
        self.taken.extend(&keys);
        self.queue.push_back(keys);
    }

    /// How many files are at work.
    pub(super) fn len(&self) -> usize {
        self.queue.len()
    }

    pub(super) fn release_oldest(&mut self) {
        for key in self.queue.pop_front().unwrap_or_default() {
            self.taken.remove(&key);
        }
    }
}
