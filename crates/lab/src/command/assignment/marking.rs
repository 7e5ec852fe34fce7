//! Takes one submission through every check.

use std::path::PathBuf;

use chain::{Limit, Stage};
use frontend::Failure;

use super::build::{Builder, Obstacle};
use super::outcome::{Check, Outcome, Part};
use super::sources::{Class, Language, Submission};
use super::{classpath, outline};
use crate::command::examine::program::{End, Feed, Program};
use crate::command::examine::{Examination, Rules, Subject, cases, examine, place_of, report};
use crate::command::progress::Progress;
use crate::diagnose::{Cause, Diagnosis, Mistake, Observation, Task, Verdict, stack};
use crate::direction::Direction::{self, Decode, Encode};
use crate::interrupt;
use crate::show::count;

/// The length of the input for the whole pipe, which is more than a pipe's buffer holds. Programs
/// that are not known to be fast enough get the shorter length.
const PIPED: usize = 100_000;
const PIPED_IF_SLOW: usize = 5_000;

#[derive(Clone, Copy)]
pub struct Marker<'a> {
    pub rules: Rules,
    pub classpath: Option<&'a [PathBuf]>,
    pub progress: &'a Progress,
}

/// One submission on its way. `show` sees each part as soon as it is done.
struct Marking<'a> {
    marker: Marker<'a>,
    builder: Builder<'a>,
    outcome: Outcome,
    show: &'a mut dyn FnMut(&Part),
}

impl Marker<'_> {
    pub fn classpath(self, submission: &Submission) -> Vec<PathBuf> {
        let mut entries = self.classpath.unwrap_or_default().to_vec();
        entries.extend(Vec::from_iter(
            classpath::usual(submission).into_iter().filter(|it| !entries.contains(it)),
        ));
        entries
    }

    pub fn mark(
        self,
        submission: &Submission,
        show: &mut dyn FnMut(&Part),
    ) -> Result<Outcome, Failure> {
        let scratch = tempfile::tempdir()?;
        let builder = Builder {
            submission,
            outlines: outline::read_all(submission),
            classpath: self.classpath(submission),
            scratch: scratch.path(),
            progress: self.progress,
        };
        let mut languages = Vec::from_iter(
            Class::ALL.iter().filter_map(|it| Language::of(submission.source(*it)?)),
        );
        languages.sort();
        languages.dedup();
        let outcome = Outcome { name: submission.name.clone(), languages, parts: Vec::new() };
        let mut marking = Marking { marker: self, builder, outcome, show };
        let transform = marking.attempt(Class::BurrowsWheeler, |it, program| {
            it.filter(Class::BurrowsWheeler, "bwt", program)
        })?;
        let list = marking.attempt(Class::MoveToFront, |it, program| {
            it.filter(Class::MoveToFront, "mtf", program)
        })?;
        if let Some(source) = submission.source(Class::CircularSuffixArray) {
            let is_timed =
                transform.as_ref().is_some_and(|it| it.sources.iter().any(|it| it == source));
            marking.attempt(Class::CircularSuffixArray, |it, program| {
                it.suffix_array(program, is_timed)
            })?;
        }
        if let (Some(transform), Some(list), false) = (transform, list, marking.outcome.has_hung())
        {
            let pipe = marking.pipe([&transform, &list])?;
            marking.add(Part::Pipe(pipe));
        }
        Ok(marking.outcome)
    }
}

impl<'a> Marking<'a> {
    fn add(&mut self, part: Part) {
        (self.show)(&part);
        self.outcome.parts.push(part);
    }

    /// Builds `class` and runs `check` on it. Gives the program if it could be checked.
    fn attempt(
        &mut self,
        class: Class,
        check: impl FnOnce(&mut Self, &Program) -> Result<(), Failure>,
    ) -> Result<Option<Program>, Failure> {
        let (submission, name) = (self.builder.submission, class.name());
        let built = match submission.source(class) {
            Some(source) => self.builder.build(class, source),
            None if submission.is_archive() => {
                Err(Obstacle::SetUp(Failure::usage("this is an archive; unpack it")))
            }
            None => Err(Obstacle::SetUp(Failure::usage(format!(
                "there is no {name}.java or {name}.cpp"
            )))),
        };
        let checked = built
            .and_then(|program| check(self, &program).map(|()| program).map_err(Obstacle::SetUp));
        interrupt::check()?;
        match checked {
            Ok(program) => return Ok(Some(program)),
            Err(Obstacle::SetUp(failure)) => self.add(Part::SetUp(class, failure)),
            Err(Obstacle::Errors(errors)) => self.add(Part::DoesNotCompile(class, errors)),
        }
        Ok(None)
    }

    fn subject<'b>(&self, class: Class, task: Task, program: &'b Program) -> Subject<'b>
    where
        'a: 'b,
    {
        let name = format!("{}: {}", self.outcome.name, super::report::title(class, &task));
        let Marker { rules, progress, .. } = self.marker;
        Subject { name, program, task, rules, progress, evidence: Vec::new() }
    }

    fn filter(&mut self, class: Class, stage: &str, program: &Program) -> Result<(), Failure> {
        let mut encoders: Vec<Cause> = Vec::new();
        for direction in [Encode, Decode] {
            let task = Task::Filter(stage.parse()?, direction);
            let cases = cases::built_in(&task)?;
            let mut examination = examine(self.subject(class, task, program), &cases, &encoders)?;
            self.locate_crash(class, program, &mut examination);
            encoders = examination.causes();
            self.add(Part::Examined(class, examination));
        }
        Ok(())
    }

    /// A native program crashes in silence, so it runs once more under the sanitizer, if there is one.
    fn locate_crash(
        &self,
        class: Class,
        program: &Program,
        examination: &mut Examination,
    ) -> Option<()> {
        let finding =
            examination.findings.iter_mut().find(|it| it.trial.verdict == Verdict::Crashed)?;
        let sanitized = self.builder.build_sanitized(&program.sources[0])?;
        let subject = self.subject(class, examination.task.clone(), &sanitized);
        let trial = subject.try_fed(&finding.trial.case, Feed::File, subject.rules.timeout).ok()?;
        finding.place = Some(place_of(&trial, program)?);
        if stack::has_overflowed(&trial.complaint) {
            let causes = &mut finding.diagnosis.causes;
            causes.retain(|it| it.mistake == Mistake::EqualRotations);
            causes.insert(0, Mistake::StackOverflow.into());
        } else if !finding.diagnosis.is_known() && trial.complaint.contains("buffer-overflow") {
            let fact = "The sanitizer found an access outside an array on that line.";
            let hint = "Work out which values its index can take.";
            finding.diagnosis.observations.push(Observation::new(fact, hint));
        }
        Some(())
    }

    /// Checks `CircularSuffixArray`. Its growth is skipped if `is_timed`, which means that it was
    /// measured as a part of the transform.
    fn suffix_array(&mut self, program: &Program, is_timed: bool) -> Result<(), Failure> {
        let class = Class::CircularSuffixArray;
        let mut subject = self.subject(class, Task::SuffixArray, program);
        subject.rules.no_growth |= is_timed;
        let run = subject.run(Decode, (&[], Feed::File), 0, subject.rules.timeout)?;
        let examination = examine(subject, &cases::built_in(&Task::SuffixArray)?, &[])?;
        self.add(Part::Examined(class, examination));
        let call = |line: &str| {
            let (call, outcome) = line.split_once('\t')?;
            Some((call.to_owned(), (outcome != "ok").then(|| outcome.to_owned())))
        };
        // A class that cannot be built on ABRACADABRA! has failed that case already.
        if matches!(run.end, End::Exited(status) if status.success()) {
            let answers = String::from_utf8_lossy(&run.output);
            self.add(Part::Refusals(answers.lines().filter_map(call).collect()));
            let passed = answers.lines().any(|line| line == "independent");
            self.add(Part::TwoArrays(Check {
                passed,
                sentence: "the first must keep its answers when a second is built".to_owned(),
                diagnosis: (!passed).then(|| Diagnosis::known([Mistake::SharedState])),
            }));
        }
        Ok(())
    }

    /// Encodes and decodes through both programs and Huffman coding, with each program reading a
    /// pipe.
    fn pipe(&self, [transform, list]: [&Program; 2]) -> Result<Check, Failure> {
        let is_quick = |it: &Examination| {
            it.task.sorts_rotations() && it.growth.first().is_some_and(|it| it.passed)
        };
        let is_sound = self.outcome.examinations().all(|it| it.checks().all(|passed| passed));
        let text = cases::prose(if is_sound && self.outcome.examinations().any(is_quick) {
            PIPED
        } else {
            PIPED_IF_SLOW
        });
        let stages = [(Class::BurrowsWheeler, "bwt", transform), (Class::MoveToFront, "mtf", list)];
        let (mut layer, mut packed) = (text.clone(), 0);
        for direction in [Encode, Decode] {
            let (first, second) = direction.order(stages[0], stages[1]);
            for (class, stage, program) in [first, second] {
                match self.pipe_through(class, stage, program, direction, layer)? {
                    Ok(output) => layer = output,
                    Err(pipe) => return Ok(pipe),
                }
            }
            if direction == Encode {
                let encoded = huffman_algs4::Huffman.encode(&layer)?;
                (packed, layer) = (encoded.len(), huffman_algs4::decode(&encoded, Limit::NONE)?);
            }
        }
        let sentence = format!(
            "{} of text become {}, and come back",
            count(text.len(), "byte"),
            count(packed, "byte")
        );
        Ok(Check { passed: layer == text, sentence, diagnosis: None })
    }

    fn pipe_through(
        &self,
        class: Class,
        stage: &str,
        program: &Program,
        direction: Direction,
        input: Vec<u8>,
    ) -> Result<Result<Vec<u8>, Check>, Failure> {
        let task = Task::Filter(stage.parse()?, direction);
        let plain = match direction {
            Encode => input,
            Decode => task.answer(Decode, &input, 2 * PIPED).unwrap_or_default(),
        };
        let (case, title) =
            (task.case("the whole pipe", plain)?, super::report::title(class, &task));
        let subject = self.subject(class, task, program);
        let piped = subject.try_fed(&case, Feed::Pipe, subject.rules.timeout)?;
        if piped.verdict == Verdict::Passed {
            return Ok(Ok(piped.output));
        }
        let takes_files =
            subject.try_fed(&case, Feed::File, subject.rules.timeout)?.verdict == Verdict::Passed;
        let sentence =
            format!("it breaks at {title} ({})", report::word(piped.verdict).to_lowercase());
        Ok(Err(Check {
            passed: false,
            sentence,
            diagnosis: takes_files.then(|| Diagnosis::known([Mistake::PartialRead])),
        }))
    }
}
