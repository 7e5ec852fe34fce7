//! Runs a program once, within limits on its time, its memory and its output.
//!
//! What it writes goes to scratch files, so nothing it does or fails to do can block us.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use super::environment;
use crate::command::progress::Progress;
use crate::diagnose::source::Source;
use crate::diagnose::stack;
use crate::direction::Direction;
use crate::interrupt;
use crate::process::Group;
use crate::usage::Sample;

const TICK: Duration = Duration::from_millis(2);
/// A longer gap between two looks means that we were suspended, which is not the program's fault.
const LONGEST_TICK: Duration = Duration::from_millis(100);
const SAMPLE_EVERY: Duration = Duration::from_millis(100);
/// A program that has used no processor time for this long is waiting, and not merely starved.
const IDLE: Duration = Duration::from_millis(500);
/// However busy the machine, a run ends after this many times its timeout.
const MOST_STRETCH: u32 = 20;
/// Java's trace of a stack overflow takes about half of this.
const COMPLAINT_KEPT: u64 = 128 << 10;
/// Debugging output is allowed, but not a disk full of it.
const COMPLAINT_LIMIT: u64 = 256 << 20;

/// A command to which the sign is appended.
pub struct Program {
    pub command: Vec<OsString>,
    /// Where it runs, if not here.
    pub folder: Option<PathBuf>,
    /// The files in which the lines of its stack traces are looked up, the main one first.
    pub sources: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub timeout: Duration,
    pub output: u64,
    pub memory: u64,
}

/// How the input arrives.
#[derive(Clone, Copy, PartialEq)]
pub enum Feed {
    File,
    /// Late and in pieces, as from another program.
    Pipe,
}

#[derive(Clone, Copy, PartialEq)]
pub enum End {
    Exited(ExitStatus),
    OutOfTime,
    OutOfMemory,
    TooMuchOutput,
}

pub struct Run {
    pub end: End,
    pub output: Vec<u8>,
    pub complaint: String,
    /// User time. The kernel's is left out: filling a fresh heap can cost more than the work, and
    /// hides how that grows.
    pub time: Duration,
    pub peak: Option<u64>,
}

impl Program {
    pub fn is_java(&self) -> bool {
        Path::new(&self.command[0]).file_stem().is_some_and(|name| name == "java")
    }

    /// The sources that can be read.
    pub fn read_sources(&self) -> Vec<Source> {
        let read = |path: &PathBuf| {
            let text = String::from_utf8_lossy(&std::fs::read(path).ok()?).into_owned();
            Some(Source { name: path.file_name()?.to_string_lossy().into_owned(), text })
        };
        self.sources.iter().filter_map(read).collect()
    }

    pub fn run(
        &self,
        direction: Option<Direction>,
        (input, feed): (&[u8], Feed),
        limits: Limits,
        progress: &Progress,
    ) -> io::Result<Run> {
        let (output, complaint) = (tempfile::tempfile()?, tempfile::tempfile()?);
        let mut command = Command::new(&self.command[0]);
        command.args(&self.command[1..]).args(direction.map(Direction::sign));
        command
            .env_clear()
            .envs(environment::for_programs())
            .stdin(source(input, feed)?)
            .stdout(output.try_clone()?)
            .stderr(complaint.try_clone()?);
        if let Some(folder) = &self.folder {
            command.current_dir(folder);
        }
        let start = Instant::now();
        let backstop = limits.timeout.saturating_mul(MOST_STRETCH).max(Duration::from_secs(60));
        let mut group = Group::start(command, backstop).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("cannot run {}: {error}", self.command[0].display()),
            )
        })?;

        let floods = || length(&output) > limits.output || length(&complaint) > COMPLAINT_LIMIT;
        let stopped = watch(&mut group, limits, floods, progress);
        let (written, has_flooded) = (length(&output), floods());
        let is_stuck = self.is_java() && matches!(stopped, Ok(Some(End::OutOfTime)));
        if is_stuck && group.ask_for_stacks() {
            await_stacks(&output, written);
        }
        let usage = group.end()?;
        interrupt::check()?;
        let complaint = match is_stuck {
            true => main_thread(&text_from(&output, written)?),
            false => last_lines(&complaint)?,
        };
        Ok(Run {
            end: match stopped? {
                _ if has_flooded => End::TooMuchOutput,
                _ if usage.peak.is_some_and(|peak| peak > limits.memory) => End::OutOfMemory,
                stopped => stopped.unwrap_or(End::Exited(usage.status)),
            },
            output: read(&output, 0, written.min(limits.output))?,
            complaint: stack::trace_in(&complaint).to_owned(),
            time: usage.user_time.unwrap_or_else(|| start.elapsed()),
            peak: usage.peak,
        })
    }
}

fn source(input: &[u8], feed: Feed) -> io::Result<Stdio> {
    if feed == Feed::File {
        let mut file = tempfile::tempfile()?;
        file.write_all(input)?;
        file.rewind()?;
        return Ok(file.into());
    }
    let ((reader, mut writer), input) = (io::pipe()?, input.to_vec());
    // The thread ends when the program does, if not before: that is all that a failed write means.
    thread::Builder::new().spawn(move || {
        input.chunks(input.len().div_ceil(2).max(1)).try_for_each(|piece| {
            thread::sleep(Duration::from_millis(300));
            writer.write_all(piece)
        })
    })?;
    Ok(reader.into())
}

/// Returns when the program ends, or with the reason why it must.
fn watch(
    group: &mut Group,
    limits: Limits,
    floods: impl Fn() -> bool,
    progress: &Progress,
) -> io::Result<Option<End>> {
    let [mut waited, mut sampled, mut last_busy] = [Duration::ZERO; 3];
    let mut used = Sample { time: Duration::ZERO, memory: 0 };
    while !group.has_ended()? {
        let look = Instant::now();
        interrupt::check()?;
        if waited >= sampled + SAMPLE_EVERY {
            let sample = group.sample().unwrap_or(used);
            last_busy = if sample.time > used.time { waited } else { last_busy };
            (used, sampled) = (sample, waited);
            progress.tick();
        }
        let is_starved = used.time < limits.timeout
            && waited < last_busy + IDLE
            && waited < limits.timeout.saturating_mul(MOST_STRETCH).max(IDLE);
        if floods() {
            return Ok(Some(End::TooMuchOutput));
        } else if used.memory > limits.memory {
            return Ok(Some(End::OutOfMemory));
        } else if waited >= limits.timeout && !is_starved {
            return Ok(Some(End::OutOfTime));
        }
        thread::sleep(TICK);
        waited += look.elapsed().min(LONGEST_TICK);
    }
    Ok(None)
}

/// The virtual machine prints them on standard output, and keeps running.
fn await_stacks(output: &File, start: u64) {
    let has_come = || length(output) > start;
    (0..500).take_while(|_| !has_come()).for_each(|_| thread::sleep(10 * TICK));
    thread::sleep(SAMPLE_EVERY);
}

fn main_thread(dump: &str) -> String {
    let lines = dump.lines().skip_while(|line| !line.starts_with("\"main\""));
    let frames = lines.take_while(|line| !line.is_empty()).filter(|line| line.starts_with("\tat "));
    frames.flat_map(|line| [line, "\n"]).collect()
}

fn length(file: &File) -> u64 {
    file.metadata().map_or(0, |metadata| metadata.len())
}

/// The end of `file`, from the start of a line.
fn last_lines(file: &File) -> io::Result<String> {
    let start = length(file).saturating_sub(COMPLAINT_KEPT);
    let text = text_from(file, start)?;
    Ok(text.split_once('\n').filter(|_| start > 0).map_or(&*text, |(_, rest)| rest).to_owned())
}

fn text_from(file: &File, start: u64) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&read(file, start, COMPLAINT_KEPT)?).into_owned())
}

fn read(mut file: &File, start: u64, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(start))?;
    file.take(most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
