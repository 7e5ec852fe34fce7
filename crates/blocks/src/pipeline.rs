//! Runs jobs in parallel and returns their results in order. There is one queue of jobs, and each
//! job has a *receipt* in which its result is left.
//!
//! A *worker* is the caller's closure, with its scratch memory. A *runner* is a job on the pool
//! that takes jobs from the queue until none may start. Invariant: no more workers exist than may
//! run at once, so their scratch memory is bounded whichever threads run them.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::{Arc, Mutex};
use std::thread;

use crate::Pool;
use crate::receipt::Receipt;
use crate::scheduler::lock;

type Worker<Job, Output> = Box<dyn FnMut(Job) -> Output + Send>;
type NewWorker<Job, Output> = Box<dyn FnMut() -> Worker<Job, Output> + Send>;
type Ticket<Job, Output> = (Job, Arc<Receipt<thread::Result<Output>>>);
type Assignment<Job, Output> = (Ticket<Job, Output>, Option<Worker<Job, Output>>);

/// Runs jobs in parallel and returns their results in order.
///
/// Threads start only as jobs pile up, and a lone job runs on the caller's thread, so small inputs
/// cost no threads. Dropping never blocks: workers finish their current jobs and exit.
pub struct Pipeline<Job, Output> {
    pool: Pool,
    capacity: usize,
    /// Whether jobs go to the pool as they come. Otherwise they wait for [`pop`](Self::pop).
    is_sharing: bool,
    shared: Arc<Shared<Job, Output>>,
    receipts: VecDeque<Arc<Receipt<thread::Result<Output>>>>,
}

struct Shared<Job, Output> {
    queue: Mutex<Queue<Job, Output>>,
    new_worker: Mutex<NewWorker<Job, Output>>,
}

struct Queue<Job, Output> {
    tickets: VecDeque<Ticket<Job, Output>>,
    idle_workers: Vec<Worker<Job, Output>>,
    max_running: usize,
    running: usize,
    /// The runners that have been spawned but are not running a job.
    idle_runners: usize,
}

impl<Job: Send + 'static, Output: Send + 'static> Pipeline<Job, Output> {
    /// A pipeline on the threads of `pool`, whose workers come from `new_worker`. A worker owns its
    /// scratch memory and keeps it between jobs. Workers that keep a clone of the pool can share a
    /// job with idle threads, so that a lone job uses them all.
    pub fn new<W>(pool: &Pool, mut new_worker: impl FnMut() -> W + Send + 'static) -> Self
    where
        W: FnMut(Job) -> Output + Send + 'static,
    {
        let threads = pool.threads().get();
        let shared = Arc::new(Shared {
            queue: Mutex::new(Queue {
                tickets: VecDeque::new(),
                // Giving a worker back must not allocate: a failure there would lose a result.
                idle_workers: Vec::with_capacity(threads),
                max_running: threads,
                running: 0,
                idle_runners: 0,
            }),
            new_worker: Mutex::new(Box::new(move || Box::new(new_worker()))),
        });
        Self {
            pool: pool.clone(),
            // A spare job keeps a worker busy while an earlier, slower job holds up the results.
            capacity: if threads == 1 { 1 } else { threads.div_ceil(2) + threads },
            is_sharing: false,
            shared,
            receipts: VecDeque::new(),
        }
    }

    /// Sets how many jobs make the pipeline full; by default one and a half per thread.
    #[must_use]
    pub fn with_capacity(mut self, jobs: usize) -> Self {
        self.capacity = jobs.max(1);
        self
    }

    /// Sets how many workers there may be, and so how many jobs run at once; by default one per
    /// thread. The pool's other threads still help inside those jobs.
    #[must_use]
    pub fn with_workers(self, workers: usize) -> Self {
        lock(&self.shared.queue).max_running = workers.clamp(1, self.pool.threads().get());
        self
    }

    /// Whether the caller should [`pop`](Self::pop) before it prepares another job. This is what
    /// bounds memory.
    pub fn is_full(&self) -> bool {
        self.receipts.len() >= self.capacity
    }

    /// Whether every result has been popped.
    pub fn is_empty(&self) -> bool {
        self.receipts.is_empty()
    }

    /// Submits a job without waiting.
    pub fn push(&mut self, job: Job) {
        let receipt = Arc::new(Receipt::new());
        lock(&self.shared.queue).tickets.push_back((job, Arc::clone(&receipt)));
        self.receipts.push_back(receipt);
        if self.is_sharing || self.receipts.len() > 1 {
            self.start();
        }
    }

    /// Sends even a lone job to another thread, if the pool has any. Call it when more jobs are
    /// likely, so that the first runs while the second is prepared.
    pub fn start(&mut self) {
        let Some(scheduler) = self.pool.scheduler() else { return };
        let mut queue = lock(&self.shared.queue);
        self.is_sharing = true;
        while queue.idle_runners < queue.tickets.len().min(queue.vacancies()) {
            let shared = Arc::clone(&self.shared);
            if !scheduler.spawn(Box::new(move || shared.run_all())) {
                self.is_sharing = false;
                break;
            }
            queue.idle_runners += 1;
        }
    }

    /// Waits for the oldest job's result; `None` if there is no job.
    ///
    /// # Panics
    /// If that job's worker panicked.
    pub fn pop(&mut self) -> Option<Output> {
        let receipt = self.receipts.pop_front()?;
        // A thread of the pool runs the job itself. If they all just waited here, none might be
        // left to run it.
        let runs_here =
            !self.is_sharing || self.pool.scheduler().is_some_and(|pool| pool.owns_this_thread());
        let mut queue = lock(&self.shared.queue);
        let is_queued = queue.tickets.len() > self.receipts.len();
        let taken = if runs_here && is_queued { queue.take() } else { None };
        drop(queue);
        if let Some((ticket, worker)) = taken {
            self.shared.run(ticket, worker, |_| ());
            if self.is_sharing {
                self.start();
            }
        }
        let result = receipt.wait();
        self.is_sharing &= !self.receipts.is_empty();
        Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
    }

    /// The oldest job's result, if it is ready. This neither waits nor runs a job, so a lone job
    /// that is held back for the caller's thread needs [`pop`](Self::pop) or
    /// [`start`](Self::start).
    ///
    /// # Panics
    /// If that job's worker panicked.
    pub fn try_pop(&mut self) -> Option<Output> {
        let result = self.receipts.front()?.try_take()?;
        self.receipts.pop_front();
        Some(result.unwrap_or_else(|panic| resume_unwind(panic)))
    }
}

impl<Job, Output> Drop for Pipeline<Job, Output> {
    /// Cancels the queued jobs, except those that an idle runner is about to take.
    fn drop(&mut self) {
        let mut queue = lock(&self.shared.queue);
        let claimed = queue.idle_runners.min(queue.tickets.len());
        queue.tickets.truncate(claimed);
    }
}

impl<Job, Output> Queue<Job, Output> {
    fn vacancies(&self) -> usize {
        self.max_running.saturating_sub(self.running)
    }

    /// The next job, if it may start, and an idle worker for it if there is one.
    fn take(&mut self) -> Option<Assignment<Job, Output>> {
        let ticket = if self.vacancies() > 0 { self.tickets.pop_front()? } else { return None };
        self.running += 1;
        Some((ticket, self.idle_workers.pop()))
    }
}

impl<Job, Output> Shared<Job, Output> {
    /// The main loop of a runner.
    fn run_all(&self) {
        loop {
            let mut queue = lock(&self.queue);
            queue.idle_runners -= 1;
            let Some((ticket, worker)) = queue.take() else { return };
            drop(queue);
            self.run(ticket, worker, |queue| queue.idle_runners += 1);
        }
    }

    /// The worker is given back before the result is sent, so that the next job finds it.
    fn run(
        &self,
        (job, receipt): Ticket<Job, Output>,
        worker: Option<Worker<Job, Output>>,
        when_done: fn(&mut Queue<Job, Output>),
    ) {
        let mut kept_worker = None;
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            let mut worker = worker.unwrap_or_else(|| lock(&self.new_worker)());
            let output = worker(job);
            kept_worker = Some(worker);
            output
        }));
        let mut queue = lock(&self.queue);
        queue.idle_workers.extend(kept_worker);
        queue.running -= 1;
        when_done(&mut queue);
        drop(queue);
        receipt.fill(outcome);
    }
}
