//! The `Chain` filter.

use std::io::Write;
use std::process::ExitCode;

use chain::{Recipe, STAGES};
use filter::{Direction, Failure, Job, Output};

/// Run a recipe of stages in one process, with the same bytes as a pipe of their commands
#[derive(clap::Parser)]
#[command(name = "Chain", version)]
struct Arguments {
    #[command(flatten)]
    job: Option<Job>,

    /// Stages joined by dots, in encoding order [default: bwt.mtf.huff, or when decoding the stages
    /// that INPUT's name ends in]
    #[arg(long, value_name = "RECIPE")]
    stages: Option<String>,

    /// Show the stages and their options
    #[arg(long, exclusive = true)]
    list: bool,
}

fn main() -> ExitCode {
    filter::main(|Arguments { job, stages, .. }| match job {
        Some(job) => job.run(&choose_recipe(&job, stages)?),
        // The sign may be missing only beside --list.
        None => list(),
    })
}

fn choose_recipe(job: &Job, stages: Option<String>) -> Result<Recipe, Failure> {
    match (stages, job.direction(), job.input()) {
        (Some(stages), ..) => Ok(stages.parse()?),
        (None, Direction::Decode, Some(path)) => Recipe::from_file_name(path)
            .map(Option::unwrap_or_default)
            .map_err(|error| Failure::from(error).in_file(path)),
        (None, ..) => Ok(Recipe::default()),
    }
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
    writeln!(output, "\nDots join stages, a colon starts options and commas part them:")?;
    writeln!(output, "  Chain - --stages mtf:alphabet=ACGT.huff")?;
    Ok(output.commit()?)
}
