//! The one error type of the workspace.

use std::borrow::Cow;
use std::{fmt, io};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// The category of an error, for programs to match on. The [`Error`] itself has the message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input ends before its format allows.
    Truncated,
    /// The input breaks a rule of its format.
    Corrupt,
    /// The input may be valid, but this release cannot read it.
    Unsupported,
    /// The work would exceed a limit.
    LimitExceeded(Bound),
    /// An option or a recipe is wrong, whatever the input.
    InvalidOption,
    /// The reader or the writer failed.
    Io,
}

/// The bound behind [`ErrorKind::LimitExceeded`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bound {
    /// The caller's limit on decoded bytes.
    Output,
    /// The caller's limit on memory.
    Memory,
    /// The most that the format can hold.
    Format,
}

/// A failure, with the stage, the offset and the offending value where they are known.
/// It displays as one line.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ErrorKind,
    cause: Cause,
    stage: Option<&'static str>,
    offset: Option<u64>,
    value: Option<u64>,
}

#[derive(Debug)]
enum Cause {
    Message(Cow<'static, str>),
    Io(io::Error),
}

impl Error {
    /// An error of any kind. The message is one lower-case clause that names the cause.
    #[cold]
    pub fn new(kind: ErrorKind, message: impl Into<Cow<'static, str>>) -> Self {
        Self::caused_by(kind, Cause::Message(message.into()))
    }

    /// The input ends inside `part`, such as `"the trie"`.
    #[cold]
    pub fn truncated(part: &str) -> Self {
        Self::new(ErrorKind::Truncated, format!("truncated input: {part} is cut short"))
    }

    /// The input breaks a rule of its format.
    #[cold]
    pub fn corrupt(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::Corrupt, message)
    }

    /// An option is wrong, whatever the input.
    #[cold]
    pub fn invalid_option(message: impl Into<Cow<'static, str>>) -> Self {
        Self::new(ErrorKind::InvalidOption, message)
    }

    fn caused_by(kind: ErrorKind, cause: Cause) -> Self {
        Self(Box::new(Details { kind, cause, stage: None, offset: None, value: None }))
    }

    /// A copy of this error. An I/O error cannot be cloned, so its copy keeps the system's error
    /// code, or else its kind and text.
    pub(crate) fn duplicate(&self) -> Self {
        let cause = match &self.0.cause {
            Cause::Message(message) => Cause::Message(message.clone()),
            Cause::Io(error) => Cause::Io(error.raw_os_error().map_or_else(
                || io::Error::new(error.kind(), error.to_string()),
                io::Error::from_raw_os_error,
            )),
        };
        Self(Box::new(Details { cause, ..*self.0 }))
    }

    /// Names the stage that failed, unless an inner stage is named already or this is an I/O error.
    #[must_use]
    pub fn in_stage(mut self, stage: &'static str) -> Self {
        if self.0.kind != ErrorKind::Io {
            self.0.stage.get_or_insert(stage);
        }
        self
    }

    /// Sets the offset in the input at which the fault was found.
    #[must_use]
    pub fn at(mut self, offset: u64) -> Self {
        self.0.offset = Some(offset);
        self
    }

    /// Records the offending value, which the message should also state.
    #[must_use]
    pub fn with_value(mut self, value: u64) -> Self {
        self.0.value = Some(value);
        self
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The stage or format that found the fault, such as `"huff"`.
    pub fn stage(&self) -> Option<&'static str> {
        self.0.stage
    }

    /// The offset in that stage's input, in bytes.
    pub fn offset(&self) -> Option<u64> {
        self.0.offset
    }

    /// The offending value: a row, a length, a code.
    pub fn value(&self) -> Option<u64> {
        self.0.value
    }

    /// The reader's or writer's own error, for [`ErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.0.cause {
            Cause::Io(error) => Some(error),
            Cause::Message(_) => None,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.cause {
            Cause::Message(message) => f.write_str(message)?,
            Cause::Io(error) => error.fmt(f)?,
        }
        match (self.0.stage, self.0.offset) {
            (Some(stage), Some(offset)) => write!(f, " ({stage}, byte {offset})"),
            (Some(stage), None) => write!(f, " ({stage})"),
            (None, Some(offset)) => write!(f, " (byte {offset})"),
            (None, None) => Ok(()),
        }
    }
}

impl std::error::Error for Error {}

/// Recovers an [`Error`] that travelled through `Read` or `Write`; wraps any other.
impl From<io::Error> for Error {
    #[cold]
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|error| Self::caused_by(ErrorKind::Io, Cause::Io(error)))
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        let kind = match error.0.kind {
            ErrorKind::Truncated => io::ErrorKind::UnexpectedEof,
            ErrorKind::InvalidOption => io::ErrorKind::InvalidInput,
            _ => io::ErrorKind::InvalidData,
        };
        match error.0.cause {
            Cause::Io(inner) => inner,
            Cause::Message(_) => Self::new(kind, error),
        }
    }
}
