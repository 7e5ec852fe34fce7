//! Processes many files. Small ones are coded several at once, and are synced to the disk together.
//!
//! Outputs get their names, inputs are removed and messages are printed in the order of the
//! operands, on the caller's thread. Workers only write temporary files, called drafts, which
//! vanish if the run stops.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{fs, mem};

use blocks::{Pipeline, Pool, Threads};
use frontend::{Durability, Stamp, Status, Transaction};

use super::coders::{Coders, Settings};
use super::destination::Schedule;
use super::outcome::Outcome;
use super::reports::Reports;
use super::reservations::{Key, Reservations};

/// Up to this length, a file gains more from running beside others than from having all threads.
const SMALL_FILE: u64 = 1 << 20;

/// So does a file of up to this length, while enough others follow to keep every worker busy.
const MEDIUM_FILE: u64 = 8 << 20;

/// The most files, and bytes of output, that wait for one sync while their inputs stay.
const MOST_UNSYNCED: usize = 512;
const MOST_UNSYNCED_BYTES: u64 = 64 << 20;

/// What `bwc` and `bwzip2` each do in their own way.
pub(crate) trait Command: Send + Sync + 'static {
    fn name(&self) -> &str;

    fn settings(&self) -> &Settings;

    fn durability(&self) -> Durability;

    /// Whether the bytes go to a stream.
    fn is_streaming(&self) -> bool;

    /// The file that would be made of `input`, if any.
    fn output_name(&self, input: &Path) -> Option<PathBuf>;

    /// Codes one file, or standard input for `None`, but does not commit the output.
    fn run(&self, path: Option<&Path>, coders: &mut Coders, schedule: Schedule) -> Outcome;
}

/// A worker's result: the outcome, or the path of a file that needs more memory than its share.
type Attempt = Result<Outcome, PathBuf>;

pub(crate) struct Batch<C> {
    command: Arc<C>,
    coders: Coders,
    workers: Option<Pipeline<PathBuf, Attempt>>,
    worker_count: usize,
    /// Tells the workers to pass over the files that are queued.
    has_stopped: Arc<AtomicBool>,
    reservations: Reservations,
    uncommitted: Vec<Outcome>,
    most_uncommitted: usize,
    reports: Reports,
    /// The number of files that have not been reported yet, if that is known.
    remaining: Option<usize>,
    worst: Status,
}

impl<C: Command> Batch<C> {
    /// A run over `count` files, or over an unknown number.
    pub(crate) fn new(command: Arc<C>, count: Option<usize>) -> Self {
        let mut batch = Self {
            coders: Coders::new(command.settings().clone()),
            command,
            workers: None,
            worker_count: 1,
            has_stopped: Arc::default(),
            reservations: Reservations::default(),
            uncommitted: Vec::new(),
            most_uncommitted: 1,
            reports: Reports::default(),
            remaining: count,
            worst: Status::Success,
        };
        if count != Some(1) {
            batch.start_workers(count.unwrap_or(usize::MAX));
        }
        batch
    }

    fn start_workers(&mut self, count: usize) {
        // Each waiting draft holds one descriptor, and each file being coded holds three. The run
        // itself needs a few more.
        let wanted = self.command.settings().workers();
        let drafts = 2 * MOST_UNSYNCED.min(count);
        let room = frontend::reserve_descriptors(drafts + 4 * wanted + 32).saturating_sub(8);
        let workers = wanted.min(room / 8);
        self.most_uncommitted = (room.saturating_sub(4 * workers) / 2).clamp(1, MOST_UNSYNCED);
        if workers < 2 {
            return;
        }
        self.worker_count = workers;
        let (command, has_stopped) = (Arc::clone(&self.command), Arc::clone(&self.has_stopped));
        let pipeline = Pipeline::new(&Pool::new(Threads::new(workers)), move || {
            let (command, has_stopped) = (Arc::clone(&command), Arc::clone(&has_stopped));
            let mut coders = Coders::new(command.settings().shared_among(workers));
            move |path: PathBuf| {
                if has_stopped.load(Relaxed) {
                    return Err(path);
                }
                let outcome = command.run(Some(&path), &mut coders, Schedule::Concurrent);
                if coders.take_lack_of_memory() { Err(path) } else { Ok(outcome) }
            }
        });
        // The workers go on with the next batch while one is synced. Output for a stream waits in
        // memory, so in that case they stay only a little ahead.
        let ahead = if self.command.is_streaming() { 0 } else { self.most_uncommitted };
        self.workers = Some(pipeline.with_capacity(ahead.max(3 * workers)));
    }

    /// Does the file `path`, or standard input for `None`, now or later. Breaks if the run stops.
    pub(crate) fn add(&mut self, path: Option<&Path>) -> ControlFlow<()> {
        let Some((path, keys)) = path.and_then(|path| Some((path, self.keys_if_small(path)?)))
        else {
            self.finish_earlier()?;
            let outcome = self.command.run(path, &mut self.coders, Schedule::Alone);
            return self.add_outcome(outcome);
        };
        if !self.reservations.are_free(&keys) {
            self.finish_earlier()?;
        }
        self.reservations.push(keys);
        let Some(workers) = &mut self.workers else { return self.accept(Err(path.to_owned())) };
        workers.push(path.to_owned());
        let attempt = if workers.is_full() { workers.pop() } else { None };
        attempt.map_or(ControlFlow::Continue(()), |attempt| self.accept(attempt))
    }

    /// Adds a file whose outcome is known already, and commits it and all before it.
    pub(crate) fn add_outcome(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.finish_earlier()?;
        self.uncommitted.push(outcome);
        self.commit()
    }

    /// Waits for every file so far, and commits it.
    pub(crate) fn finish_earlier(&mut self) -> ControlFlow<()> {
        while let Some(attempt) = self.workers.as_mut().and_then(Pipeline::pop) {
            self.accept(attempt)?;
        }
        self.commit()
    }

    /// Ends the run, whose last step gave `flow`, and returns the worst status.
    pub(crate) fn finish(mut self, flow: ControlFlow<()>) -> Status {
        if flow.is_continue() {
            let _ = self.finish_earlier();
        }
        // After a stop, the drafts of later files must be gone before the process is.
        self.has_stopped.store(true, Relaxed);
        while self.workers.as_mut().and_then(Pipeline::pop).is_some() {}
        self.worst.max(self.reports.finish(self.command.name()))
    }

    /// The names that coding `path` will use, if it is a small file with no other links.
    fn keys_if_small(&mut self, path: &Path) -> Option<Vec<Key>> {
        let is_batched = self.most_uncommitted > 1 || self.workers.is_some();
        let found = is_batched.then(|| fs::symlink_metadata(path))?.ok()?;
        let is_linked = || Stamp::at(path).is_ok_and(|stamp| stamp.has_other_names());
        let output = self.command.output_name(path);
        if !found.is_file()
            || found.len() > self.longest_batched()
            || (output.is_some() && is_linked())
        {
            return None;
        }
        let paths = output.iter().flat_map(|output| [path, output]);
        Some(paths.map(|path| self.reservations.key(path)).collect())
    }

    fn longest_batched(&self) -> u64 {
        let to_come = self.remaining.map(|left| left.saturating_sub(self.reservations.len()));
        if self.command.is_streaming() || to_come.is_some_and(|left| left < 2 * self.worker_count) {
            return SMALL_FILE;
        }
        // A block takes 7 times its length, and the file itself some more.
        let share = self.command.settings().memory_of_each(self.worker_count);
        (share / 8).min(MEDIUM_FILE)
    }

    fn accept(&mut self, attempt: Attempt) -> ControlFlow<()> {
        let mut outcome = attempt.unwrap_or_else(|path| {
            self.command.run(Some(&path), &mut self.coders, Schedule::Alone)
        });
        outcome.release();
        let stops = outcome.stops();
        let needs_sync = self.command.durability() == Durability::Synced
            && outcome.transaction.as_ref().is_some_and(Transaction::destroys);
        let may_wait = !stops && (needs_sync || !self.uncommitted.is_empty());
        self.uncommitted.push(outcome);
        let bytes: u64 = self.uncommitted.iter().map(|outcome| outcome.stored_bytes).sum();
        if may_wait && self.uncommitted.len() < self.most_uncommitted && bytes < MOST_UNSYNCED_BYTES
        {
            return ControlFlow::Continue(());
        }
        self.commit()
    }

    fn commit(&mut self) -> ControlFlow<()> {
        let mut outcomes = mem::take(&mut self.uncommitted);
        Outcome::commit_all(&mut outcomes, self.command.durability());
        outcomes.into_iter().try_for_each(|outcome| self.tell(outcome))
    }

    fn tell(&mut self, outcome: Outcome) -> ControlFlow<()> {
        self.reservations.release_oldest();
        self.remaining = self.remaining.map(|remaining| remaining.saturating_sub(1));
        let stops = outcome.stops();
        let status = outcome.tell(self.command.name(), self.remaining, &mut self.reports);
        self.worst = self.worst.max(status);
        if stops { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
