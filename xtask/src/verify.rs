//! `cargo xtask verify`: the real commands against goldens, digests and snapshots.
//!
//! Stages and their commands come from [`chain::STAGES`]. Nothing here writes a file.

mod commands;
mod digests;
mod goldens;
mod mismatch;
mod report;
mod snapshots;
#[cfg(test)]
mod tests;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use self::commands::Commands;
use self::report::Report;
use crate::workspace;

#[derive(clap::Args, Default)]
pub struct Arguments {
    /// Folders to search for goldens named INPUT.RECIPE [default: testdata, unless --digests is
    /// given]
    #[arg(value_name = "DIR")]
    folders: Vec<PathBuf>,

    /// Also check this tab-separated table, with the columns file, recipe, bytes and sha256
    #[arg(long, value_name = "TSV", requires = "corpus")]
    digests: Option<PathBuf>,

    /// The folder that the table's files lie under
    #[arg(long, value_name = "DIR", requires = "digests")]
    corpus: Option<PathBuf>,
}

pub fn run(arguments: Arguments) -> Result<()> {
    let commands = Commands::new(workspace::release_binaries()?);
    let mut report = check_vectors(&commands, arguments)?;
    snapshots::check(&commands, &snapshots::folder(), &mut report)?;
    write!(anstream::stdout(), "{report}")?;
    ensure!(report.failures() == 0, "verification failed");
    Ok(())
}

fn check_vectors(commands: &Commands, arguments: Arguments) -> Result<Report> {
    let Arguments { mut folders, digests, corpus } = arguments;
    if folders.is_empty() && digests.is_none() {
        folders.push(workspace::root().join("testdata"));
    }
    let mut report = Report::new();
    for folder in folders {
        goldens::check(commands, &folder, &mut report)?;
    }
    if let Some((table, corpus)) = digests.zip(corpus) {
        digests::check(commands, &table, &corpus, &mut report)?;
    }
    Ok(report)
}
