//! Work without the GIL that still answers Ctrl-C, and that survives running out of memory.
//!
//! Sorting or decoding one large block cannot be stopped half way. So long work goes to a thread,
//! with the state that it works on, while the caller waits and runs Python's signal handlers. After
//! an exception the work goes on to its next stop, and the next call waits for the state to return.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{mem, process};

use boundary::Fault;
use codec::Result;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::caller::{Caller, News, lock};
use crate::errors::{guarded, raise, raise_fault};

const SIGNAL_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy, PartialEq)]
pub enum Length {
    /// Work that takes a fraction of a second, and so runs on the caller's thread.
    Short,
    Long,
}

type Work<T> = Box<dyn FnOnce(&mut T) -> Result<()> + Send>;
type Outcome = Result<Result<()>, Fault>;

/// What a helper thread is given.
struct Errand<T> {
    state: Option<Box<T>>,
    work: Option<Work<T>>,
    outcome: Outcome,
}

impl<T> Errand<T> {
    fn run(&mut self) {
        if let Some((state, work)) = self.state.as_mut().zip(self.work.take()) {
            self.outcome = boundary::guard(|| work(state));
        }
    }
}

enum Place<T> {
    Here(Box<T>),
    Away(Arc<Mutex<Errand<T>>>),
    /// Work was cut short, so the state has been dropped.
    Lost(Fault),
}

pub struct Interruptible<T> {
    /// Python's classes must be `Sync`. This is only reached through `&mut`, and never locked.
    place: Mutex<Place<T>>,
    caller: Caller,
    has_threads: bool,
    /// The process whose threads may be working on the state.
    owner: Option<u32>,
}

impl<T> Interruptible<T> {
    /// `has_threads` says that the state starts threads of its own when it is worked on.
    pub fn new(has_threads: bool, make: impl FnOnce(&Caller) -> Result<T>) -> PyResult<Self> {
        guarded(|| {
            let caller = Caller::default();
            let place = Mutex::new(Place::Here(Box::new(make(&caller)?)));
            Ok(Self { place, caller, has_threads, owner: None })
        })
    }

    /// The state, unless it is lost or interrupted work still has it.
    pub fn here(&mut self) -> Option<&mut T> {
        if let Place::Here(state) = self.place() { Some(state) } else { None }
    }

    /// Whether no later call can succeed.
    pub fn is_lost(&mut self) -> bool {
        matches!(self.place(), Place::Lost(_)) || self.is_orphaned()
    }

    fn place(&mut self) -> &mut Place<T> {
        self.place.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether a `fork` has left behind the threads that the state counts on.
    fn is_orphaned(&self) -> bool {
        self.owner.is_some_and(|owner| owner != process::id())
    }
}

impl<T: Send + 'static> Interruptible<T> {
    /// The state, once any interrupted work is over. That work's outcome is dropped.
    pub fn get(&mut self, py: Python) -> PyResult<&mut T> {
        if self.is_orphaned() {
            let cause = "a stream that has threads cannot be used after a fork; open a new one";
            return Err(PyRuntimeError::new_err(cause));
        }
        drop(self.wait(py)?);
        match self.place() {
            Place::Here(state) => Ok(state),
            Place::Lost(fault) => Err(raise_fault(*fault)),
            Place::Away(_) => Err(raise_fault(Fault::Bug)),
        }
    }

    pub fn run(
        &mut self,
        py: Python,
        length: Length,
        work: impl FnOnce(&mut T) -> Result<()> + Send + 'static,
    ) -> PyResult<()> {
        let state = self.get(py)?;
        let outcome = match length {
            Length::Short => {
                let outcome = py.detach(|| boundary::guard(|| work(state)));
                self.owner = self.has_threads.then(process::id);
                self.conclude(outcome)
            }
            Length::Long => {
                self.send_away(py, work)?;
                self.wait(py).inspect_err(|_| self.caller.cancel())?
            }
        };
        py.check_signals().and(outcome)
    }

    /// If the system refuses a thread, this does the work itself.
    fn send_away(
        &mut self,
        py: Python,
        work: impl FnOnce(&mut T) -> Result<()> + Send + 'static,
    ) -> PyResult<()> {
        let errand = guarded(|| {
            let work = Some(Box::new(work) as Work<T>);
            Ok(Arc::new(Mutex::new(Errand { state: None, work, outcome: Ok(Ok(())) })))
        })?;
        if let Place::Here(state) = mem::replace(self.place(), Place::Away(Arc::clone(&errand))) {
            lock(&errand).state = Some(state);
        }
        self.owner = Some(process::id());
        self.caller.begin();
        let (given, caller) = (Arc::clone(&errand), self.caller.clone());
        let helper = move || {
            lock(&given).run();
            caller.finish();
        };
        if boundary::guard(|| blocks::spawn(helper)) != Ok(true) {
            self.caller.finish();
            py.detach(|| lock(&errand).run());
        }
        Ok(())
    }

    /// Fails with what a signal handler raises, and otherwise gives the work's outcome.
    fn wait(&mut self, py: Python) -> PyResult<PyResult<()>> {
        let Place::Away(errand) = self.place() else { return Ok(Ok(())) };
        let (errand, caller) = (Arc::clone(errand), &self.caller);
        loop {
            match py.detach(|| caller.listen(SIGNAL_INTERVAL)) {
                News::Nothing => {}
                News::Request(request) => request(py),
                News::Finished => break,
            }
            py.check_signals()?;
        }
        let mut errand = lock(&errand);
        *self.place() = errand.state.take().map_or(Place::Lost(Fault::Bug), Place::Here);
        self.owner = self.owner.filter(|_| self.has_threads);
        Ok(self.conclude(mem::replace(&mut errand.outcome, Ok(Ok(())))))
    }

    fn conclude(&mut self, outcome: Outcome) -> PyResult<()> {
        let outcome = outcome.inspect_err(|&fault| *self.place() = Place::Lost(fault));
        outcome.map_err(raise_fault)?.map_err(raise)
    }
}

impl<T> Drop for Interruptible<T> {
    fn drop(&mut self) {
        // Dropping takes locks, which a thread of the parent may have held at the fork.
        if self.is_orphaned() {
            mem::forget(mem::replace(self.place(), Place::Lost(Fault::Bug)));
        }
    }
}
