//! Where one input's bytes go: to a file, to a stream now or later, or nowhere.

use std::io::{self, IsTerminal, Seek, Write};
use std::path::Path;

use codec::{Bound, ErrorKind};
use frontend::{Content, Durability, Existing, Failure, Output, Stamp, Target};

use super::source::Source;

/// The most that is held back for a stream.
const MOST_HELD: usize = 4 << 20;

/// Whether a file has the streams to itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Schedule {
    /// No other file is being coded.
    Alone,
    /// Files before it may still be at work, so it shows no progress and holds its bytes back.
    Concurrent,
}

/// A writer that counts.
#[derive(Default)]
pub(crate) struct Destination {
    /// `None` when testing.
    pub(super) output: Option<Output>,
    pub(super) held: Option<Vec<u8>>,
    count: u64,
    has_failed: bool,
}

impl Destination {
    /// Opens `target` for `source`. A file inherits the attributes of a named input.
    pub(crate) fn open(
        source: &Source,
        target: &Target,
        existing: Existing,
        content: Content,
        schedule: Schedule,
    ) -> Result<Self, Failure> {
        let input = source.handle();
        if matches!(target, Target::Given(path) if Stamp::at(path).is_ok_and(|at| input.is(&at))) {
            return Err(Failure::usage("the output is the input file itself"));
        }
        let original = source.path().map(|_| input);
        let output =
            Output::open(target, existing, content, original).map_err(|error| {
                match error.kind() {
                    io::ErrorKind::AlreadyExists => {
                        Failure::from(error).with_hint("-f overwrites it")
                    }
                    _ => error.into(),
                }
            })?;
        output.refuse_feedback(input)?;
        let held = (schedule == Schedule::Concurrent && !output.makes_file()).then(Vec::new);
        Ok(Self { output: Some(output), held, ..Self::default() })
    }

    /// Opens a draft that will replace `source`, which is the regular file at `path`.
    pub(crate) fn in_place(source: &Source, path: &Path) -> io::Result<Self> {
        let (target, original) = (Target::Given(path.to_owned()), Some(source.handle()));
        let output = Output::open(&target, Existing::Replace, Content::Encoded, original)?;
        Ok(Self { output: Some(output), ..Self::default() })
    }

    /// Fails if this stream writes into `source`, which is a further input of the same run.
    pub(crate) fn refuse_feedback(&self, source: &Source) -> io::Result<()> {
        self.output.as_ref().map_or(Ok(()), |output| output.refuse_feedback(source.handle()))
    }

    /// Says that the input will be removed, and so that the output may be synced.
    pub(crate) fn expect_removal(&mut self, durability: Durability) {
        if let (Some(output), Durability::Synced) = (&mut self.output, durability) {
            output.expect_sync();
        }
    }

    pub(crate) fn count(&self) -> u64 {
        self.count
    }

    pub(crate) fn makes_file(&self) -> bool {
        self.output.as_ref().is_some_and(Output::makes_file)
    }

    pub(crate) fn is_stream(&self) -> bool {
        self.output.is_some() && !self.makes_file()
    }

    /// Whether a stream refused a write, so that later files cannot join it either.
    pub(crate) fn is_broken_stream(&self) -> bool {
        self.has_failed && self.is_stream()
    }

    pub(crate) fn is_terminal(&self) -> bool {
        self.stream().is_some_and(IsTerminal::is_terminal)
    }

    /// Whether it is a terminal, or a pipe, which tends to lead to one.
    pub(crate) fn may_reach_terminal(&self) -> bool {
        let is_pipe = |mut file: &std::fs::File| cfg!(windows) || file.stream_position().is_err();
        self.is_terminal() || self.stream().is_some_and(is_pipe)
    }

    /// The output, unless it is a regular file.
    fn stream(&self) -> Option<&std::fs::File> {
        let handle = self.output.as_ref()?.handle();
        handle.metadata().is_none().then(|| handle.file())
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = match (&mut self.held, &mut self.output) {
            (Some(held), _) if held.len() + bytes.len() > MOST_HELD => {
                let kind = ErrorKind::LimitExceeded(Bound::Memory);
                return Err(codec::Error::new(kind, "the output is too long to hold back").into());
            }
            (Some(held), _) => held.write(bytes)?,
            (None, Some(output)) => output.write(bytes).inspect_err(|_| self.has_failed = true)?,
            (None, None) => bytes.len(),
        };
        self.count += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.as_mut().map_or(Ok(()), Output::flush).inspect_err(|_| self.has_failed = true)
    }
}
