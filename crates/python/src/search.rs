//! The lines of a file that match a pattern, a batch at a time.

use std::path::PathBuf;

use bwc::Threads;
use bwc_search::{Encoding, Extent, Options, Query, Syntax};
use codec::{Error, Result};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments;
use crate::buffer::{Buffer, to_bytes};
use crate::caller::Caller;
use crate::errors::{guarded, raise};
use crate::interruptible::{Interruptible, Length};

/// Batches double up to this many lines, so that the first match does not wait for later ones.
const LARGEST_BATCH: usize = 4096;

/// A batch also ends once it has this much text.
const MOST_TEXT: usize = 1 << 20;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Flags {
    is_text: bool,
    fixed: bool,
    ignore_case: bool,
    word: bool,
    invert: bool,
}

struct Batches {
    search: Option<bwc_search::Search>,
    caller: Caller,
    size: usize,
    /// Each line ends in a line feed.
    text: Vec<u8>,
    /// Each line's number and offset, in the processor's byte order.
    positions: Vec<u8>,
    /// An error that comes after the lines of the batch.
    failure: Option<Error>,
}

impl Batches {
    fn fill(&mut self) -> Result<()> {
        let Some(search) = &mut self.search else { return Ok(()) };
        for _ in 0..self.size {
            let Some(line) = search.next_line()? else { break };
            self.text.extend(line.text.iter().chain(b"\n"));
            let position = line.position.map_or([0; 2], |at| [at.number, at.offset]);
            self.positions.extend(position.map(u64::to_ne_bytes).as_flattened());
            if self.text.len() >= MOST_TEXT || self.caller.check().is_err() {
                break;
            }
        }
        self.size = LARGEST_BATCH.min(2 * self.size);
        Ok(())
    }
}

#[pyclass(module = "bwc._native")]
pub struct Search(Interruptible<Batches>);

#[pymethods]
impl Search {
    #[new]
    fn new(
        py: Python,
        path: PathBuf,
        pattern: Buffer,
        flags: Flags,
        threads: i128,
    ) -> PyResult<Self> {
        let threads = arguments::threads(threads)?;
        let pattern = guarded(|| {
            Query::new(pattern.bytes())
                .syntax(if flags.fixed { Syntax::Fixed } else { Syntax::Rust })
                .encoding(if flags.is_text { Encoding::Utf8 } else { Encoding::Bytes })
                .extent(if flags.word { Extent::Word } else { Extent::Anywhere })
                .ignore_case(flags.ignore_case)
                .compile()
        })?;
        let mut batches = Interruptible::new(threads > Threads::ONE, |caller| {
            let (text, positions, caller) = (Vec::new(), Vec::new(), caller.clone());
            Ok(Batches { search: None, caller, size: 1, text, positions, failure: None })
        })?;
        batches.run(py, Length::Long, move |batches| {
            let options = Options::new().threads(threads).invert(flags.invert);
            batches.search = Some(bwc_search::Search::open(&path, &pattern, &options)?);
            Ok(())
        })?;
        Ok(Self(batches))
    }

    /// The text and the positions of the next lines. Both are empty at the end.
    fn next_batch<'py>(
        &mut self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyBytes>, Bound<'py, PyBytes>)> {
        self.0.run(py, Length::Long, |batches| {
            if batches.failure.is_none() {
                batches.failure = batches.fill().err();
            }
            Ok(())
        })?;
        let batches = self.0.get(py)?;
        if let Some(failure) = batches.failure.take_if(|_| batches.text.is_empty()) {
            return Err(raise(failure));
        }
        let batch = (to_bytes(py, &batches.text)?, to_bytes(py, &batches.positions)?);
        batches.text.clear();
        batches.positions.clear();
        Ok(batch)
    }
}
