//! The place where one job's result is left.
//!
//! A channel would do, but waiting on one allocates in a way that cannot report a failure.

use std::sync::{Condvar, Mutex, PoisonError};

use crate::scheduler::lock;

pub(crate) struct Receipt<T> {
    result: Mutex<Option<T>>,
    is_ready: Condvar,
}

impl<T> Receipt<T> {
    pub(crate) fn new() -> Self {
        Self { result: Mutex::new(None), is_ready: Condvar::new() }
    }

    pub(crate) fn fill(&self, result: T) {
        *lock(&self.result) = Some(result);
        self.is_ready.notify_one();
    }

    pub(crate) fn try_take(&self) -> Option<T> {
        lock(&self.result).take()
    }

    pub(crate) fn wait(&self) -> T {
        let mut result = lock(&self.result);
        loop {
            if let Some(result) = result.take() {
                return result;
            }
            result = self.is_ready.wait(result).unwrap_or_else(PoisonError::into_inner);
        }
    }
}
