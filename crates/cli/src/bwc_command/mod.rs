//! The `bwc` command. A file that fails does not stop the others.

mod advice;
mod arguments;
mod cat;
mod convert;
mod decode;
mod job;
mod list;
mod measure;
mod operands;
mod range;
mod recover;
mod repair;
mod target;
mod unpack;
mod values;

use std::ffi::OsString;
use std::sync::Arc;

use arguments::{Action, Arguments};
use frontend::{Failure, Status};
use job::Bwc;
use operands::Operand;

use crate::shared::batch::Batch;
use crate::shared::outcome::Outcome;

type Parsed = Result<Option<Arguments>, Failure>;

/// Runs `bwc` with the command line `words`, the command's name first.
pub fn run(words: impl IntoIterator<Item = OsString>) -> Status {
    run_as("bwc", || Arguments::parse(words.into_iter().collect()))
}

/// Runs `bwccat` likewise.
pub fn run_cat(words: impl IntoIterator<Item = OsString>) -> Status {
    run_as(cat::NAME, || cat::parse(words))
}

fn run_as(name: &'static str, parse: impl FnOnce() -> Parsed) -> Status {
    frontend::start(name);
    simd::machine::release_large_buffers();
    try_run(name, parse()).unwrap_or_else(|failure| failure.report(name))
}

fn try_run(name: &'static str, parsed: Parsed) -> Result<Status, Failure> {
    let Some(arguments) = parsed? else { return Ok(Status::Success) };
    let settings = arguments.settings()?;
    if arguments.action() == Action::List {
        return Ok(list::run(name, &arguments, settings));
    } else if arguments.repair {
        return Ok(repair::run(name, &arguments, &settings));
    }
    let command = Arc::new(Bwc { name, arguments, settings });
    let mut batch = Batch::new(Arc::clone(&command), operands::count(&command.arguments));
    let flow = operands::of(&command.arguments).try_for_each(|operand| match operand {
        Operand::File(path) => batch.add(path.as_deref()),
        // Earlier operands may add files to this folder or remove some, so they finish first.
        Operand::Folder => batch.finish_earlier(),
        Operand::Unusable(path, failure) => {
            let mut outcome = Outcome::new(Some(&path), false);
            outcome.failure = Some(failure.into());
            batch.add_outcome(outcome)
        }
    });
    Ok(batch.finish(flow))
}
