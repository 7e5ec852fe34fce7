//! The return codes.

use std::ffi::{CStr, c_int};

use boundary::Fault;
use bwc::ErrorKind;

#[derive(Clone, Copy, PartialEq)]
#[repr(C)]
pub(crate) enum Code {
    Ok = 0,
    HasOutput = 1,
    End = 2,
    BadArgument = -1,
    Truncated = -2,
    Corrupt = -3,
    Unsupported = -4,
    OverLimit = -5,
    NoMemory = -6,
    Bug = -7,
    Incomplete = -8,
    WriteFailed = -9,
}

const DESCRIPTIONS: [(Code, &CStr); 12] = [
    (Code::Ok, c"no error"),
    (Code::HasOutput, c"output is waiting"),
    (Code::End, c"the stream has ended"),
    (Code::BadArgument, c"an argument is wrong"),
    (Code::Truncated, c"the data is cut short"),
    (Code::Corrupt, c"the data is damaged, or is not .bwc"),
    (Code::Unsupported, c"the data was made by a newer bwc"),
    (Code::OverLimit, c"the data needs more than a limit allows"),
    (Code::NoMemory, c"out of memory"),
    (Code::Bug, c"a bug in bwc"),
    (Code::Incomplete, c"some of the data could not be recovered"),
    (Code::WriteFailed, c"the output could not be written"),
];

pub(crate) fn describe(number: c_int) -> &'static CStr {
    let row = DESCRIPTIONS.iter().find(|(code, _)| *code as c_int == number);
    row.map_or(c"an unknown code", |row| row.1)
}

/// Runs `call` with enough stack, and turns a failed allocation or a panic into a code.
pub(crate) fn guarded<T>(call: impl FnOnce() -> Result<T, Code>) -> Result<T, Code> {
    boundary::guard(call).unwrap_or_else(|fault| match fault {
        Fault::OutOfMemory => Err(Code::NoMemory),
        Fault::Bug => Err(Code::Bug),
    })
}

impl From<ErrorKind> for Code {
    fn from(kind: ErrorKind) -> Self {
        match kind {
            ErrorKind::Truncated => Self::Truncated,
            ErrorKind::Unsupported => Self::Unsupported,
            ErrorKind::LimitExceeded(_) => Self::OverLimit,
            ErrorKind::InvalidOption => Self::BadArgument,
            // A core does no I/O, so this kind can only mean a failed allocation.
            ErrorKind::Io => Self::NoMemory,
            _ => Self::Corrupt,
        }
    }
}
