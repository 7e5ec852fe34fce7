//! Recipes of stages, on whole buffers.

use std::mem;

use chain::{Recipe, STAGES, Stage};
use codec::Result;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments;
use crate::buffer::{Buffer, to_bytes};
use crate::errors::guarded;
use crate::interruptible::{Interruptible, Length};

#[pyfunction]
pub fn encode<'py>(py: Python<'py>, data: Buffer, recipe: &str) -> PyResult<Bound<'py, PyBytes>> {
    let recipe: Recipe = guarded(|| recipe.parse())?;
    run(py, data, move |input| recipe.encode(input))
}

#[pyfunction]
pub fn decode<'py>(
    py: Python<'py>,
    data: Buffer,
    recipe: &str,
    limit: Option<i128>,
) -> PyResult<Bound<'py, PyBytes>> {
    let (recipe, limit) = (guarded(|| recipe.parse::<Recipe>())?, arguments::limit(limit)?);
    run(py, data, move |input| recipe.decode(input, limit))
}

#[pyfunction]
pub fn stages() -> PyResult<Vec<(&'static str, &'static str)>> {
    guarded(|| Ok(STAGES.iter().map(|stage| (stage.name, stage.summary)).collect()))
}

/// A recipe's methods on slices start no threads of their own, unlike those on streams.
fn run<'py>(
    py: Python<'py>,
    data: Buffer,
    work: impl FnOnce(&[u8]) -> Result<Vec<u8>> + Send + 'static,
) -> PyResult<Bound<'py, PyBytes>> {
    // The buffer comes back with the output, to be released on this thread.
    let mut state = Interruptible::new(false, |_| Ok((data, Vec::new())))?;
    state.run(py, Length::Long, |(data, output)| work(data.bytes()).map(|done| *output = done))?;
    to_bytes(py, &mem::take(&mut state.get(py)?.1))
}
