//! The scheduler: one queue of jobs, and a receipt per job that keeps results in order.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, Sender, SyncSender};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

use crate::Threads;

type Worker<Job, Output> = Box<dyn FnMut(Job) -> Output + Send>;
type Ticket<Job, Output> = (Job, SyncSender<Output>);

/// Runs jobs in parallel and returns their results in order.
///
/// Threads start only as jobs pile up, and a lone job runs on the caller's thread, so small inputs
/// cost no threads. Dropping never blocks: workers finish the jobs in hand and leave.
pub struct Pipeline<Job, Output> {
    threads: Threads,
    capacity: usize,
    new_worker: Box<dyn FnMut() -> Worker<Job, Output> + Send>,
    /// Runs jobs on the caller's thread for as long as no other thread has started.
    own_worker: Option<Worker<Job, Output>>,
    started: usize,
    submit: Sender<Ticket<Job, Output>>,
    queue: Arc<Mutex<Receiver<Ticket<Job, Output>>>>,
    receipts: VecDeque<Receiver<Output>>,
}

impl<Job: Send + 'static, Output: Send + 'static> Pipeline<Job, Output> {
    /// A pipeline whose threads each get a worker from `new_worker`. A worker owns its scratch
    /// memory and keeps it between jobs.
    pub fn new<W>(threads: Threads, mut new_worker: impl FnMut() -> W + Send + 'static) -> Self
    where
        W: FnMut(Job) -> Output + Send + 'static,
    {
        let (submit, queue) = mpsc::channel();
        Self {
            threads,
            // A spare job keeps a worker busy while an earlier, slower job holds up the results.
            capacity: if threads == Threads::ONE {
                1
            } else {
                threads.get().div_ceil(2) + threads.get()
            },
            new_worker: Box::new(move || Box::new(new_worker())),
            own_worker: None,
            started: 0,
            submit,
            queue: Arc::new(Mutex::new(queue)),
            receipts: VecDeque::new(),
        }
    }

    /// Sets how many jobs make the pipeline full; by default one and a half per thread.
    #[must_use]
    pub fn with_capacity(mut self, jobs: usize) -> Self {
        self.capacity = jobs.max(1);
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
        let (result, receipt) = mpsc::sync_channel(1);
        self.submit.send((job, result)).expect("the pipeline holds the queue open");
        self.receipts.push_back(receipt);
        if self.threads > Threads::ONE && self.receipts.len() > 1 {
            let wanted = self.threads.get().min(self.receipts.len());
            while self.started < wanted && self.start_thread() {}
        }
    }

    /// Waits for the oldest job's result; `None` if there is no job.
    ///
    /// # Panics
    /// If that job's worker panicked.
    pub fn pop(&mut self) -> Option<Output> {
        let receipt = self.receipts.pop_front()?;
        if self.started == 0 {
            let worker = self.own_worker.get_or_insert_with(&mut self.new_worker);
            return next_ticket(&self.queue).map(|(job, _)| worker(job));
        }
        Some(receipt.recv().expect("a worker thread panicked"))
    }

    /// If the system refuses a thread, the work goes on with those there are.
    fn start_thread(&mut self) -> bool {
        let mut worker = self.own_worker.take().unwrap_or_else(&mut self.new_worker);
        let queue = Arc::clone(&self.queue);
        let work = move || {
            while let Some((job, result)) = next_ticket(&queue) {
                if result.send(worker(job)).is_err() {
                    break;
                }
            }
        };
        let started = thread::Builder::new().spawn(work).is_ok();
        self.started += usize::from(started);
        started
    }
}

fn next_ticket<T>(queue: &Mutex<Receiver<T>>) -> Option<T> {
    queue.lock().unwrap_or_else(PoisonError::into_inner).recv().ok()
}
