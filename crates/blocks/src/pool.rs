//! Fork and join inside a block.

use std::fmt;
use std::sync::{Arc, Mutex};

use crate::Threads;
use crate::scheduler::{Scheduler, lock};

/// Threads that a format lends to its stages, and on which its [`Pipeline`](crate::Pipeline) runs.
///
/// A clone is another handle on the same threads. They start when there is work to share, and exit
/// when the last handle is dropped, which never blocks. The caller always takes part, so the work
/// gets done even if the other threads are busy or the system refuses to start them. For the same
/// reason, parts of the work must not wait for each other: they may run one after the other.
///
/// ```
/// use blocks::{Pool, Threads};
///
/// let pool = Pool::new(Threads::new(2));
/// let mut bytes = [1, 2, 3, 4];
/// pool.for_each(bytes.chunks_mut(2), |_, pair| pair.reverse());
/// assert_eq!(pool.join(|| bytes[0], || bytes[3]), (2, 3));
/// ```
#[derive(Clone, Default)]
pub struct Pool(Option<Arc<Owner>>);

/// Closes the scheduler when the last handle is dropped. The threads hold the scheduler too, so its
/// own reference count cannot tell.
struct Owner(Arc<Scheduler>);

impl Drop for Owner {
    fn drop(&mut self) {
        self.0.close();
    }
}

impl Pool {
    /// A pool that does everything on the caller's thread. It is the default, and costs nothing.
    pub const fn serial() -> Self {
        Self(None)
    }

    /// A pool that keeps up to `threads` at work. It is serial without the feature `threads`.
    pub fn new(threads: Threads) -> Self {
        let is_parallel = cfg!(feature = "threads") && threads > Threads::ONE;
        Self(is_parallel.then(|| Arc::new(Owner(Scheduler::new(threads.get())))))
    }

    /// How many threads can work at once.
    pub fn threads(&self) -> Threads {
        self.scheduler().map_or(Threads::ONE, |scheduler| Threads::new(scheduler.threads()))
    }

    /// How many threads would work on a fork made now, the caller's included. This is a hint, for
    /// work that costs more when it is shared.
    pub fn available(&self) -> Threads {
        let idle = self.scheduler().map_or(0, |scheduler| scheduler.idle_threads());
        Threads::new(1 + idle).min(self.threads())
    }

    /// Runs `first` on this thread, and `second` beside it if a thread is free or else after it.
    ///
    /// # Panics
    /// If either does, once both have stopped.
    pub fn join<A, B: Send>(
        &self,
        first: impl FnOnce() -> A,
        second: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        let Some(scheduler) = self.scheduler() else { return (first(), second()) };
        let (second, mut a, b) = (Mutex::new(Some(second)), None, Mutex::new(None));
        let run_second = || {
            let unclaimed = lock(&second).take();
            if let Some(second) = unclaimed {
                *lock(&b) = Some(second());
            }
        };
        scheduler.fork(1, &run_second, || {
            a = Some(first());
            run_second();
        });
        a.zip(lock(&b).take()).expect("both have run")
    }

    /// Calls `work` with each of `items` and its index. Threads take the items in order, one at a
    /// time, so each should be worth some tens of microseconds.
    ///
    /// # Panics
    /// If `work` does, once all calls have stopped.
    pub fn for_each<I>(&self, items: I, work: impl Fn(usize, I::Item) + Sync)
    where
        I: IntoIterator<IntoIter: Send>,
    {
        let items = items.into_iter().enumerate();
        let most = items.size_hint().1.unwrap_or(usize::MAX);
        let Some(scheduler) = self.scheduler().filter(|_| most > 1) else {
            return items.for_each(|(index, item)| work(index, item));
        };
        let items = Mutex::new(items.fuse());
        let next = || lock(&items).next();
        let drain = || std::iter::from_fn(next).for_each(|(index, item)| work(index, item));
        scheduler.fork(most - 1, &drain, drain);
    }

    /// Like [`for_each`](Self::for_each), and returns the results in the order of the items.
    pub fn map<I, T: Send>(&self, items: I, work: impl Fn(I::Item) -> T + Sync) -> Vec<T>
    where
        I: IntoIterator<Item: Send>,
    {
        if self.0.is_none() {
            return items.into_iter().map(work).collect();
        }
        let mut slots: Vec<_> = items.into_iter().map(|item| (Some(item), None)).collect();
        self.for_each(&mut slots, |_, (item, result)| *result = item.take().map(&work));
        slots.into_iter().filter_map(|(_, result)| result).collect()
    }

    pub(crate) fn scheduler(&self) -> Option<&Arc<Scheduler>> {
        self.0.as_ref().map(|owner| &owner.0)
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Pool").field(&self.threads().get()).finish()
    }
}
