//! The threads behind a [`Pool`](crate::Pool), and the two kinds of work that they take.
//!
//! A *job* owns its data and may use a block's worth of memory, so only an idle thread takes one. A
//! *fork* is a borrowed task that several threads run at once. Its owner runs it too and can finish
//! it alone, so nothing ever waits for a thread that is busy or could not be started. While the
//! owner waits for its helpers, it helps only with the forks that they made, which it would have to
//! wait for anyway ("leapfrogging": Wagner and Calder, 1993).
//!
//! Invariant: a fork stays listed until its last helper has left, and so outlives its descendants.
#![allow(unsafe_code)]

use std::any::Any;
use std::cell::Cell;
use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::{hint, ptr};

use crate::spawn::spawn;

/// How often a thread polls for events before it sleeps. Forks come in bursts, and this many spins
/// take about as long as being woken does.
const SPINS: usize = 2000;

pub(crate) type Job = Box<dyn FnOnce() + Send>;

#[derive(Clone, Copy, PartialEq)]
struct ForkId(u64);

/// A borrowed task with its lifetime erased. [`Scheduler::fork`] keeps it alive.
#[derive(Clone, Copy)]
struct Task(*const (dyn Fn() + Sync));

// SAFETY: it stands for a shared reference to something that is `Sync`.
unsafe impl Send for Task {}

struct Fork {
    id: ForkId,
    parent: Option<ForkId>,
    task: Task,
    /// The most threads to start for it and its descendants.
    max_threads: usize,
    /// How many more helpers may join, and how many are running the task.
    vacancies: usize,
    helpers: usize,
    panic: Option<Box<dyn Any + Send>>,
}

#[derive(Default)]
struct State {
    jobs: VecDeque<Job>,
    forks: Vec<Fork>,
    forks_made: u64,
    started: usize,
    busy: usize,
    /// The threads that sleep because there is no work, and those that sleep until their helpers
    /// finish.
    sleeping: usize,
    joining: usize,
    is_closed: bool,
}

impl State {
    fn index_of(&self, id: ForkId) -> usize {
        self.forks.iter().position(|fork| fork.id == id).expect("a fork in use is listed")
    }

    fn descends(&self, fork: &Fork, ancestor: ForkId) -> bool {
        std::iter::successors(fork.parent, |&id| self.forks[self.index_of(id)].parent)
            .any(|id| id == ancestor)
    }
}

thread_local! {
    /// The scheduler that started this thread.
    static OWNER: Cell<*const Scheduler> = const { Cell::new(ptr::null()) };
    /// The innermost fork whose task this thread is running.
    static CURRENT_FORK: Cell<Option<(*const Scheduler, ForkId)>> = const { Cell::new(None) };
}

pub(crate) struct Scheduler {
    threads: usize,
    state: Mutex<State>,
    /// Changes, under the lock, whenever a waiting thread may have something to do.
    events: AtomicUsize,
    has_work: Condvar,
    helper_left: Condvar,
}

impl Scheduler {
    pub(crate) fn new(threads: usize) -> Arc<Self> {
        let (state, events, has_work, helper_left) = Default::default();
        Arc::new(Self { threads, state, events, has_work, helper_left })
    }

    pub(crate) fn threads(&self) -> usize {
        self.threads
    }

    pub(crate) fn owns_this_thread(&self) -> bool {
        OWNER.get() == self
    }

    /// How many threads, started or not, would help with a fork made now.
    pub(crate) fn idle_threads(&self) -> usize {
        let state = lock(&self.state);
        self.max_fork_threads(&state).saturating_sub(state.busy + state.jobs.len())
    }

    /// The most threads that a fork made here may use. A caller from outside the pool counts as one
    /// of the pool's threads.
    fn max_fork_threads(&self, state: &State) -> usize {
        match self.current_fork() {
            Some(id) => state.forks[state.index_of(id)].max_threads,
            None => self.threads - usize::from(!self.owns_this_thread()),
        }
    }

    fn current_fork(&self) -> Option<ForkId> {
        CURRENT_FORK.get().filter(|&(scheduler, _)| scheduler == self).map(|(_, id)| id)
    }

    /// Lets the threads exit once the jobs are done.
    pub(crate) fn close(&self) {
        lock(&self.state).is_closed = true;
        self.events.fetch_add(1, Relaxed);
        self.has_work.notify_all();
    }

    /// Queues `job`, which must not panic. Returns false, without queueing it, if the system
    /// refuses to start even one thread.
    pub(crate) fn spawn(self: &Arc<Self>, job: Job) -> bool {
        let mut state = lock(&self.state);
        self.wake_or_start(&mut state, 1, self.threads);
        if state.started > 0 {
            state.jobs.push_back(job);
        }
        state.started > 0
    }

    /// Runs `own` here, and `task` on up to `helpers` threads that are free before `own` ends.
    /// Returns when all have ended, and passes on a panic of any.
    pub(crate) fn fork(
        self: &Arc<Self>,
        helpers: usize,
        task: &(dyn Fn() + Sync),
        own: impl FnOnce(),
    ) {
        // SAFETY: only the lifetime changes. Helpers use the pointer only while they are counted in
        // the fork. This function neither returns nor unwinds until no helper is counted and no
        // more can join.
        let task = Task(unsafe { std::mem::transmute::<&(dyn Fn() + Sync), _>(task) });
        let parent = self.current_fork();
        let vacancies = helpers.min(self.threads - 1);
        let mut state = lock(&self.state);
        let max_threads = self.max_fork_threads(&state);
        self.wake_or_start(&mut state, vacancies, max_threads);
        state.forks_made += 1;
        let id = ForkId(state.forks_made);
        state.forks.push(Fork {
            id,
            parent,
            task,
            max_threads,
            vacancies,
            helpers: 0,
            panic: None,
        });
        if parent.is_some() && state.joining > 0 {
            self.helper_left.notify_all();
        }
        drop(state);
        let own_panic = self.run_inside(id, own);
        let helpers_panic = self.join(id);
        if let Some(panic) = own_panic.or(helpers_panic) {
            resume_unwind(panic);
        }
    }

    fn join(&self, id: ForkId) -> Option<Box<dyn Any + Send>> {
        let mut state = lock(&self.state);
        loop {
            let index = state.index_of(id);
            state.forks[index].vacancies = 0;
            if state.forks[index].helpers == 0 {
                return state.forks.remove(index).panic;
            }
            let is_open = |fork: &Fork| fork.vacancies > 0 && state.descends(fork, id);
            state = match state.forks.iter().position(is_open) {
                Some(index) => self.help(state, index),
                None => self.wait(state, &self.helper_left, |state| &mut state.joining),
            };
        }
    }

    /// Wakes or starts threads for `wanted` more pieces of work. If the system refuses a thread,
    /// the others do its share.
    fn wake_or_start(self: &Arc<Self>, state: &mut State, wanted: usize, most: usize) {
        self.events.fetch_add(1, Relaxed);
        (0..wanted.min(state.sleeping)).for_each(|_| self.has_work.notify_one());
        let vacancies: usize = state.forks.iter().map(|fork| fork.vacancies).sum();
        let needed = most.min(state.busy + state.jobs.len() + vacancies + wanted);
        while state.started < needed {
            let scheduler = Arc::clone(self);
            if !spawn(move || scheduler.serve()) {
                break;
            }
            state.started += 1;
        }
    }

    /// The main loop of a thread. Jobs have priority, since whole blocks run in parallel with the
    /// least overhead.
    fn serve(&self) {
        OWNER.set(self);
        let mut state = lock(&self.state);
        loop {
            if let Some(job) = state.jobs.pop_front() {
                state.busy += 1;
                drop(state);
                job();
                state = lock(&self.state);
                state.busy -= 1;
            } else if let Some(index) = state.forks.iter().position(|fork| fork.vacancies > 0) {
                state.busy += 1;
                state = self.help(state, index);
                state.busy -= 1;
            } else if state.is_closed {
                return;
            } else {
                state = self.wait(state, &self.has_work, |state| &mut state.sleeping);
            }
        }
    }

    fn help<'a>(&'a self, mut state: MutexGuard<'a, State>, index: usize) -> MutexGuard<'a, State> {
        let fork = &mut state.forks[index];
        (fork.vacancies, fork.helpers) = (fork.vacancies - 1, fork.helpers + 1);
        let (id, Task(task)) = (fork.id, fork.task);
        drop(state);
        // SAFETY: this thread is counted among the helpers, so the task's owner is still in `fork`.
        let panic = self.run_inside(id, || unsafe { (*task)() });
        let mut state = lock(&self.state);
        let index = state.index_of(id);
        let fork = &mut state.forks[index];
        // A task returns only when all its work has been taken, so it needs no more helpers.
        (fork.vacancies, fork.helpers) = (0, fork.helpers - 1);
        match fork.panic {
            None => fork.panic = panic,
            // Dropping a second panic's payload could itself panic, with the lock held.
            Some(_) => std::mem::forget(panic),
        }
        self.events.fetch_add(1, Relaxed);
        if fork.helpers == 0 && state.joining > 0 {
            self.helper_left.notify_all();
        }
        state
    }

    fn run_inside(&self, id: ForkId, task: impl FnOnce()) -> Option<Box<dyn Any + Send>> {
        let outer = CURRENT_FORK.replace(Some((self, id)));
        let panic = catch_unwind(AssertUnwindSafe(task)).err();
        CURRENT_FORK.set(outer);
        panic
    }

    /// Returns when the state may have changed.
    fn wait<'a>(
        &'a self,
        state: MutexGuard<'a, State>,
        signal: &Condvar,
        sleepers: fn(&mut State) -> &mut usize,
    ) -> MutexGuard<'a, State> {
        let seen = self.events.load(Relaxed);
        drop(state);
        let is_quiet = || self.events.load(Relaxed) == seen;
        (0..SPINS).take_while(|_| is_quiet()).for_each(|_| hint::spin_loop());
        let mut state = lock(&self.state);
        if is_quiet() {
            *sleepers(&mut state) += 1;
            state = signal.wait(state).unwrap_or_else(PoisonError::into_inner);
            *sleepers(&mut state) -= 1;
        }
        state
    }
}

/// No lock in this crate guards anything that a panic could leave half changed.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
