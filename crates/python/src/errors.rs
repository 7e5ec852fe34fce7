//! Our errors as the exceptions that the standard `bz2` module raises.

use std::io;

use boundary::Fault;
use codec::{Error, ErrorKind, Result};
use pyo3::exceptions::{PyEOFError, PyMemoryError, PyOSError, PyRuntimeError, PyValueError};
use pyo3::{PyErr, PyResult, create_exception};

create_exception!(bwc, DataError, PyOSError, "The data is damaged, or of another format.");
create_exception!(bwc, LimitError, DataError, "The data needs more than a limit allows.");

pub fn raise(error: Error) -> PyErr {
    match error.kind() {
        // This also unwraps what a Python file object has raised.
        ErrorKind::Io => io::Error::from(error).into(),
        ErrorKind::Truncated => PyEOFError::new_err(error.to_string()),
        ErrorKind::InvalidOption => PyValueError::new_err(error.to_string()),
        ErrorKind::LimitExceeded(_) => LimitError::new_err(error.to_string()),
        _ => DataError::new_err(error.to_string()),
    }
}

pub fn raise_fault(fault: Fault) -> PyErr {
    match fault {
        Fault::OutOfMemory => PyMemoryError::new_err(()),
        Fault::Bug => PyRuntimeError::new_err("a bug in bwc has ended this call"),
    }
}

/// Runs `call` with enough stack, and raises `MemoryError` if any allocation in it fails.
pub fn guarded<T>(call: impl FnOnce() -> Result<T>) -> PyResult<T> {
    boundary::guard(call).map_err(raise_fault)?.map_err(raise)
}
