//! Repair and recovery, from Python file objects to another.

use std::ops::Range;

use bwc::{Recovery, Repair};
use pyo3::prelude::*;

use crate::arguments;
use crate::errors::guarded;
use crate::file::File;
use crate::interruptible::{Interruptible, Length};

type Spans = Vec<(u64, u64)>;
type Losses = Vec<(u64, Option<u64>)>;

fn spans<'a>(ranges: impl Iterator<Item = &'a Range<u64>>) -> Spans {
    ranges.map(|range| (range.start, range.end)).collect()
}

/// Each copy comes with the position at which it starts.
#[pyfunction]
pub fn repair(
    py: Python,
    copies: Vec<(Py<PyAny>, u64)>,
    target: Py<PyAny>,
    threads: i128,
    memory: Option<i128>,
) -> PyResult<(u64, Spans)> {
    let options = arguments::decode_options(arguments::threads(threads)?, memory)?;
    let mut job = Interruptible::new(false, |caller| {
        let copies = copies.into_iter().map(|(copy, origin)| File::new(copy, caller, origin));
        Ok((Vec::from_iter(copies), File::new(target, caller, 0), Repair::default()))
    })?;
    job.run(py, Length::Long, move |(copies, target, report)| {
        bwc::repair(copies, target, &options).map(|done| *report = done)
    })?;
    let (_, _, report) = job.get(py)?;
    guarded(|| Ok((report.size, spans(report.mended.iter().map(|mend| &mend.range)))))
}

#[pyfunction]
pub fn recover(
    py: Python,
    source: Py<PyAny>,
    target: Py<PyAny>,
    limit: Option<i128>,
    threads: i128,
    memory: Option<i128>,
) -> PyResult<(u64, Losses, Spans)> {
    let options = arguments::decode_options(arguments::threads(threads)?, memory)?;
    let options = options.limit(arguments::limit(limit)?);
    let mut job = Interruptible::new(false, |caller| {
        Ok((File::new(source, caller, 0), File::new(target, caller, 0), Recovery::default()))
    })?;
    job.run(py, Length::Long, move |(source, target, report)| {
        bwc::recover(source, target, &options).map(|done| *report = done)
    })?;
    let (_, _, report) = job.get(py)?;
    let lost = report.lost.iter().map(|loss| (loss.start, loss.end));
    guarded(|| Ok((report.saved, lost.collect(), spans(report.damaged.iter()))))
}
