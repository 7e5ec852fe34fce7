//! `bwc._native`, the compiled half of the Python package. `python/bwc/_native.pyi` describes it.
//!
//! Only `Writer` has a lock. A second call on any other object that is in use raises
//! `RuntimeError`, so the Python half makes threads take turns.
#![cfg(feature = "extension")]

mod arguments;
mod buffer;
mod caller;
mod coders;
mod damaged;
mod errors;
mod file;
mod index;
mod interruptible;
mod pump;
mod search;
mod stages;
mod stream;
mod writer;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::coders::{bwc_decoder, bwc_encoder, bz2_decoder, bz2_encoder};
    #[pymodule_export]
    use crate::damaged::{recover, repair};
    #[pymodule_export]
    use crate::errors::{DataError, LimitError};
    #[pymodule_export]
    use crate::index::Index;
    #[pymodule_export]
    use crate::search::Search;
    #[pymodule_export]
    use crate::stages::{decode, encode, stages};
    #[pymodule_export]
    use crate::stream::{Flush, Stream};
    #[pymodule_export]
    use crate::writer::Writer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
