//! Any part of a `.bwc` file's content, found through its index and read from a Python file object.

use std::io::{BufRead, Seek, SeekFrom};

use bwc::{SeekableDecoder, Threads};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::arguments;
use crate::buffer::{Collector, to_bytes};
use crate::errors::{guarded, raise};
use crate::file::File;
use crate::interruptible::{Interruptible, Length};

/// A read of up to this size stops at the end of a block. A larger one decodes blocks in parallel.
const SMALL_READ: usize = 1 << 20;

/// A longer block may take long to decode.
const SHORT_BLOCK: u64 = 256 << 10;

struct Reader {
    decoder: SeekableDecoder<File>,
    /// The content of a large read.
    output: Collector,
}

#[pyclass(module = "bwc._native")]
pub struct Index {
    reader: Interruptible<Reader>,
    #[pyo3(get)]
    size: u64,
    #[pyo3(get)]
    block_starts: Vec<u64>,
    /// The block that the decoder currently holds, as the number of block starts up to and
    /// including its own.
    in_hand: Option<usize>,
}

#[pymethods]
impl Index {
    #[new]
    fn new(
        py: Python,
        file: Py<PyAny>,
        origin: u64,
        threads: i128,
        memory: Option<i128>,
    ) -> PyResult<Self> {
        let threads = arguments::threads(threads)?;
        let options = arguments::decode_options(threads, memory)?;
        let mut reader = Interruptible::new(threads > Threads::ONE, |caller| {
            let decoder = SeekableDecoder::with_options(File::new(file, caller, origin), &options)?;
            Ok(Reader { decoder, output: Collector::new(caller) })
        })?;
        let decoder = &reader.get(py)?.decoder;
        let (size, block_starts) =
            guarded(|| Ok((decoder.summary().original, decoder.block_starts().collect())))?;
        Ok(Self { reader, size, block_starts, in_hand: None })
    }

    fn read<'py>(
        &mut self,
        py: Python<'py>,
        position: u64,
        size: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        if position >= self.size {
            return to_bytes(py, &[]);
        }
        if size > SMALL_READ {
            self.in_hand = None;
            let range = position..position.saturating_add(size as u64);
            self.reader.run(py, Length::Long, |Reader { decoder, output }| {
                output.bytes.clear();
                decoder.copy_range(range, output).map(drop)
            })?;
            return to_bytes(py, &std::mem::take(&mut self.reader.get(py)?.output.bytes));
        }
        let block = self.block_starts.partition_point(|&start| start <= position);
        self.reader.get(py)?.decoder.seek(SeekFrom::Start(position))?;
        if self.in_hand.take() != Some(block) {
            self.reader
                .run(py, self.length_of(block), |it| Ok(it.decoder.fill_buf().map(drop)?))?;
        }
        self.in_hand = Some(block);
        let bytes = self.reader.get(py)?.decoder.fill_buf().map_err(|error| raise(error.into()))?;
        to_bytes(py, &bytes[..size.min(bytes.len())])
    }
}

impl Index {
    fn length_of(&self, block: usize) -> Length {
        let end = self.block_starts.get(block).unwrap_or(&self.size);
        let start = self.block_starts[..block].last().unwrap_or(&0);
        if end - start <= SHORT_BLOCK { Length::Short } else { Length::Long }
    }
}
