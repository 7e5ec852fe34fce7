//! One stream of either format, in either direction.

use bwc::Threads;
use codec::{Core, Status, Streams};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments;
use crate::buffer::{Buffer, to_bytes};
use crate::errors::raise;
use crate::interruptible::{Interruptible, Length};
use crate::pump::{AnyCore, Pump};

/// An encoder gathers writes up to this size, which spares each of them a release of the GIL.
const SMALL_WRITES: usize = 256 << 10;

/// A `.bwc` stream with more input than this may have a block that takes long.
const SHORT_INPUT: usize = 64 << 10;

#[pyclass(module = "bwc._native", frozen, from_py_object, rename_all = "SCREAMING_SNAKE_CASE")]
#[derive(Clone, Copy)]
pub enum Flush {
    None,
    InFlight,
    Finish,
}

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Bwc,
    Bzip2,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    Encoding,
    Decoding,
}

#[pyclass(module = "bwc._native")]
pub struct Stream {
    pump: Interruptible<Pump>,
    format: Format,
    direction: Direction,
    total_input: usize,
}

impl Stream {
    fn new(core: Box<dyn AnyCore>, format: Format, direction: Direction, threads: Threads) -> Self {
        let pump = Interruptible::new(Pump::new(core), threads > Threads::ONE);
        Self { pump, format, direction, total_input: 0 }
    }

    fn has_status(&mut self, status: Status) -> bool {
        self.pump.here().is_some_and(|pump| pump.status == status && pump.output.is_empty())
    }

    /// Ends the loan of the caller's buffer. An encoder that was interrupted drops the rest, so
    /// that closing its file is quick.
    fn settle(&mut self) -> PyResult<()> {
        match (self.pump.here(), self.direction) {
            (Some(pump), Direction::Encoding) => pump.forget_lent(),
            (Some(pump), Direction::Decoding) => pump.hold_lent().map_err(raise)?,
            (None, _) => {}
        }
        Ok(())
    }

    fn work(&mut self, py: Python, flush: Flush, most: usize) -> PyResult<()> {
        let flush = match flush {
            Flush::None => codec::Flush::None,
            Flush::InFlight => codec::Flush::InFlight,
            Flush::Finish => codec::Flush::Finish,
        };
        let is_short = self.format == Format::Bzip2 || self.total_input <= SHORT_INPUT;
        let length = if is_short { Length::Short } else { Length::Long };
        while !self.pump.get(py)?.is_done(most) {
            self.pump.run(py, length, move |pump, _| pump.step(flush, most))?;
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
        self.pump.get(py)?;
        self.settle()?;
        let (pump, length) = (self.pump.get(py)?, data.bytes().len());
        self.total_input = self.total_input.saturating_add(length);
        pump.lend(data);
        let may_wait = self.direction == Direction::Encoding && matches!(flush, Flush::None);
        if may_wait && pump.held().len() + length < SMALL_WRITES {
            pump.hold_lent().map_err(raise)?;
        } else {
            if pump.status == Status::NeedsInput {
                pump.status = Status::HasOutput;
            }
            self.work(py, flush, most).and(self.settle())?;
        }
        let output = &mut self.pump.get(py)?.output;
        let rest = output.split_off(most.min(output.len()));
        to_bytes(py, &std::mem::replace(output, rest))
    }

    fn take<'py>(&mut self, py: Python<'py>, size: usize) -> PyResult<Bound<'py, PyBytes>> {
        let core = &mut self.pump.get(py)?.core;
        let count = size.min(core.output().len());
        to_bytes(py, &core.output()[..count]).inspect(|_| core.consume(count))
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

fn streams(is_joined: bool) -> Streams {
    if is_joined { Streams::Joined } else { Streams::One }
}

#[pyfunction]
pub fn bz2_encoder(level: i128, threads: i128) -> PyResult<Stream> {
    let (level, threads) =
        (arguments::level(level, bz2::Level::new)?, arguments::threads(threads)?);
    let core = bz2::Compress::new(&bz2::Options::new().level(level).threads(threads));
    Ok(Stream::new(Box::new(core), Format::Bzip2, Direction::Encoding, threads))
}

#[pyfunction]
pub fn bz2_decoder(threads: i128, limit: Option<i128>, joined: bool) -> PyResult<Stream> {
    let threads = arguments::threads(threads)?;
    let options = bz2::DecodeOptions::new().threads(threads).limit(arguments::limit(limit)?);
    let core = bz2::Decompress::open(&options.ignore_garbage(true), streams(joined));
    Ok(Stream::new(Box::new(core), Format::Bzip2, Direction::Decoding, threads))
}

#[pyfunction]
pub fn bwc_encoder(
    level: i128,
    threads: i128,
    block_size: Option<i128>,
    memory: Option<i128>,
) -> PyResult<Stream> {
    let (level, threads) =
        (arguments::level(level, bwc::Level::new)?, arguments::threads(threads)?);
    let mut options = bwc::Options::new().level(level).threads(threads);
    if let Some(block_size) = block_size {
        options = options.block_size(arguments::block_size(block_size)?);
    }
    if let Some(memory) = memory {
        options = options.memory(arguments::count("memory", memory)?);
    }
    let core = bwc::Compress::new(&options);
    Ok(Stream::new(Box::new(core), Format::Bwc, Direction::Encoding, threads))
}

#[pyfunction]
pub fn bwc_decoder(
    threads: i128,
    limit: Option<i128>,
    memory: Option<i128>,
    joined: bool,
) -> PyResult<Stream> {
    let threads = arguments::threads(threads)?;
    let options = arguments::decode_options(threads, memory)?.limit(arguments::limit(limit)?);
    let core = bwc::Decompress::open(&options, streams(joined));
    Ok(Stream::new(Box::new(core), Format::Bwc, Direction::Decoding, threads))
}
