//! One row for each submission, as a table, CSV or JSON.

use std::io;

use serde_json::{Value, json};

use super::outcome::{Check, Outcome, Part, Standing};
use super::report::{NEVER_CHECKED, left_out};
use super::sources::Class;
use crate::command::examine::growth::Class as Rate;
use crate::command::examine::{Examination, report};
use crate::diagnose::{Task, Verdict};
use crate::direction::Direction::{self, Decode, Encode};
use crate::markup;
use crate::show::paragraph;
use crate::table::Column::{Left, Right};
use crate::table::Table;

/// The field names are the output's. A part is `ok`, `failed`, or empty if it was not checked.
#[derive(serde::Serialize)]
struct Row {
    submission: String,
    language: String,
    result: Standing,
    checks_passed: usize,
    checks: usize,
    bwt_encode: Option<&'static str>,
    bwt_decode: Option<&'static str>,
    mtf_encode: Option<&'static str>,
    mtf_decode: Option<&'static str>,
    suffix_array: Option<&'static str>,
    pipe: Option<&'static str>,
    time: Option<&'static str>,
    memory: Option<&'static str>,
    notes: String,
}

fn mark(checks: impl IntoIterator<Item = bool>) -> Option<&'static str> {
    checks.into_iter().min().map(|passed| if passed { "ok" } else { "failed" })
}

impl Row {
    fn new(outcome: &Outcome) -> Self {
        let bytes = |wanted: Class, direction: Direction| {
            mark(outcome.parts.iter().flat_map(|part| match part {
                Part::DoesNotCompile(class, _) if *class == wanted => vec![false],
                Part::Refusals(_) | Part::TwoArrays(_) if wanted == Class::CircularSuffixArray => {
                    part.checks()
                }
                Part::Examined(class, it)
                    if *class == wanted && it.task.direction() == direction =>
                {
                    let long = it.growth.iter().map(|it| it.class != Rate::Failed);
                    it.cases.iter().map(|case| case.2 == Verdict::Passed).chain(long).collect()
                }
                _ => Vec::new(),
            }))
        };
        let growth = || outcome.examinations().flat_map(|it| &it.growth);
        let ran_out = |it: &Examination| {
            it.findings.iter().any(|it| it.trial.verdict == Verdict::OutOfMemory)
        };
        // Time and memory pass only if both directions of both programs were measured.
        let is_whole = outcome
            .examinations()
            .filter(|it| matches!(it.task, Task::Filter(..)))
            .filter(|it| it.growth.first().is_some_and(|it| it.passed))
            .count()
            >= 4;
        let overall = |has_failed: bool| mark((has_failed || is_whole).then_some(!has_failed));
        let mut notes = Vec::new();
        for note in outcome.parts.iter().flat_map(Part::notes) {
            notes.extend((!notes.contains(&note)).then_some(note));
        }
        let (checks_passed, checks) = outcome.tally();
        Self {
            submission: outcome.name.clone(),
            language: Vec::from_iter(outcome.languages.iter().map(|it| it.name())).join(" and "),
            result: outcome.standing(),
            checks_passed,
            checks,
            bwt_encode: bytes(Class::BurrowsWheeler, Encode),
            bwt_decode: bytes(Class::BurrowsWheeler, Decode),
            mtf_encode: bytes(Class::MoveToFront, Encode),
            mtf_decode: bytes(Class::MoveToFront, Decode),
            suffix_array: bytes(Class::CircularSuffixArray, Encode),
            pipe: mark(
                outcome
                    .parts
                    .iter()
                    .filter(|it| matches!(it, Part::Pipe(_)))
                    .flat_map(Part::checks),
            ),
            time: overall(growth().any(|it| it.diagnosis.is_some())),
            memory: overall(outcome.examinations().any(ran_out)),
            notes: notes.join("; "),
        }
    }
}

pub fn table(outcomes: &[Outcome]) -> String {
    let parts =
        ["BWT -", "BWT +", "MTF -", "MTF +", "CSA", "Pipe", "Time", "Memory", "Notes"].map(Left);
    let mut table =
        Table::new([Left("Submission"), Left("Result"), Right("Checks")].into_iter().chain(parts));
    for row in outcomes.iter().map(Row::new) {
        let result = match row.result {
            Standing::Passed => "passed",
            Standing::SetUp => "set-up",
            Standing::Failed => "FAILED",
        };
        let marks = [
            row.bwt_encode,
            row.bwt_decode,
            row.mtf_encode,
            row.mtf_decode,
            row.suffix_array,
            row.pipe,
            row.time,
            row.memory,
        ];
        let opening =
            [row.submission, result.to_owned(), format!("{}/{}", row.checks_passed, row.checks)];
        table.push(
            opening
                .into_iter()
                .chain(marks.map(|it| it.unwrap_or("-").to_owned()))
                .chain([row.notes]),
        );
    }
    let note = format!(
        "For one report in full, name its folder. Not checked: whatever is marked -; {NEVER_CHECKED}."
    );
    format!("{}\n{}", table.to_terminal(), paragraph(&note, ""))
}

pub fn csv(outcomes: &[Outcome]) -> io::Result<String> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    for row in outcomes.iter().map(Row::new) {
        writer.serialize(Row {
            submission: as_text(&row.submission),
            notes: markup::spreadsheet(&row.notes),
            ..row
        })?;
    }
    let bytes = writer.into_inner().map_err(|error| error.into_error())?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// A name that a spreadsheet will take for no formula, number, date or truth value.
fn as_text(name: &str) -> String {
    let (shown, lower) = (markup::spreadsheet(name), name.trim().to_lowercase());
    let letters = lower.trim_end_matches(|it: char| it.is_ascii_digit() || "-/ .".contains(it));
    let is_month = |month: &str| {
        letters.len() >= 3 && letters.len() < lower.len() && month.starts_with(letters)
    };
    let months =
        "january february march april may june july august september october november december";
    let is_value = lower.starts_with(|it: char| it.is_ascii_digit() || ".($".contains(it))
        || ["true", "false"].contains(&&*lower)
        || months.split(' ').any(is_month);
    if is_value { format!("'{shown}") } else { shown }
}

pub fn json(outcomes: &[Outcome]) -> String {
    let submission = |outcome: &Outcome| {
        let mut row = json!(Row::new(outcome));
        row["not_checked"] =
            json!(Vec::from_iter(left_out(outcome).into_iter().chain([NEVER_CHECKED])));
        row["parts"] = outcome.parts.iter().map(part).collect();
        row
    };
    markup::json(&json!({
        "passed": outcomes.iter().all(|it| it.standing() == Standing::Passed),
        "submissions": Vec::from_iter(outcomes.iter().map(submission)),
    }))
}

fn part(part: &Part) -> Value {
    let (name, mut value) = match part {
        Part::SetUp(class, failure) => {
            (class.name().into(), json!({ "set_up": failure.to_string() }))
        }
        Part::DoesNotCompile(class, errors) => (class.name().into(), json!({ "compiler": errors })),
        Part::Examined(class, it) => (super::report::title(*class, &it.task), report::json(it)),
        Part::Refusals(calls) => {
            let calls = calls.iter().map(|(call, fault)| json!({ "call": call, "fault": fault }));
            ("arguments".into(), json!({ "calls": Vec::from_iter(calls) }))
        }
        Part::TwoArrays(check) => ("two arrays".into(), single(check)),
        Part::Pipe(check) => ("pipe".into(), single(check)),
    };
    value["name"] = name.into();
    value["passed"] = json!(part.checks().into_iter().min());
    value
}

fn single(Check { sentence, diagnosis, .. }: &Check) -> Value {
    report::with_diagnosis(json!({ "summary": sentence }), &diagnosis.clone().unwrap_or_default())
}

#[cfg(test)]
mod tests {
    #[test]
    fn names_stay_text() {
        for name in ["=1+1", "@ann", "007", "1e5", "3-4", "TRUE", "mar1", "Sept 2"] {
            assert_eq!(super::as_text(name), format!("'{name}"));
        }
        for name in ["ann", "may", "mark1", "team 7"] {
            assert_eq!(super::as_text(name), name);
        }
    }
}
