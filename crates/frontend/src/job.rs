//! The command line that all stages share, `-|+ [INPUT [OUTPUT]]`, which encodes or decodes with
//! one stage.

use std::io::{self, BufRead, Seek, Write};
use std::path::{Path, PathBuf};

use codec::{ErrorKind, Limit, Stage};

use crate::failure::Failure;
use crate::input::Input;
use crate::messages::warn;
use crate::output::{Content, Durability, Existing, Output, Target, commit_all};
use crate::stamp::Stamp;

/// The sign on the command line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// `-`
    Encode,
    /// `+`
    Decode,
}

fn parse_sign(sign: &str) -> Result<Direction, &'static str> {
    match sign {
        "-" => Ok(Direction::Encode),
        "+" => Ok(Direction::Decode),
        // A command that was copied from a slide or a PDF may have one of these.
        "–" | "—" | "−" => Err("that is a typographic dash; type - to encode"),
        _ => Err("the sign must be - (encode) or + (decode)"),
    }
}

/// The arguments that every stage command takes.
#[derive(Debug, clap::Args)]
#[command(about = None, long_about = None)]
pub struct Job {
    /// - encodes, + decodes
    #[arg(value_name = "-|+", value_parser = parse_sign)]
    direction: Direction,

    /// File to read [default: standard input]
    input: Option<PathBuf>,

    /// File to write [default: standard output]
    output: Option<PathBuf>,

    /// Replace OUTPUT if it exists
    #[arg(short, long)]
    force: bool,

    /// Refuse to decode more than SIZE bytes, such as 900k or 5M
    #[arg(long, value_name = "SIZE", value_parser = crate::size)]
    max_output: Option<u64>,

    /// Do not make a sparse file when decoding
    #[arg(long)]
    no_sparse: bool,

    /// Replace OUTPUT without waiting for the new file to reach the disk
    #[arg(long)]
    no_sync: bool,
}

impl Job {
    /// Which way the stage runs.
    pub fn direction(&self) -> Direction {
        self.direction
    }

    /// The input file, if one is named.
    pub fn input(&self) -> Option<&Path> {
        self.input.as_deref()
    }

    /// Runs `stage` from the input to the output. An output file appears only if all went well.
    ///
    /// # Errors
    /// If the stage fails, or the input cannot be read or the output stored.
    pub fn run(&self, stage: &dyn Stage) -> Result<(), Failure> {
        let mut input = Input::open(self.input())?;
        self.check_length(stage, &input)?;
        let content = match self.direction {
            Direction::Encode => Content::Encoded,
            Direction::Decode => Content::decoded(!self.no_sparse),
        };
        let target = Target::given(self.output.as_deref());
        let existing = if self.force { Existing::Overwrite } else { Existing::Keep };
        let mut output =
            Output::open(&target, existing, content, Some(input.handle())).map_err(advise_force)?;
        output.refuse_feedback(input.handle())?;
        // A stream may stall, and what is ready by then should not wait in our buffer.
        let is_eager = input.handle().metadata().is_none() && !output.makes_file();
        let writer: &mut dyn Write = if is_eager { &mut Eager(&mut output) } else { &mut output };
        let coded = match self.direction {
            Direction::Encode => stage.encode_stream(&mut input, writer).map_err(Into::into),
            Direction::Decode => self.decode(stage, &mut input, writer),
        };
        // What was decoded before a fault still goes to a stream.
        let flushed = output.flush();
        coded?;
        flushed?;
        self.check_unchanged(input)?;
        let durability = if self.no_sync { Durability::Unsynced } else { Durability::Synced };
        let transaction = output.finish()?;
        transaction.lost_attribute().into_iter().for_each(warn);
        commit_all(vec![transaction], durability)
            .into_iter()
            .try_for_each(|outcome| outcome.map_err(advise_force))
    }

    /// Refuses a regular file that is too long for the stage, before any of it is read.
    fn check_length(&self, stage: &dyn Stage, input: &Input) -> Result<(), Failure> {
        let Some(metadata) = input.handle().metadata() else { return Ok(()) };
        let length = metadata.len().saturating_sub(input.handle().file().stream_position()?);
        Ok(match self.direction {
            Direction::Encode => stage.check_input_len(length),
            Direction::Decode => stage.check_encoded_len(length),
        }?)
    }

    /// An input that has changed gets a warning, and is not replaced by the output.
    fn check_unchanged(&self, input: Input) -> Result<(), Failure> {
        let Some(change) = input.change()? else { return Ok(()) };
        let replaced = self.output.as_deref().and_then(|path| Stamp::at(path).ok());
        if replaced.is_some_and(|replaced| input.handle().is(&replaced)) {
            return Err(Failure::usage(format!("{change}, so it is kept")));
        }
        warn(change);
        Ok(())
    }

    fn decode(
        &self,
        stage: &dyn Stage,
        input: &mut Input,
        output: &mut dyn Write,
    ) -> Result<(), Failure> {
        let mark = byte_order_mark(input.fill_buf()?);
        let limit = self.max_output.map_or(Limit::NONE, Limit::bytes);
        stage.decode_stream(input, output, limit).map_err(|error| match (error.kind(), mark) {
            (ErrorKind::Truncated | ErrorKind::Corrupt | ErrorKind::Unsupported, Some(mark)) => {
                Failure::from(error).with_hint(format_args!(
                    "the input starts with a {mark} byte-order mark, so a shell such as PowerShell \
                     probably rewrote it: name INPUT and OUTPUT files in place of | and >"
                ))
            }
            _ => error.into(),
        })
    }
}

fn advise_force(error: io::Error) -> Failure {
    match error.kind() {
        io::ErrorKind::AlreadyExists => Failure::from(error).with_hint("use -f to replace it"),
        _ => error.into(),
    }
}

/// Flushes after each write. Stages write in large pieces.
struct Eager<'a>(&'a mut Output);

impl Write for Eager<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.0.write(bytes)?;
        self.0.flush().map(|()| count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The text encoding whose mark `start` begins with.
fn byte_order_mark(start: &[u8]) -> Option<&'static str> {
    match start {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Some("UTF-16"),
        [0xef, 0xbb, 0xbf, ..] => Some("UTF-8"),
        _ => None,
    }
}
