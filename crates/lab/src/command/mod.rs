//! `bwlab`: see how a method works, compare methods, and find the bug in an implementation.

mod assignment;
mod check;
mod compare;
mod examine;
mod explain;
mod inspect;
mod progress;
mod terminal;
mod words;

use std::process::ExitCode;

const USAGE: &str = "bwlab assignment|check|explain|inspect|compare [--help] ...";

const EXAMPLES: &str = "\
Examples:
  bwlab assignment hw5                        Check the solution in the folder hw5
  bwlab check mtf -- python3 mtf.py           Test one program
  bwlab explain bwt.mtf.huff 'ABRACADABRA!'   Show each step of three stages
  bwlab inspect notes.txt.bz2                 Label the bytes of a file
  bwlab compare notes.txt                     Try several methods on a file";

/// See how compression methods work, compare them, and test your own
#[derive(clap::Parser)]
#[command(name = "bwlab", version, override_usage = USAGE, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    // Optional, so that `--generate` can stand alone.
    command: Option<Command>,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Compile and check the Burrows-Wheeler assignment, or a folder of submissions
    Assignment(assignment::Arguments),
    /// Test your own encoder and decoder, and explain their mistakes
    Check(check::Arguments),
    /// Show each step of a method, as a textbook would
    Explain(explain::Arguments),
    /// Print a hex dump of a .bwt, .huff, .bwc or .bz2 file with its fields labelled
    Inspect(inspect::Arguments),
    /// Measure the size and speed of several methods on your files
    Compare(compare::Arguments),
    #[command(hide = true)]
    Work(compare::worker::Arguments),
}

/// Runs `bwlab` on this process's arguments.
pub fn main() -> ExitCode {
    frontend::start("bwlab");
    let parsed = frontend::parse(words::own(frontend::arguments().collect()));
    let outcome = parsed.and_then(|parsed| parsed.map_or(Ok(()), run));
    outcome.map_or_else(|failure| failure.report("bwlab").into(), |()| ExitCode::SUCCESS)
}

fn run(arguments: Arguments) -> Result<(), frontend::Failure> {
    match arguments.command {
        Some(Command::Assignment(arguments)) => assignment::run(arguments),
        Some(Command::Check(arguments)) => check::run(arguments),
        Some(Command::Explain(arguments)) => explain::run(arguments),
        Some(Command::Inspect(arguments)) => inspect::run(arguments),
        Some(Command::Compare(arguments)) => compare::run(arguments),
        Some(Command::Work(arguments)) => compare::worker::run(arguments),
        None => Err(frontend::Failure::usage(format!("nothing to do. Usage: {USAGE}"))),
    }
}
