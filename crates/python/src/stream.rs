//! One stream of either format, in either direction.

use bwc::Threads;
use codec::{Core, Result, Status};
use pyo3::exceptions::{PyException, PyOSError};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Buffer, to_bytes};
use crate::errors::raise;
use crate::interruptible::{Interruptible, Length};
use crate::pump::Pump;

/// An encoder gathers writes up to this size, which spares each of them a release of the GIL.
const SMALL_WRITES: usize = 256 << 10;

/// A decoder that is read gathers the output of small blocks up to this size, for the same reason.
const SMALL_READS: usize = 64 << 10;

/// With more input than this since its last flush, a `.bwc` stream may have a block that takes long.
const SHORT_INPUT: usize = 64 << 10;

#[pyclass(module = "bwc._native", frozen, from_py_object, rename_all = "SCREAMING_SNAKE_CASE")]
#[derive(Clone, Copy)]
pub enum Flush {
    None,
    InFlight,
    Finish,
}

impl From<Flush> for codec::Flush {
    fn from(flush: Flush) -> Self {
        match flush {
            Flush::None => Self::None,
            Flush::InFlight => Self::InFlight,
            Flush::Finish => Self::Finish,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Format {
    Bwc,
    Bzip2,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Direction {
    Encoding,
    Decoding,
}

#[pyclass(module = "bwc._native")]
pub struct Stream {
    pump: Interruptible<Pump>,
    format: Format,
    direction: Direction,
    unflushed_input: usize,
    /// Some input was dropped, such as the rest of an interrupted write. The stream must not end.
    is_torn: bool,
}

impl Stream {
    pub fn new<C: Core + Send + 'static>(
        format: Format,
        direction: Direction,
        threads: Threads,
        core: impl FnOnce() -> Result<C>,
    ) -> PyResult<Self> {
        let pump =
            Interruptible::new(threads > Threads::ONE, |_| Ok(Pump::new(Box::new(core()?))))?;
        Ok(Self { pump, format, direction, unflushed_input: 0, is_torn: false })
    }

    pub fn pump(&mut self, py: Python) -> PyResult<&mut Pump> {
        self.pump.get(py)
    }

    pub fn is_torn(&mut self, py: Python) -> PyResult<bool> {
        self.pump.get(py)?;
        self.settle().map(|()| self.is_torn)
    }

    /// Whether every later call will fail too, unlike after an interruption.
    pub fn has_failed(&mut self) -> bool {
        self.pump.is_lost() || self.pump.here().is_some_and(|pump| pump.has_failed)
    }

    /// Takes `data`, and works until input is needed or `most` bytes of output are collected.
    pub fn advance(
        &mut self,
        py: Python,
        data: Option<Buffer>,
        flush: codec::Flush,
        most: usize,
    ) -> PyResult<()> {
        if self.is_torn(py)? && flush != codec::Flush::Sync {
            return Err(PyOSError::new_err("an earlier call was cut short, and has lost data"));
        }
        let (pump, length) = (self.pump.get(py)?, data.as_ref().map_or(0, |it| it.bytes().len()));
        self.unflushed_input = self.unflushed_input.saturating_add(length);
        pump.lend(data);
        let may_wait = self.direction == Direction::Encoding && flush == codec::Flush::None;
        if may_wait && pump.held().len() + length < SMALL_WRITES {
            return self.settle();
        }
        if pump.status == Status::NeedsInput {
            pump.status = Status::HasOutput;
        }
        self.work(py, flush, most).and(self.settle())
    }

    fn has_status(&mut self, status: Status) -> bool {
        self.pump.here().is_some_and(|pump| pump.status == status && pump.collected().is_empty())
    }

    /// Releases the caller's buffer. If an encoder was interrupted with much input left, that input
    /// is dropped, so that closing its file is quick.
    fn settle(&mut self) -> PyResult<()> {
        let Some(pump) = self.pump.here() else { return Ok(()) };
        let is_dropped = self.direction == Direction::Encoding && pump.lent().len() > SMALL_WRITES;
        let held = if is_dropped { Ok(()) } else { pump.hold_lent() };
        pump.lend(None);
        self.is_torn |= (is_dropped || held.is_err()) && !pump.has_failed;
        held.map_err(raise)
    }

    fn work(&mut self, py: Python, flush: codec::Flush, most: usize) -> PyResult<()> {
        let is_short = self.format == Format::Bzip2 || self.unflushed_input <= SHORT_INPUT;
        let length = if is_short { Length::Short } else { Length::Long };
        while !self.pump.get(py)?.is_done(most) {
            self.pump.run(py, length, move |pump| pump.step(flush, most))?;
        }
        if flush == codec::Flush::Sync {
            self.unflushed_input = 0;
        }
        Ok(())
    }
}

#[pymethods]
impl Stream {
    fn run<'py>(
        &mut self,
        py: Python<'py>,
        data: Buffer,
        flush: Flush,
        max_length: isize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let most = usize::try_from(max_length).unwrap_or(usize::MAX);
        self.advance(py, Some(data), flush.into(), most)?;
        let pump = self.pump.get(py)?;
        let count = most.min(pump.collected().len());
        to_bytes(py, &pump.collected()[..count]).inspect(|_| pump.give(count))
    }

    fn fill(&mut self, py: Python, data: Buffer, flush: Flush) -> PyResult<()> {
        let outcome = self.advance(py, Some(data), flush.into(), SMALL_READS);
        // The output from before a fault comes first. The core then repeats its error.
        let has_output = |pump: &mut Pump| pump.has_failed && !pump.collected().is_empty();
        let is_deferred = |error: &PyErr| error.is_instance_of::<PyException>(py);
        match outcome {
            Err(error) if is_deferred(&error) && self.pump.here().is_some_and(has_output) => Ok(()),
            outcome => outcome,
        }
    }

    fn take<'py>(&mut self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        let pump = self.pump.get(py)?;
        let count = size.min(pump.waiting().len());
        to_bytes(py, &pump.waiting()[..count]).inspect(|_| pump.give(count))
    }

    #[getter]
    fn needs_input(&mut self) -> bool {
        self.has_status(Status::NeedsInput)
    }

    #[getter]
    fn eof(&mut self) -> bool {
        self.has_status(Status::StreamEnd)
    }

    #[getter]
    fn unused_data<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let ended = self.pump.here().filter(|pump| pump.status == Status::StreamEnd);
        to_bytes(py, ended.map_or(&[], |pump| pump.held()))
    }
}
