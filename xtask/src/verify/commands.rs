//! Runs the built commands, alone or joined by real pipes.

use std::ffi::OsString;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Output, Stdio};
use std::thread;

use anyhow::{Context, Result};
use chain::Step;

use crate::workspace::executable;

/// A command's name and arguments.
pub struct Call {
    pub name: &'static str,
    pub arguments: Vec<OsString>,
}

impl Call {
    pub fn new(name: &'static str, arguments: &[&str]) -> Self {
        Self { name, arguments: arguments.iter().map(OsString::from).collect() }
    }

    /// The command of `step`, with its flags after `arguments`.
    pub fn of_step(step: &Step, arguments: &[&str]) -> Self {
        let mut call = Self::new(step.info().command, arguments);
        call.arguments.extend(step.flags());
        call
    }
}

/// What a pipe of stages wrote, or else which of them failed and how.
pub type Outcome = Result<Vec<u8>, String>;

/// A folder of binaries.
pub struct Commands(PathBuf);

impl Commands {
    pub fn new(folder: PathBuf) -> Self {
        Self(folder)
    }

    pub fn command(&self, call: &Call) -> Command {
        let mut command = Command::new(executable(&self.0, call.name));
        command.args(&call.arguments).env("NO_COLOR", "1");
        command
    }

    pub fn encode(&self, steps: &[Step], input: &[u8]) -> Result<Outcome> {
        self.code(&Vec::from_iter(steps), "-", input)
    }

    /// `steps` are in encoding order.
    pub fn decode(&self, steps: &[Step], input: &[u8]) -> Result<Outcome> {
        self.code(&Vec::from_iter(steps.iter().rev()), "+", input)
    }

    fn code(&self, steps: &[&Step], sign: &str, input: &[u8]) -> Result<Outcome> {
        let calls = Vec::from_iter(steps.iter().map(|step| Call::of_step(step, &[sign])));
        let mut outputs = self.pipe(&calls, input)?;
        Ok(match steps.iter().zip(&outputs).find(|(_, output)| !output.status.success()) {
            Some((step, Output { status, stderr, .. })) => Err(format!(
                "stage {step} ends with {status}\n  {}",
                String::from_utf8_lossy(stderr).trim_end()
            )),
            None => Ok(outputs.pop().map(|last| last.stdout).unwrap_or_default()),
        })
    }

    /// Gives each call's status and standard error, and the last one's standard output.
    pub fn pipe(&self, calls: &[Call], input: &[u8]) -> Result<Vec<Output>> {
        let mut children: Vec<Child> = Vec::new();
        for call in calls {
            let upstream = children.last_mut().and_then(|child| child.stdout.take());
            let child = self
                .command(call)
                .stdin(upstream.map_or_else(Stdio::piped, Stdio::from))
                .stdout(Stdio::piped())
                .stderr(Stdio::piped())
                .spawn();
            children
                .push(child.with_context(|| {
                    format!("cannot run {} in {}", call.name, self.0.display())
                })?);
        }
        let first = children.first_mut().and_then(|child| child.stdin.take());
        let mut first = first.context("the pipe has no command")?;
        thread::scope(|scope| {
            // A command may stop reading early, and its own status then tells why.
            scope.spawn(move || first.write_all(input));
            // The last one goes first, since the others end only once its output is read.
            let outputs = children.into_iter().rev().map(Child::wait_with_output);
            let mut outputs = outputs.collect::<Result<Vec<_>, _>>()?;
            outputs.reverse();
            Ok(outputs)
        })
    }
}
