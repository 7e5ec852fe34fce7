//! One line on standard error, and an exit code.

use std::ffi::OsStr;
use std::fmt::{self, Display};
use std::io;
use std::process::ExitCode;

use codec::{Bound, ErrorKind};

use crate::messages::{printable, say};
use crate::system;

/// How a command ended, from best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    /// Exit 0.
    Success,
    /// The program that was reading our text or decoded data closed the pipe before the end. The
    /// command prints nothing and ends by SIGPIPE, as other filters do.
    PipeClosed,
    /// Exit 1: wrong arguments, or a file that cannot be read or written.
    UsageOrIo,
    /// Exit 2: the input is damaged, foreign or over a limit.
    BadData,
}

/// No exit code stands for a signal, so for [`Status::PipeClosed`] this ends the process.
impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        match status {
            Status::Success => Self::SUCCESS,
            Status::PipeClosed => system::die_of(system::BROKEN_PIPE),
            Status::UsageOrIo => Self::from(1),
            Status::BadData => Self::from(2),
        }
    }
}

/// The one I/O error that gets no message: a pipe for text or decoded data was closed. `EPIPE`
/// alone does not show that, since network file systems also return it for lost writes.
#[derive(Debug)]
pub(crate) struct PipeClosed(pub(crate) String);

impl Display for PipeClosed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for PipeClosed {}

/// Why a command stops.
#[derive(Debug)]
pub struct Failure {
    status: Status,
    message: String,
}

impl Failure {
    /// Wrong arguments or failed I/O: exit 1.
    pub fn usage(message: impl Display) -> Self {
        Self { status: Status::UsageOrIo, message: message.to_string() }
    }

    /// Bad data: exit 2.
    pub fn bad_data(message: impl Display) -> Self {
        Self { status: Status::BadData, message: message.to_string() }
    }

    /// Puts the name of the file concerned in front.
    #[must_use]
    pub fn in_file(mut self, name: impl AsRef<OsStr>) -> Self {
        self.message = format!("{}: {}", name.as_ref().display(), self.message);
        self
    }

    /// Adds advice at the end.
    #[must_use]
    pub fn with_hint(mut self, hint: impl Display) -> Self {
        self.message = format!("{}; {hint}", self.message);
        self
    }

    /// How the command is to end.
    pub fn status(&self) -> Status {
        self.status
    }

    /// Prints `command: cause`, unless the cause is a closed pipe, and returns the status.
    pub fn report(&self, command: &str) -> Status {
        if self.status != Status::PipeClosed {
            say(format_args!("{command}: {self}"));
        }
        self.status
    }
}

impl Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&self.message))
    }
}

impl From<codec::Error> for Failure {
    fn from(error: codec::Error) -> Self {
        if error.io_error().and_then(io::Error::get_ref).is_some_and(|it| it.is::<PipeClosed>()) {
            return Self { status: Status::PipeClosed, message: error.to_string() };
        }
        match error.kind() {
            ErrorKind::Io | ErrorKind::InvalidOption => Self::usage(error),
            ErrorKind::LimitExceeded(Bound::Output) => {
                Self::bad_data(error).with_hint("raise it with --max-output")
            }
            _ => Self::bad_data(error),
        }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        codec::Error::from(error).into()
    }
}
