//! How work on a helper thread reaches the Python thread that is waiting for it.
//!
//! Some file objects, such as SQLite's blobs, may be used only by the thread that made them. So the
//! helper never runs Python code. It leaves a request here, and the waiting thread carries it out.

use std::io;
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use pyo3::prelude::*;

type Request = Box<dyn FnOnce(Python) + Send>;

#[derive(Default, PartialEq)]
enum Phase {
    /// No helper is at work, so any call comes from the Python thread itself.
    #[default]
    Idle,
    Waiting,
    /// A helper is at work, and the Python thread has left with an exception.
    Cancelled,
}

#[derive(Default)]
struct State {
    phase: Phase,
    request: Option<Request>,
}

/// What the waiting thread is to do next.
pub enum News {
    Nothing,
    Request(Request),
    Finished,
}

#[derive(Clone, Default)]
pub struct Caller(Arc<(Mutex<State>, Condvar)>);

/// The helper's side.
impl Caller {
    /// Runs `call` on the Python thread. Its exception becomes an error of the kind `Other`, which
    /// no loop retries.
    pub fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(Python) -> PyResult<T> + Send + 'static,
    ) -> io::Result<T> {
        if self.state().phase == Phase::Idle {
            return Python::try_attach(call).ok_or_else(cancelled)?.map_err(io::Error::other);
        }
        let answer = Arc::new(Mutex::new(None));
        let (slot, caller) = (Arc::clone(&answer), self.clone());
        let request: Request = Box::new(move |py| {
            let outcome = call(py);
            caller.change(|_| *lock(&slot) = Some(outcome));
        });
        self.change(|state| state.request = Some(request));
        let is_due = |state: &mut State| state.phase == Phase::Waiting && lock(&answer).is_none();
        let waited = self.0.1.wait_while(self.state(), is_due);
        waited.unwrap_or_else(PoisonError::into_inner).request = None;
        let outcome = lock(&answer).take();
        outcome.ok_or_else(cancelled)?.map_err(io::Error::other)
    }

    /// Fails if nobody is waiting for the work any more.
    pub fn check(&self) -> io::Result<()> {
        if self.state().phase == Phase::Cancelled { Err(cancelled()) } else { Ok(()) }
    }

    pub fn finish(&self) {
        self.change(|state| state.phase = Phase::Idle);
    }
}

/// The Python thread's side.
impl Caller {
    pub fn begin(&self) {
        self.change(|state| state.phase = Phase::Waiting);
    }

    pub fn cancel(&self) {
        self.change(|state| {
            if state.phase == Phase::Waiting {
                state.phase = Phase::Cancelled;
            }
        });
    }

    pub fn listen(&self, timeout: Duration) -> News {
        let is_quiet = |state: &mut State| match state.phase {
            Phase::Idle => false,
            Phase::Waiting => state.request.is_none(),
            Phase::Cancelled => true,
        };
        let waited = self.0.1.wait_timeout_while(self.state(), timeout, is_quiet);
        let (mut state, _) = waited.unwrap_or_else(PoisonError::into_inner);
        match state.phase {
            Phase::Idle => News::Finished,
            Phase::Waiting => state.request.take().map_or(News::Nothing, News::Request),
            Phase::Cancelled => News::Nothing,
        }
    }

    fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.0.0)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state());
        self.0.1.notify_all();
    }
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn cancelled() -> io::Error {
    io::Error::other("interrupted")
}
