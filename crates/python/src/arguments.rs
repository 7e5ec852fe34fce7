//! Python's integers as options. One out of range is a `ValueError` that names it.

use std::ops::RangeInclusive;

use bwc::{DecodeOptions, Limit, Threads};
use pyo3::PyResult;
use pyo3::exceptions::PyValueError;

use crate::errors::{guarded, raise};

pub fn count(name: &str, value: i128) -> PyResult<u64> {
    if value < 0 {
        return Err(PyValueError::new_err(format!("{name} must not be negative, and is {value}")));
    }
    Ok(value.try_into().unwrap_or(u64::MAX))
}

pub fn within(name: &str, value: i128, range: RangeInclusive<usize>) -> PyResult<usize> {
    usize::try_from(value).ok().filter(|value| range.contains(value)).ok_or_else(|| {
        let (least, most) = range.into_inner();
        PyValueError::new_err(format!("{name} {value} is not between {least} and {most}"))
    })
}

pub fn threads(value: i128) -> PyResult<Threads> {
    let count = count("threads", value)?.try_into().unwrap_or(usize::MAX);
    // Counting the cores reads files, and so allocates.
    guarded(|| Ok(Threads::new(count)))
}

pub fn limit(value: Option<i128>) -> PyResult<Limit> {
    value.map_or(Ok(Limit::NONE), |value| count("limit", value).map(Limit::bytes))
}

pub fn level<L>(value: i128, new: fn(u8) -> bwc::Result<L>) -> PyResult<L> {
    let out_of_range = |_| PyValueError::new_err(format!("level {value} is not between 1 and 9"));
    new(value.try_into().map_err(out_of_range)?).map_err(raise)
}

pub fn decode_options(threads: Threads, memory: Option<i128>) -> PyResult<DecodeOptions> {
    let options = DecodeOptions::new().threads(threads);
    Ok(match memory {
        Some(memory) => options.memory(count("memory", memory)?),
        None => options,
    })
}
