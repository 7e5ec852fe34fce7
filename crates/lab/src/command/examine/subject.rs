//! One program on one task, and the record of what it did.

use std::time::Duration;

use frontend::Failure;

use super::program::{End, Feed, Limits, Program, Run};
use super::setup;
use crate::command::progress::Progress;
use crate::diagnose::{
    self, Access, Case, Cause, Diagnosis, SHORT, Task, Trial, Verdict, ran_out_of_memory,
};
use crate::direction::Direction;
use crate::show::count;

// The limits that `check` and `assignment` share.
#[derive(Clone, Copy, clap::Args)]
pub struct Rules {
    /// Stop a run after this long
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = parse_seconds)]
    pub timeout: Duration,

    /// Stop a run that writes more than SIZE [default: 4 times what is expected, plus 64k]
    #[arg(long, value_name = "SIZE", value_parser = frontend::size)]
    pub max_output: Option<u64>,

    /// Stop a run that uses more than SIZE of memory
    #[arg(long, value_name = "SIZE", default_value = "2G", value_parser = frontend::size)]
    pub max_memory: u64,

    /// Skip the long inputs that show how time and memory grow
    #[arg(long)]
    pub no_growth: bool,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.filter(|time| !time.is_zero()).ok_or("that is not a positive number of seconds")
}

pub struct Subject<'a> {
    /// Its name in progress messages.
    pub name: String,
    pub program: &'a Program,
    pub task: Task,
    pub rules: Rules,
    pub progress: &'a Progress,
    pub evidence: Vec<Trial>,
}

impl Subject<'_> {
    /// The time of the quickest run that ended, which is about what starting the program takes.
    pub fn start_up(&self) -> Duration {
        let ended = self.evidence.iter().filter(|it| it.verdict != Verdict::TimedOut);
        ended.map(|trial| trial.time).min().unwrap_or_default()
    }

    /// A timeout that is ample for a short input, for use on a program that may hang repeatedly.
    pub fn brief_timeout(&self) -> Duration {
        (self.rules.timeout / 10).max(10 * self.start_up()).min(self.rules.timeout)
    }

    pub fn run(
        &self,
        direction: Direction,
        input: (&[u8], Feed),
        expected: usize,
        timeout: Duration,
    ) -> Result<Run, Failure> {
        let output = self.rules.max_output.unwrap_or(4 * expected as u64 + (64 << 10));
        let limits = Limits { timeout, output, memory: self.rules.max_memory };
        let run = self.program.run(Some(direction), input, limits, self.progress);
        let run = run.map_err(|error| setup::cannot_start(self.program, &error))?;
        match run.end {
            End::Exited(status) if !status.success() => setup::check(self.program, &run.complaint)?,
            _ => {}
        }
        Ok(run)
    }

    /// Explains `failure`. For a decoder, `encoder_causes` are those found in its encoder.
    pub fn diagnose(
        &self,
        failure: &Trial,
        encoder_causes: &[Cause],
    ) -> Result<Diagnosis, Failure> {
        let mut evidence = self.evidence.clone();
        if evidence.iter().all(|it| it.case.plain != failure.case.plain) {
            evidence.push(failure.clone());
        }
        let ask = &mut |direction, input: &[u8]| {
            let run = self.run(direction, (input, Feed::File), input.len(), self.brief_timeout());
            run.ok().map(|run| run.output)
        };
        let access = Access { sources: &self.program.read_sources(), encoder_causes, ask };
        let diagnosis = diagnose::diagnose(&self.task, &evidence, failure, access);
        crate::interrupt::check()?;
        Ok(diagnosis)
    }

    /// Runs `case`, and keeps the trial as evidence unless it is a long one that passed.
    pub fn try_case(&mut self, case: &Case, timeout: Duration) -> Result<Trial, Failure> {
        let trial = self.try_fed(case, Feed::File, timeout)?;
        if case.plain.len() <= SHORT || trial.verdict != Verdict::Passed {
            self.evidence.push(trial.clone());
        }
        Ok(trial)
    }

    pub fn try_fed(&self, case: &Case, feed: Feed, timeout: Duration) -> Result<Trial, Failure> {
        let (input, expected) = self.task.sides(case);
        self.progress.say(&format!("{}: {}, {}", self.name, case.name, count(input.len(), "byte")));
        let Run { end, output, complaint, time, peak } =
            self.run(self.task.direction(), (input, feed), expected.len(), timeout)?;
        let mut trial = Trial { complaint, time, peak, ..self.task.judge(case.clone(), output) };
        trial.verdict = match end {
            End::OutOfTime => Verdict::TimedOut,
            End::OutOfMemory => Verdict::OutOfMemory,
            End::TooMuchOutput => Verdict::TooMuchOutput,
            End::Exited(status) if status.success() => trial.verdict,
            End::Exited(_) if ran_out_of_memory(&trial) => Verdict::OutOfMemory,
            End::Exited(status) => {
                trial.ending = match status.code() {
                    // Windows reports a crash as a code with its top bit set.
                    Some(code @ ..0) => format!("exception {code:#x}"),
                    Some(code) => format!("exit code {code}"),
                    None => status.to_string(),
                };
                Verdict::Crashed
            }
        };
        Ok(trial)
    }
}
