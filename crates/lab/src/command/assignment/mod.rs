//! `bwlab assignment`: finds, compiles and checks a whole solution, or a folder of them.

mod build;
mod classpath;
mod marking;
mod outcome;
mod outline;
mod report;
mod sheet;
mod sources;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use frontend::Failure;

use super::examine::Rules;
use super::progress::Progress;
use super::terminal;
use marking::Marker;
use outcome::{Outcome, Standing};
use sources::{Found, Submission};

const NOTES: &str = "\
Examples:
  bwlab assignment                                  Check the solution in this folder
  bwlab assignment hw5 --classpath lib/algs4.jar    Say where the course's library is
  bwlab assignment class --format csv > marks.csv   Check one submission in each subfolder

This compiles and runs the code in DIR with your rights. It is not a sandbox.

The exit code is 0 if every check passes, 2 if any fails, and 1 if something could not be checked.";

#[derive(clap::Args)]
#[command(after_help = NOTES)]
pub struct Arguments {
    /// The folder of a solution in Java or C++, or a folder with one subfolder for each solution
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,

    /// Jars, or folders of them [default: algs4.jar and stdlib.jar from the usual places]
    #[arg(long, visible_alias = "cp", value_name = "PATHS")]
    classpath: Option<OsString>,

    /// Treat each subfolder of DIR as a separate submission
    #[arg(long)]
    each: bool,

    /// How to print the results
    #[arg(long, default_value = "table")]
    format: Format,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    /// Check N submissions at once [default: one for every two processors]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..))]
    jobs: Option<u16>,

    #[command(flatten)]
    rules: Rules,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let format = if arguments.json { Format::Json } else { arguments.format };
    let classpath = arguments.classpath.as_deref().map(classpath::given).transpose()?;
    let found = sources::find(&arguments.folder, arguments.each)?;
    terminal::expect_output()?;
    crate::interrupt::catch()?;
    let progress = Progress::new();
    let marker =
        Marker { rules: arguments.rules, classpath: classpath.as_deref(), progress: &progress };

    // If standard output is closed, the checks go on, so that a failure still sets the exit code.
    let mut printed = Ok(());
    let mut print = |text: &str| {
        if printed.is_ok() {
            printed = progress.aside(|| terminal::print(text));
        }
    };
    let outcomes = match found {
        Found::One(submission) if format == Format::Table => {
            print(&report::opening(&submission, &marker.classpath(&submission)));
            let outcome = marker.mark(&submission, &mut |part| print(&report::part(part)))?;
            print(&report::closing(&outcome));
            return verdict(&[outcome]).and(printed.map_err(Failure::from));
        }
        Found::One(submission) => vec![marker.mark(&submission, &mut |_| ())?],
        Found::Many(submissions) => {
            let processors = thread::available_parallelism().map_or(1, usize::from);
            mark_all(
                marker,
                &submissions,
                arguments.jobs.map_or(processors.div_ceil(2), usize::from),
            )?
        }
    };
    print(&match format {
        Format::Table => sheet::table(&outcomes),
        Format::Csv => sheet::csv(&outcomes)?,
        Format::Json => sheet::json(&outcomes),
    });
    verdict(&outcomes).and(printed.map_err(Failure::from))
}

fn mark_all(
    marker: Marker,
    submissions: &[Submission],
    jobs: usize,
) -> Result<Vec<Outcome>, Failure> {
    let taken = AtomicUsize::new(0);
    let work = || {
        let mut done = Vec::new();
        loop {
            let index = taken.fetch_add(1, Ordering::Relaxed);
            let Some(submission) = submissions.get(index) else { return Ok(done) };
            marker.progress.count(index + 1, submissions.len());
            done.push((index, marker.mark(submission, &mut |_| ())?));
        }
    };
    let shares: Result<Vec<_>, Failure> = thread::scope(|scope| {
        let workers = Vec::from_iter((0..jobs.min(submissions.len())).map(|_| scope.spawn(work)));
        workers
            .into_iter()
            .map(|it| it.join().unwrap_or_else(|it| std::panic::resume_unwind(it)))
            .collect()
    });
    let mut outcomes = Vec::from_iter(shares?.into_iter().flatten());
    outcomes.sort_by_key(|(index, _)| *index);
    Ok(outcomes.into_iter().map(|(_, outcome)| outcome).collect())
}

fn verdict(outcomes: &[Outcome]) -> Result<(), Failure> {
    let with = |standing| outcomes.iter().filter(|it| it.standing() == standing).count();
    match (outcomes, with(Standing::Failed), outcomes.iter().find_map(Outcome::set_up)) {
        (_, 0, None) => Ok(()),
        ([_], 0, Some(failure)) => Err(Failure::usage(failure)),
        (_, 0, Some(failure)) => {
            let (unchecked, all) = (with(Standing::SetUp), outcomes.len());
            Err(Failure::usage(format!(
                "{unchecked} of {all} submissions were not checked in full: {failure}"
            )))
        }
        ([only], ..) => {
            let (passed, all) = only.tally();
            Err(Failure::bad_data(format!("{} of {all} checks failed", all - passed)))
        }
        (_, failed, _) => {
            Err(Failure::bad_data(format!("{failed} of {} submissions failed", outcomes.len())))
        }
    }
}
