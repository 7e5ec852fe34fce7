//! The command line that bwc's commands share: parsing, exit codes, and the `+`/`-` [`Job`].
//!
//! This crate serves the workspace's own binaries and is not a stable interface. A stage's whole
//! `main.rs` is a parser that flattens [`Job`], and a call to [`main`].
#![forbid(unsafe_code)]

mod arguments;
mod failure;
mod job;
mod output;
mod streams;

use std::process::ExitCode;

pub use arguments::{choice, parse, size};
pub use failure::{Failure, Status, printable};
pub use job::{Direction, Job};
pub use output::{Existing, Output, Target, is_same_file};
pub use streams::{Input, standard_input, standard_output};

/// Parses the arguments, calls `run`, and turns its failure into one line and an exit code.
pub fn main<P: clap::Parser>(run: impl FnOnce(P) -> Result<(), Failure>) -> ExitCode {
    let outcome = parse(std::env::args_os()).and_then(|parsed| parsed.map_or(Ok(()), run));
    outcome
        .map_or_else(|failure| failure.report(P::command().get_name()), |()| Status::Success)
        .into()
}
