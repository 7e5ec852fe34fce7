//! The `Chain` command.

mod file_name;

use std::io::Write;
use std::path::Path;
use std::process::ExitCode;

use chain::{Recipe, STAGES};
use frontend::{Direction, Failure, Job, Output, Status};

const EXAMPLES: &str = "\
Examples:
  Chain - book book.bwt.mtf.huff                  Run the default recipe
  Chain + book.bwt.mtf.huff                       Decode, taking the recipe from the name
  Chain - --stages bwt.mtf.arith book book.out    Choose the stages";

/// Run a recipe of stages in one process, with the same bytes as a pipe of their commands
#[derive(clap::Parser)]
#[command(name = "Chain", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(flatten)]
    job: Option<Job>,

    /// The stages in encoding order, joined by dots [default: bwt.mtf.huff, or when decoding, the
    /// extensions of INPUT]
    #[arg(long, value_name = "RECIPE")]
    stages: Option<String>,

    /// Show the stages and their options
    #[arg(long, exclusive = true)]
    list: bool,
}

fn main() -> ExitCode {
    frontend::main(|Arguments { job, stages, .. }| match job {
        Some(job) => run(&job, stages),
        // The sign may be missing only beside --list.
        None => list(),
    })
}

fn run(job: &Job, stages: Option<String>) -> Result<(), Failure> {
    if let Some(stages) = stages {
        return job.run(&stages.parse::<Recipe>()?);
    }
    if job.direction() == Direction::Encode {
        return job.run(&Recipe::default());
    }
    let path = job.input().unwrap_or(Path::new(""));
    let named = file_name::recipe(path).map_err(|failure| failure.in_file(path))?;
    let recipe = named.unwrap_or_default();
    job.run(&recipe).map_err(|failure| match failure.status() {
        Status::BadData => failure.with_hint(format!("the recipe was taken to be {recipe}")),
        _ => failure,
    })
}

fn list() -> Result<(), Failure> {
    let mut rows = Vec::new();
    for stage in STAGES {
        let names = [&[stage.name], stage.aliases].concat().join(", ");
        let selector = stage.selector.map(|(flag, value)| format!(" --{flag} {value}"));
        let command = format!("{}{}", stage.command, selector.unwrap_or_default());
        rows.push((names, format!("{} ({command})", stage.summary)));
        for option in stage.options {
            let value = option.value.map(|value| format!("={value}")).unwrap_or_default();
            rows.push((format!("  {}{value}", option.name), format!("  {}", option.summary)));
        }
    }
    let width = rows.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
    let mut output = Output::create(None)?;
    for (name, meaning) in rows {
        writeln!(output, "{name:width$}  {meaning}")?;
    }
    writeln!(output, "\nDots join stages, a colon starts options and commas separate them:")?;
    writeln!(output, "  Chain - --stages mtf:alphabet=ACGT.huff")?;
    Ok(output.commit()?)
}
