//! One submission's results in full, for its author.

use std::path::PathBuf;

use super::outcome::{Check, Outcome, Part, Standing};
use super::sources::{Class, Language, Submission};
use crate::command::examine::{Examination, report};
use crate::diagnose::{Task, Verdict};
use crate::markup::plain;
use crate::show::{BAD, BOLD, GOOD, paragraph};

const COMPILER_LINES: usize = 20;

pub fn title(class: Class, task: &Task) -> String {
    match task {
        Task::Filter(_, direction) => format!("{} {}", class.name(), direction.sign()),
        Task::SuffixArray => class.name().to_owned(),
    }
}

pub fn opening(submission: &Submission, classpath: &[PathBuf]) -> String {
    let sources = Vec::from_iter(Class::ALL.iter().filter_map(|class| submission.source(*class)));
    let uses_java = sources.iter().any(|file| Language::of(file) == Some(Language::Java));
    let others = submission
        .files
        .iter()
        .filter(|it| Class::of(it).is_some() && !sources.contains(&it.as_path()));
    let mut text = format!("Checking {}\n", plain(&submission.folder.display().to_string()));
    for (heading, files) in [
        ("Sources", Vec::from_iter(sources.iter().map(|file| submission.shown(file)))),
        ("Passed over", others.take(6).map(|file| submission.shown(file)).collect()),
        (
            "Class path",
            classpath.iter().filter(|_| uses_java).map(|file| submission.shown(file)).collect(),
        ),
    ] {
        text.extend(
            (!files.is_empty()).then(|| format!("  {heading}: {}\n", plain(&files.join(", ")))),
        );
    }
    text
}

fn heading(title: &str, passed: bool, remark: &str) -> String {
    let (style, word) = if passed { (GOOD, "ok") } else { (BAD, "FAILED") };
    format!("\n{BOLD}{title}{BOLD:#}: {style}{word}{style:#}, {remark}\n")
}

pub fn part(part: &Part) -> String {
    let passed = !part.checks().contains(&false);
    match part {
        Part::SetUp(class, failure) => {
            format!("\n{BOLD}{}{BOLD:#}: not checked\n  {failure}\n", class.name())
        }
        Part::DoesNotCompile(class, errors) => {
            heading(class.name(), false, "it does not compile")
                + &report::excerpt(errors, COMPILER_LINES)
        }
        Part::Examined(class, Examination { task, cases, growth, findings }) => {
            let title = title(*class, task);
            let right = cases.iter().filter(|case| case.2 == Verdict::Passed).count();
            let mut text =
                heading(&title, passed, &format!("right on {right} of {} cases", cases.len()));
            let mut failed = Vec::from_iter(cases.iter().filter(|case| case.2 != Verdict::Passed));
            failed.sort_by_key(|case| report::word(case.2));
            for alike in failed.chunk_by(|a, b| a.2 == b.2) {
                let names = Vec::from_iter(alike.iter().map(|case| &*case.0)).join(", ");
                let names = if alike.len() == cases.len() { "all of them" } else { &names };
                text += &paragraph(&format!("{}: {names}", report::word(alike[0].2)), "  ");
            }
            text.extend(growth.iter().map(report::growth));
            text.extend(findings.iter().map(|finding| report::finding(&title, task, finding)));
            text
        }
        Part::Refusals(calls) => {
            let remark = "a null string and an index out of range must throw";
            let mut text = heading("CircularSuffixArray's arguments", passed, remark);
            let faults = calls
                .iter()
                .filter_map(|(call, fault)| Some(format!("{call} {}", fault.as_ref()?)));
            text.extend(
                faults.map(|fault| {
                    format!("  {}; throw an IllegalArgumentException\n", plain(&fault))
                }),
            );
            text
        }
        Part::TwoArrays(check) => single("Two CircularSuffixArrays", check),
        Part::Pipe(check) => single("The whole pipe", check),
    }
}

fn single(title: &str, check: &Check) -> String {
    heading(title, check.passed, &check.sentence)
        + &String::from_iter(check.diagnosis.iter().map(report::diagnosis))
}

/// What a pass does not vouch for.
pub const NEVER_CHECKED: &str = "style, comments and the README; the names of methods that main calls; empty \
    input; the course's own limits on time, memory and libraries; and Huffman, for which ours stands in";

/// What was not checked in this submission, beyond [`NEVER_CHECKED`].
pub fn left_out(outcome: &Outcome) -> Vec<&'static str> {
    let is_filter = |it: &&Examination| matches!(it.task, Task::Filter(..));
    let has_array = |part: &Part| {
        matches!(part, Part::Examined(class, _) | Part::SetUp(class, _) | Part::DoesNotCompile(class, _)
            if *class == Class::CircularSuffixArray)
    };
    let gaps = [
        (
            outcome.examinations().filter(is_filter).any(|it| it.growth.is_empty()),
            "growth, wherever no figures are given",
        ),
        (!outcome.parts.iter().any(has_array), "CircularSuffixArray, as there is none in Java"),
        (
            !outcome.parts.iter().any(|part| matches!(part, Part::Pipe(_))),
            "the whole pipe, until both programs run and end",
        ),
    ];
    gaps.into_iter().filter(|gap| gap.0).map(|gap| gap.1).collect()
}

pub fn closing(outcome: &Outcome) -> String {
    let gaps = Vec::from_iter(left_out(outcome).into_iter().chain([NEVER_CHECKED])).join("; ");
    let text = format!("\n{}\n", paragraph(&format!("Not checked: {gaps}."), ""));
    match outcome.standing() {
        Standing::Passed => {
            format!("{text}{GOOD}All {} checks passed.{GOOD:#}\n", outcome.tally().1)
        }
        _ => text,
    }
}
