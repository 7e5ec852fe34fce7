//! `-|+ [INPUT [OUTPUT]]`: one stage, run one way.

use std::io::BufRead;
use std::path::{Path, PathBuf};

use codec::{ErrorKind, Limit, Stage};

use crate::{Failure, Input, Output};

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
        // What a command copied from a slide or a PDF holds.
        "–" | "—" | "−" => Err("that is a typographic dash; type - to encode"),
        _ => Err("the sign must be - (encode) or + (decode)"),
    }
}

/// The arguments that every filter takes.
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

    /// Refuse to decode more than SIZE bytes, such as 900k or 5M
    #[arg(long, value_name = "SIZE", value_parser = crate::size)]
    max_output: Option<u64>,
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
    pub fn run(&self, stage: &dyn Stage) -> Result<(), Failure> {
        let mut input = Input::open(self.input())?;
        let mut output = Output::create(self.output.as_deref())?;
        match self.direction {
            Direction::Encode => stage.encode_stream(&mut input, &mut output)?,
            Direction::Decode => self.decode(stage, &mut input, &mut output)?,
        }
        Ok(output.commit()?)
    }

    fn decode(
        &self,
        stage: &dyn Stage,
        input: &mut Input,
        output: &mut Output,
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

/// The text encoding whose mark `start` begins with.
fn byte_order_mark(start: &[u8]) -> Option<&'static str> {
    match start {
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Some("UTF-16"),
        [0xef, 0xbb, 0xbf, ..] => Some("UTF-8"),
        _ => None,
    }
}
