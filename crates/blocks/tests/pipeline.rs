//! Order, parallelism and shutdown.
#![cfg(feature = "threads")]

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Barrier, mpsc};
use std::thread;

use blocks::{Pipeline, Pool, Threads};

#[test]
fn results_keep_their_order_when_a_later_job_ends_first() {
    let (signal, wait) = mpsc::channel();
    let mut pipeline =
        Pipeline::new(&Pool::new(Threads::new(2)), || |job: Box<dyn FnOnce() -> u8 + Send>| job());
    pipeline.push(Box::new(move || wait.recv().unwrap()));
    pipeline.push(Box::new(move || signal.send(1).map(|()| 2).unwrap()));
    assert_eq!([pipeline.pop(), pipeline.pop(), pipeline.pop()], [Some(1), Some(2), None]);
}

#[test]
fn one_thread_or_one_job_stays_with_the_caller() {
    for (threads, jobs) in [(1, 5), (8, 1)] {
        let mut pipeline =
            Pipeline::new(&Pool::new(Threads::new(threads)), || |()| thread::current().id());
        (0..jobs).for_each(|_| pipeline.push(()));
        (0..jobs).for_each(|_| assert_eq!(pipeline.pop(), Some(thread::current().id())));
    }
}

#[test]
fn dropping_returns_while_jobs_still_run() {
    let barrier = Arc::new(Barrier::new(3));
    let (signal, wait) = mpsc::channel();
    let mut pipeline = Pipeline::new(&Pool::new(Threads::new(2)), move || {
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

#[test]
fn try_pop_gives_only_what_is_ready() {
    let (signal, wait) = mpsc::channel();
    let mut pipeline =
        Pipeline::new(&Pool::new(Threads::new(2)), || |wait: mpsc::Receiver<u8>| wait.recv());
    assert_eq!(pipeline.try_pop(), None);
    pipeline.push(wait);
    pipeline.start();
    assert_eq!(pipeline.try_pop(), None);
    signal.send(7).unwrap();
    assert_eq!(std::iter::repeat_with(|| pipeline.try_pop()).flatten().next(), Some(Ok(7)));
    assert!(pipeline.is_empty());
}

#[test]
fn a_lone_job_uses_every_thread() {
    let pool = Pool::new(Threads::new(4));
    for is_started in [false, true] {
        let lent = pool.clone();
        let mut pipeline = Pipeline::new(&pool, move || {
            let pool = lent.clone();
            move |barrier: Barrier| pool.map(0..4, |_| barrier.wait()).len()
        });
        pipeline.push(Barrier::new(4));
        if is_started {
            pipeline.start();
        }
        assert_eq!(pipeline.pop(), Some(4));
    }
}

#[test]
fn jobs_that_fork_never_need_more_workers_than_allowed() {
    for workers in [1, 2, 4] {
        let (pool, made) = (Pool::new(Threads::new(4)), Arc::new(AtomicUsize::new(0)));
        let (lent, counter) = (pool.clone(), made.clone());
        let new_worker = move || {
            counter.fetch_add(1, SeqCst);
            let pool = lent.clone();
            move |job: u32| pool.map(0..job, |part| (thread::yield_now(), part).1).iter().sum()
        };
        let mut pipeline = Pipeline::new(&pool, new_worker).with_workers(workers);
        (1..40).for_each(|job| pipeline.push(job));
        (1..40).for_each(|job| assert_eq!(pipeline.pop(), Some::<u32>(job * (job - 1) / 2)));
        assert!((1..=workers).contains(&made.load(SeqCst)));
    }
}

#[test]
fn a_job_can_run_a_pipeline_on_the_same_pool() {
    let pool = Pool::new(Threads::new(2));
    let lent = pool.clone();
    let mut files = Pipeline::new(&pool, move || {
        let mut blocks = Pipeline::new(&lent, || |block: u32| 2 * block);
        move |count: u32| {
            (0..count).for_each(|block| blocks.push(block));
            std::iter::from_fn(|| blocks.pop()).sum::<u32>()
        }
    });
    (1..30).for_each(|count| files.push(count));
    (1..30).for_each(|count| assert_eq!(files.pop(), Some(count * (count - 1))));
}

#[test]
fn a_panic_reaches_the_caller_and_spares_the_other_jobs() {
    let mut pipeline = Pipeline::new(&Pool::new(Threads::new(2)), || |job: u32| 6 / job);
    [2, 0, 3].into_iter().for_each(|job| pipeline.push(job));
    assert_eq!(pipeline.pop(), Some(3));
    assert!(catch_unwind(AssertUnwindSafe(|| pipeline.pop())).is_err());
    assert_eq!(pipeline.pop(), Some(2));
}
