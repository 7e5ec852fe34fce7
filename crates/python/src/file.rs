//! A Python file object behind Rust's I/O traits, on any thread.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::sync::Arc;

use pyo3::exceptions::PyBlockingIOError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyMemoryView, PySlice};

use crate::buffer::{Buffer, to_bytes};
use crate::caller::Caller;

/// The most that one call moves, which bounds the copies that pass between the threads.
const LARGEST_CALL: usize = 1 << 20;

/// A file object, from the position `origin` on.
pub struct File {
    object: Arc<Py<PyAny>>,
    caller: Caller,
    origin: u64,
}

impl File {
    pub fn new(object: Py<PyAny>, caller: &Caller, origin: u64) -> Self {
        Self { object: Arc::new(object), caller: caller.clone(), origin }
    }

    fn call<T: Send + 'static>(
        &self,
        call: impl FnOnce(&Bound<PyAny>) -> PyResult<T> + Send + 'static,
    ) -> io::Result<T> {
        let object = Arc::clone(&self.object);
        self.caller.call(move |py| call(object.bind(py)))
    }
}

impl Read for File {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        let size = room.len().min(LARGEST_CALL);
        let mut bytes = Vec::with_capacity(size);
        let bytes = self.call(move |file| {
            let read: Buffer = file.call_method1("read", (size,))?.extract()?;
            bytes.extend_from_slice(&read.bytes()[..size.min(read.bytes().len())]);
            Ok(bytes)
        })?;
        bytes.as_slice().read(room)
    }
}

impl Seek for File {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        let arguments: (i128, u8) = match target {
            SeekFrom::Start(offset) => (i128::from(self.origin) + i128::from(offset), 0),
            SeekFrom::Current(step) => (step.into(), 1),
            SeekFrom::End(step) => (step.into(), 2),
        };
        let position: u64 = self.call(move |file| {
            file.call_method1("seek", arguments)?;
            file.call_method0("tell")?.extract()
        })?;
        Ok(position.saturating_sub(self.origin))
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let bytes = bytes[..bytes.len().min(LARGEST_CALL)].to_vec();
        self.call(move |file| {
            write_all(file, is_raw(file)?, &to_bytes(file.py(), &bytes)?).map(|()| bytes.len())
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Whether the file's `write` may take only a part of what it is given.
pub fn is_raw(file: &Bound<PyAny>) -> PyResult<bool> {
    file.is_instance(&file.py().import("io")?.getattr("RawIOBase")?)
}

pub fn write_all(file: &Bound<PyAny>, is_raw: bool, bytes: &Bound<PyBytes>) -> PyResult<()> {
    let (py, length) = (file.py(), bytes.as_bytes().len());
    let write = |data: &Bound<PyAny>| -> PyResult<usize> {
        let count = file.call_method1(intern!(py, "write"), (data,))?;
        let count = if is_raw { count.extract::<Option<usize>>()? } else { Some(length) };
        let is_full = || PyBlockingIOError::new_err("the file takes no more data");
        count.filter(|&count| count > 0).ok_or_else(is_full)
    };
    let mut written = write(bytes)?;
    while written < length {
        let rest = PySlice::new(py, written as isize, length as isize, 1);
        written += write(&PyMemoryView::from(bytes)?.get_item(rest)?)?;
    }
    Ok(())
}
