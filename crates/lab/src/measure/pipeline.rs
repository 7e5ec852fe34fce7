//! Whole processes, joined by pipes, run from one file to another.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Instant;

use super::Cost;
use crate::usage;

/// One program with its arguments.
#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    program: PathBuf,
    arguments: Vec<Argument>,
}

#[derive(Clone, Debug, PartialEq)]
enum Argument {
    Text(OsString),
    Files,
}

impl Step {
    /// A filter from standard input to standard output.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self { program: program.into(), arguments: Vec::new() }
    }

    /// This step with `arguments` added.
    #[must_use]
    pub fn with(&self, arguments: impl IntoIterator<Item: Into<OsString>>) -> Self {
        self.extended(arguments.into_iter().map(|text| Argument::Text(text.into())))
    }

    /// This step with the names of the input and the output added, for a program that is no filter.
    #[must_use]
    pub fn with_files(&self) -> Self {
        self.extended([Argument::Files])
    }

    fn extended(&self, arguments: impl IntoIterator<Item = Argument>) -> Self {
        let mut step = self.clone();
        step.arguments.extend(arguments);
        step
    }

    fn command(&self, input: &Path, output: &Path) -> Command {
        let mut command = Command::new(&self.program);
        for argument in &self.arguments {
            match argument {
                Argument::Text(text) => command.arg(text),
                Argument::Files => command.args([input, output]),
            };
        }
        command
    }

    fn name(&self) -> impl std::fmt::Display {
        self.program.file_name().unwrap_or_default().display()
    }
}

/// Steps that run side by side, each feeding the next.
#[derive(Clone, Debug, PartialEq)]
pub struct Pipeline(pub Vec<Step>);

impl From<Step> for Pipeline {
    fn from(step: Step) -> Self {
        Self(vec![step])
    }
}

impl Pipeline {
    /// Runs once. The peak is that of the hungriest step.
    ///
    /// # Errors
    /// If a step cannot start or fails. The error holds the first line of its complaint.
    pub fn run(&self, input: &Path, output: &Path) -> io::Result<Cost> {
        // The old output is removed first, so that freeing its pages is not timed.
        if output.exists() {
            fs::remove_file(output)?;
        }
        let mut complaints = tempfile::tempfile()?;
        let mut children = Vec::new();
        let start = Instant::now();
        let started = self.start(input, output, &complaints, &mut children);
        let usages: Vec<_> = children.into_iter().map(usage::wait).collect();
        let time = start.elapsed();
        started?;

        let mut peak = None;
        // The last failure is the cause, because a step that fails breaks the pipes of the earlier
        // ones.
        for (step, usage) in self.0.iter().zip(usages).rev() {
            let usage = usage?;
            if !usage.status.success() {
                let fallback = || format!("{} ended with {}", step.name(), usage.status);
                let cause = first_line(&mut complaints)?.unwrap_or_else(fallback);
                return Err(io::Error::other(cause));
            }
            peak = peak.max(usage.peak);
        }
        Ok(Cost { time, peak, runs: 1 })
    }

    fn start(
        &self,
        input: &Path,
        output: &Path,
        complaints: &File,
        children: &mut Vec<Child>,
    ) -> io::Result<()> {
        let mut source = Stdio::from(File::open(input)?);
        for (index, step) in self.0.iter().enumerate() {
            let sink = if step.arguments.contains(&Argument::Files) {
                Stdio::null()
            } else if index + 1 < self.0.len() {
                Stdio::piped()
            } else {
                File::create(output)?.into()
            };
            let mut command = step.command(input, output);
            command.stdin(source).stdout(sink).stderr(complaints.try_clone()?);
            let mut child = usage::spawn(&mut command).map_err(|error| {
                io::Error::other(format!("cannot run {}: {error}", step.name()))
            })?;
            source = child.stdout.take().map_or_else(Stdio::null, Stdio::from);
            children.push(child);
        }
        Ok(())
    }
}

fn first_line(file: &mut File) -> io::Result<Option<String>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.take(400).read_to_end(&mut bytes)?;
    let text = String::from_utf8_lossy(&bytes);
    Ok(text.lines().map(str::trim).find(|line| !line.is_empty()).map(str::to_owned))
}
