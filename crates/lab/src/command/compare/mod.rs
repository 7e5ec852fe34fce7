//! `bwlab compare`: size and speed of several methods, by file and in total.

mod choice;
mod report;
pub mod worker;

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::measure::{Method, Plan, Results};
use frontend::{Failure, Output};
use walkdir::WalkDir;

use super::terminal;
use crate::show::count;
use choice::Choice;
use report::Format;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  bwlab compare -m bwt.mtf.huff -m bwc-9 -m xz-9 books/")]
pub struct Arguments {
    /// Files, and folders to search for files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// A recipe; or bwc, gzip, bzip2, xz, zstd or bzip3, with a level as in xz-9. Repeat it for
    /// more [default: the classic methods, bwc and the installed programs]
    #[arg(short, long = "method", value_name = "NAME")]
    methods: Vec<Choice>,

    /// Report the best time of N runs
    #[arg(long, value_name = "N", default_value_t = 1, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,

    /// How to print the results
    #[arg(long, default_value = "table")]
    format: Format,

    /// Draw the total size against the speed
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// In effect no time limit, so that every command is run as often as `--runs` says.
const PATIENCE: Duration = Duration::from_secs(u32::MAX as u64);

pub fn run(arguments: Arguments) -> Result<(), Failure> {
    let files = files_under(&arguments.paths)?;
    let methods = methods(&arguments.methods)?;
    if let Some(plot) = &arguments.plot {
        // Only the paths that were named are protected. A file inside a named folder may be the
        // plot of an earlier run.
        terminal::refuse_overwriting(plot, &arguments.paths)?;
    }
    let plot = arguments.plot.as_deref().map(|path| Output::create(Some(path))).transpose()?;
    terminal::expect_output()?;
    crate::interrupt::catch()?;
    let results = Plan { runs: arguments.runs, patience: PATIENCE }.measure(&methods, &files)?;

    let drawn = plot.map_or(Ok(()), |output| terminal::store(output, &draw(&results)));
    let printed = terminal::print(&report::render(&results, arguments.format)?);
    match Vec::from_iter(results.failures()).as_slice() {
        [] => drawn.and(printed.map_err(Failure::from)),
        [only] => Err(Failure::bad_data(only)),
        [first, rest @ ..] => {
            Err(Failure::bad_data(format!("{first}; {} more failed", rest.len())))
        }
    }
}

fn methods(chosen: &[Choice]) -> Result<Vec<Method>, Failure> {
    if !chosen.is_empty() {
        return chosen.iter().map(Choice::method).collect();
    }
    let (methods, absent) = choice::defaults()?;
    if !absent.is_empty() {
        frontend::warn(format_args!("not installed, so left out: {}", absent.join(", ")));
    }
    Ok(methods)
}

/// Each is opened once, so that one that cannot be read shows before the long wait.
fn files_under(paths: &[PathBuf]) -> Result<Vec<PathBuf>, Failure> {
    let blame = |path: &Path, error: &dyn std::fmt::Display| Failure::usage(error).in_file(path);
    let mut files = Vec::new();
    for path in paths {
        let kind = path.metadata().map_err(|error| blame(path, &error))?;
        if !kind.is_file() && !kind.is_dir() {
            return Err(blame(path, &"not a file or a folder; every method must read it anew"));
        }
        for entry in WalkDir::new(path).sort_by_file_name() {
            let file = entry.map_err(Failure::usage)?.into_path();
            if file.is_file() {
                File::open(&file).map_err(|error| blame(&file, &error))?;
                files.push(file);
            }
        }
    }
    if files.is_empty() { Err(Failure::usage("there are no files to compare")) } else { Ok(files) }
}

fn draw(results: &Results) -> String {
    let entries =
        Vec::from_iter(results.totals().filter_map(|(method, total)| Some((method, total?))));
    let bytes = count(entries.first().map_or(0, |(_, total)| total.original), "byte");
    let title = match &results.files[..] {
        [file] => format!("{}, {bytes}", file.file_name().unwrap_or_default().display()),
        files => format!("{}, {bytes}, each file alone", count(files.len(), "file")),
    };
    crate::plot::size_against_speed(&title, &entries)
}
