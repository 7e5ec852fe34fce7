//! Runs a child process to its end, and collects what it wrote.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

/// A program that takes longer than this is taken to hang.
const TIMEOUT: Duration = Duration::from_secs(20 * 60);

/// How a program ended, and what it wrote.
pub struct Ending {
    pub status: ExitStatus,
    pub output: Vec<u8>,
    pub errors: String,
}

/// Runs `command` with `input` in a pipe. Its output goes to files, since
/// wine's background processes would keep pipes open.
pub fn finish(command: &mut Command, input: &[u8]) -> Result<Ending> {
    let (output, errors) = (tempfile::tempfile()?, tempfile::tempfile()?);
    command.stdin(Stdio::piped()).stdout(output.try_clone()?).stderr(errors.try_clone()?);
    let mut child = command.spawn().with_context(|| format!("cannot run {command:?}"))?;
    let (mut pipe, input) = (child.stdin.take().expect("it is piped"), input.to_vec());
    // A program may stop reading early, and its own status then tells why.
    std::thread::spawn(move || pipe.write_all(&input));
    let started = Instant::now();
    let status = loop {
        match child.try_wait()? {
            Some(status) => break status,
            None if started.elapsed() > TIMEOUT => child.kill()?,
            None => std::thread::sleep(Duration::from_millis(5)),
        }
    };
    let errors = String::from_utf8_lossy(&contents(errors)?).into_owned();
    Ok(Ending { status, output: contents(output)?, errors })
}

fn contents(mut file: File) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(bytes)
}
