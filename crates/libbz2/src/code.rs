//! The return codes, and the checks of arguments that several calls share.

use std::ffi::{CStr, c_int};

use boundary::Fault;
use bz2::Level;

#[derive(Clone, Copy, PartialEq)]
#[repr(C)]
pub(crate) enum Code {
    Ok = 0,
    RunOk = 1,
    FlushOk = 2,
    FinishOk = 3,
    StreamEnd = 4,
    SequenceError = -1,
    ParamError = -2,
    MemError = -3,
    DataError = -4,
    DataErrorMagic = -5,
    IoError = -6,
    UnexpectedEof = -7,
    OutbuffFull = -8,
    ConfigError = -9,
}

/// A success, or the code of a failure.
pub(crate) type Outcome<T = Code> = Result<T, Code>;

impl Code {
    pub(crate) fn of(call: impl FnOnce() -> Outcome) -> Self {
        call().unwrap_or_else(|failure| failure)
    }

    /// The name of a failure.
    pub(crate) fn failure(self) -> Option<&'static CStr> {
        Some(match self {
            Self::Ok | Self::RunOk | Self::FlushOk | Self::FinishOk | Self::StreamEnd => {
                return None;
            }
            Self::SequenceError => c"SEQUENCE_ERROR",
            Self::ParamError => c"PARAM_ERROR",
            Self::MemError => c"MEM_ERROR",
            Self::DataError => c"DATA_ERROR",
            Self::DataErrorMagic => c"DATA_ERROR_MAGIC",
            Self::IoError => c"IO_ERROR",
            Self::UnexpectedEof => c"UNEXPECTED_EOF",
            Self::OutbuffFull => c"OUTBUFF_FULL",
            Self::ConfigError => c"CONFIG_ERROR",
        })
    }
}

/// Runs `call` with enough stack, and turns a failed allocation or a panic into a code.
pub(crate) fn guarded<T>(call: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
    boundary::guard(call).unwrap_or_else(|fault| match fault {
        Fault::OutOfMemory => Err(Code::MemError),
        Fault::Bug => Err(Code::ConfigError),
    })
}

pub(crate) fn require(condition: bool, failure: Code) -> Outcome<()> {
    if condition { Ok(()) } else { Err(failure) }
}

pub(crate) fn check_verbosity(verbosity: c_int) -> Outcome<()> {
    require((0..=4).contains(&verbosity), Code::ParamError)
}

pub(crate) fn check_compression(level: c_int, work_factor: c_int) -> Outcome<Level> {
    require((0..=250).contains(&work_factor), Code::ParamError)?;
    u8::try_from(level).ok().and_then(|level| Level::new(level).ok()).ok_or(Code::ParamError)
}

pub(crate) fn check_decompression(verbosity: c_int, small: c_int) -> Outcome<()> {
    check_verbosity(verbosity).and(require(matches!(small, 0 | 1), Code::ParamError))
}
