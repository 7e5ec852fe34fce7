//! `bwcgrep`: grep for `.bwc`, `.bz2` and plain files.
#![forbid(unsafe_code)]

mod arguments;
mod colors;
mod files;
mod printer;
mod report;
mod run;
mod settings;
mod stalls;

use std::process::ExitCode;

use frontend::Status;

const NAME: &str = "bwcgrep";

/// As for grep, 1 says that no line was selected, so every failure is 2.
const FAILURE: u8 = 2;

fn main() -> ExitCode {
    frontend::start(NAME);
    frontend::set_exit_code_for_no_memory(FAILURE);
    let parsed = frontend::parse(arguments::expand_numbers(frontend::arguments()));
    let outcome = parsed.and_then(|parsed| parsed.map(run::run).transpose());
    ExitCode::from(match outcome {
        Ok(None | Some(run::Verdict::Found)) => 0,
        Ok(Some(run::Verdict::NotFound)) => 1,
        Err(failure) if failure.report(NAME) == Status::PipeClosed => {
            return Status::PipeClosed.into();
        }
        Ok(Some(run::Verdict::Failed)) | Err(_) => FAILURE,
    })
}
