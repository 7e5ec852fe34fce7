//! The threads and the scratch memory that one worker keeps from block to block.

use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use blocks::Pool;
use bwt::{Forward, Inverse};

use crate::survey::Phase;

/// What [`pack`](crate::pack) and [`Tree::decode`](crate::Tree::decode) work with.
pub struct Workspace {
    pub(crate) pool: Pool,
    pub(crate) forward: Spare<Forward>,
    pub(crate) inverse: Spare<Inverse>,
    pub(crate) clock: fn() -> Duration,
    spent: Mutex<Spent>,
}

/// The time spent in the block sort and in the coders, summed over threads. Trials on samples are
/// not counted.
#[derive(Clone, Copy, Debug, Default)]
pub struct Spent {
    /// In the block sort.
    pub sort: Duration,
    /// In the coders.
    pub code: Duration,
    /// The bytes that were sorted.
    pub sorted_bytes: u64,
}

impl Workspace {
    /// A workspace that shares each block with the idle threads of `pool`.
    pub fn new(pool: &Pool) -> Self {
        let (forward, inverse, spent) = Default::default();
        Self { pool: pool.clone(), forward, inverse, clock: || Duration::ZERO, spent }
    }

    /// Measures [`Spent`] by `clock`, which has no effect on the output.
    #[must_use]
    pub fn with_clock(self, clock: fn() -> Duration) -> Self {
        Self { clock, ..self }
    }

    /// What was spent since the last call.
    pub fn take_spent(&mut self) -> Spent {
        std::mem::take(self.spent.get_mut().unwrap_or_else(PoisonError::into_inner))
    }

    /// Notes that a method of `phase` has worked on `length` bytes since the clock read `start`.
    pub(crate) fn charge(&self, phase: Phase, length: usize, start: Duration) {
        let time = (self.clock)().saturating_sub(start);
        let mut spent = self.spent.lock().unwrap_or_else(PoisonError::into_inner);
        match phase {
            Phase::Index | Phase::Sort => {
                spent.sort += time;
                spent.sorted_bytes += length as u64;
            }
            Phase::Coder => spent.code += time,
            _ => {}
        }
    }
}

impl Default for Workspace {
    fn default() -> Self {
        Self::new(&Pool::serial())
    }
}

/// Scratch memory that one stream at a time may borrow. Streams that are coded beside it bring their
/// own, so what is kept never grows with the number of threads.
pub(crate) struct Spare<T>(Mutex<Option<T>>);

impl<T> Spare<T> {
    pub(crate) fn take(&self) -> Option<T> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    pub(crate) fn put(&self, scratch: T) {
        *self.0.lock().unwrap_or_else(PoisonError::into_inner) = Some(scratch);
    }
}

impl<T> Default for Spare<T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}
