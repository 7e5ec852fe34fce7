//! An encoder in front of a Python file object.
//!
//! It is written here and not in Python for two reasons. No `KeyboardInterrupt` can come between
//! taking compressed bytes and writing them, and closing needs no module that the interpreter may
//! have cleared already when it shuts down.
//!
//! The invariant: a stream gets its ending only if it holds the whole of every write.

use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use codec::Flush;
use pyo3::exceptions::{PyException, PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use pyo3::{PyTraverseError, PyVisit};

use crate::buffer::{Buffer, to_bytes};
use crate::file::{is_raw, write_all};
use crate::stream::Stream;

#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Open,
    /// The file has refused compressed bytes, and that has been raised.
    Failed,
    /// The same happened inside `close` by Ctrl-C, so the caller may try to close it again.
    FailedToClose,
    Closed,
}

struct State {
    phase: Phase,
    written: u64,
}

#[pyclass(module = "bwc._native", frozen)]
pub struct Writer {
    stream: Py<Stream>,
    file: Py<PyAny>,
    is_raw: bool,
    /// Threads take turns by this lock.
    state: Mutex<State>,
    /// The thread that holds it, or 0.
    holder: AtomicUsize,
}

#[pymethods]
impl Writer {
    #[new]
    fn new(stream: Py<Stream>, file: Bound<PyAny>) -> PyResult<Self> {
        let state = Mutex::new(State { phase: Phase::Open, written: 0 });
        Ok(Self { stream, is_raw: is_raw(&file)?, file: file.unbind(), state, holder: 0.into() })
    }

    fn write(&self, py: Python, data: Buffer) -> PyResult<usize> {
        self.in_turn(py, |state, stream| {
            let size = data.bytes().len();
            self.pass_on(py, state, stream, Some(data), Flush::None)?;
            state.written += size as u64;
            Ok(size)
        })
    }

    fn flush(&self, py: Python) -> PyResult<()> {
        self.in_turn(py, |state, stream| self.pass_on(py, state, stream, None, Flush::Sync))
    }

    /// After an interruption it stays open, and the next call goes on from there.
    fn close(&self, py: Python) -> PyResult<()> {
        self.in_turn(py, |state, stream| {
            let outcome = match state.phase {
                Phase::Failed | Phase::Closed => Ok(()),
                Phase::FailedToClose => Err(incomplete()),
                Phase::Open => {
                    let outcome = stream.is_torn(py).and_then(|is_torn| {
                        let flush = if is_torn { Flush::Sync } else { Flush::Finish };
                        self.pass_on(py, state, stream, None, flush)
                    });
                    match (&outcome, state.phase) {
                        (Err(_), Phase::Open) if !stream.has_failed() => return outcome,
                        (Err(error), Phase::Failed) if !error.is_instance_of::<PyException>(py) => {
                            state.phase = Phase::FailedToClose;
                            return outcome;
                        }
                        _ => outcome,
                    }
                }
            };
            state.phase = Phase::Closed;
            outcome
        })
    }

    #[getter]
    fn is_closed(&self, py: Python) -> PyResult<bool> {
        self.in_turn(py, |state, _| Ok(state.phase == Phase::Closed))
    }

    #[getter]
    fn written(&self, py: Python) -> PyResult<u64> {
        self.in_turn(py, |state, _| Ok(state.written))
    }

    fn __traverse__(&self, visit: PyVisit) -> Result<(), PyTraverseError> {
        visit.call(&self.file)
    }
}

impl Writer {
    fn in_turn<T>(
        &self,
        py: Python,
        call: impl FnOnce(&mut State, &mut Stream) -> PyResult<T>,
    ) -> PyResult<T> {
        thread_local!(static MARK: u8 = const { 0 });
        let this_thread = MARK.with(|mark| std::ptr::from_ref(mark).addr());
        // A signal handler may write to the file whose write it has interrupted.
        if self.holder.load(Relaxed) == this_thread {
            return Err(PyRuntimeError::new_err("reentrant call inside a compressed file"));
        }
        let mut state = self.state.lock_py_attached(py).map_err(|_| incomplete())?;
        let mut stream = self.stream.try_borrow_mut(py)?;
        self.holder.store(this_thread, Relaxed);
        let outcome = call(&mut state, &mut stream);
        self.holder.store(0, Relaxed);
        outcome
    }

    /// Gives the encoder `data`, and the file all that comes out.
    fn pass_on(
        &self,
        py: Python,
        state: &mut State,
        stream: &mut Stream,
        data: Option<Buffer>,
        flush: Flush,
    ) -> PyResult<()> {
        match state.phase {
            Phase::Open => stream.advance(py, data, flush, usize::MAX)?,
            Phase::Failed | Phase::FailedToClose => return Err(incomplete()),
            Phase::Closed => return Err(PyValueError::new_err("I/O operation on closed file")),
        }
        let pump = stream.pump(py)?;
        if pump.collected().is_empty() {
            return Ok(());
        }
        // Nobody can tell how much of a failed write was stored.
        state.phase = Phase::Failed;
        let bytes = to_bytes(py, pump.collected())?;
        pump.give(bytes.as_bytes().len());
        write_all(self.file.bind(py), self.is_raw, &bytes)?;
        state.phase = Phase::Open;
        Ok(())
    }
}

fn incomplete() -> PyErr {
    PyOSError::new_err("an earlier write was cut short, so the file is incomplete")
}
