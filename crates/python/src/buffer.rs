//! Bytes in from any contiguous Python buffer, with no copy, and bytes out.
#![allow(unsafe_code, reason = "PyO3's own buffers give no slice, and refuse scalars and ctypes")]

use std::io::{self, Write};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use pyo3::{Borrowed, ffi};

use crate::caller::Caller;

/// While this lives, the object can be neither resized nor freed.
pub struct Buffer(Box<ffi::Py_buffer>);

// SAFETY: the view is only read, and is released with the interpreter attached.
unsafe impl Send for Buffer {}

impl FromPyObject<'_, '_> for Buffer {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let mut view = Box::new(ffi::Py_buffer::new());
        // SAFETY: both pointers are valid, and the box keeps the view where its exporter saw it.
        match unsafe { ffi::PyObject_GetBuffer(object.as_ptr(), &mut *view, ffi::PyBUF_SIMPLE) } {
            0 => Ok(Self(view)),
            _ => Err(PyErr::fetch(object.py())),
        }
    }
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        if self.0.len == 0 {
            return &[];
        }
        // SAFETY: a simple view is `len` bytes in a row. As with the standard modules, the caller
        // must not have another thread write to them meanwhile.
        unsafe { std::slice::from_raw_parts(self.0.buf.cast(), self.0.len as usize) }
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the view was filled, and is released once.
        Python::try_attach(|_| unsafe { ffi::PyBuffer_Release(&mut *self.0) });
    }
}

/// Unlike `PyBytes::new`, this raises `MemoryError` and does not panic.
pub fn to_bytes<'py>(py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    // SAFETY: the length is the slice's, and the call returns null or a new `bytes` object.
    unsafe {
        let object = ffi::PyBytes_FromStringAndSize(bytes.as_ptr().cast(), bytes.len() as isize);
        Ok(Bound::from_owned_ptr_or_err(py, object)?.cast_into_unchecked())
    }
}

/// Appends to a vector, and fails if memory runs out or the caller has stopped waiting.
pub struct Collector {
    pub bytes: Vec<u8>,
    caller: Caller,
}

impl Collector {
    pub fn new(caller: &Caller) -> Self {
        Self { bytes: Vec::new(), caller: caller.clone() }
    }
}

impl Write for Collector {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.caller.check()?;
        self.bytes.try_reserve(bytes.len())?;
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
