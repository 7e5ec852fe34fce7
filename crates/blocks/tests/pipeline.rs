//! Order, parallelism and shutdown.

use std::sync::{Arc, Barrier, mpsc};
use std::thread;

use blocks::{Pipeline, Threads};

#[test]
fn results_keep_their_order_when_a_later_job_ends_first() {
    let (signal, wait) = mpsc::channel();
    let mut pipeline =
        Pipeline::new(Threads::new(2), || |job: Box<dyn FnOnce() -> u8 + Send>| job());
    pipeline.push(Box::new(move || wait.recv().unwrap()));
    pipeline.push(Box::new(move || signal.send(1).map(|()| 2).unwrap()));
    assert_eq!([pipeline.pop(), pipeline.pop(), pipeline.pop()], [Some(1), Some(2), None]);
}

#[test]
fn one_thread_or_one_job_stays_with_the_caller() {
    for (threads, jobs) in [(1, 5), (8, 1)] {
        let mut pipeline = Pipeline::new(Threads::new(threads), || |()| thread::current().id());
        (0..jobs).for_each(|_| pipeline.push(()));
        (0..jobs).for_each(|_| assert_eq!(pipeline.pop(), Some(thread::current().id())));
    }
}

#[test]
fn dropping_returns_while_jobs_still_run() {
    let barrier = Arc::new(Barrier::new(3));
    let (signal, wait) = mpsc::channel();
    let mut pipeline = Pipeline::new(Threads::new(2), move || {
        let signal = signal.clone();
        move |barrier: Arc<Barrier>| signal.send(barrier.wait()).unwrap()
    });
    pipeline.push(barrier.clone());
    pipeline.push(barrier.clone());
    drop(pipeline);
    barrier.wait();
    assert_eq!(wait.iter().count(), 2);
}

#[test]
fn a_huge_thread_count_is_clamped() {
    assert_eq!(Threads::new(usize::MAX).get(), 256);
}
