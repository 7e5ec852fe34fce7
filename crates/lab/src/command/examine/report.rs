//! What an examination found, for a person or for an autograder.

use serde_json::{Value, json};

use super::examination::{Examination, Finding};
use super::growth::{Class, Growth};
use crate::diagnose::{self, Cause, Diagnosis, Kind, Task, Verdict};
use crate::markup::plain;
use crate::show::{self, BAD, BOLD, count, indented, paragraph};
use crate::table::{grouped, three_figures};

const BYTES_A_ROW: usize = 8;
const ROWS: usize = 5;
const COMPLAINT_LINES: usize = 6;
const LONGEST_LINE: usize = 240;

pub fn json(Examination { task, cases, growth, findings }: &Examination) -> Value {
    let cases = cases
        .iter()
        .map(|(name, bytes, verdict)| json!({ "name": name, "bytes": bytes, "verdict": verdict }));
    let mut findings = findings.iter().map(|Finding { origin, trial, diagnosis, place }| {
        let (input, expected) = task.sides(&trial.case);
        let finding = json!({
            "case": origin,
            "verdict": trial.verdict,
            "input": hex::encode(input),
            "expected": hex::encode(expected),
            "actual": hex::encode(&trial.output),
            "stderr": trial.complaint,
            "place": place,
        });
        with_diagnosis(finding, diagnosis)
    });
    let growth = growth.iter().map(|growth| match &growth.diagnosis {
        Some(diagnosis) => with_diagnosis(json!(growth), diagnosis),
        None => json!(growth),
    });
    json!({
        "cases": Vec::from_iter(cases),
        "growth": Vec::from_iter(growth),
        "failure": findings.next(),
        "other_failures": Vec::from_iter(findings),
    })
}

/// `object` with the fields of `diagnosis` added.
pub fn with_diagnosis(mut object: Value, diagnosis: &Diagnosis) -> Value {
    let list = |causes: &[Cause]| Value::from_iter(causes.iter().map(cause_json));
    let closest = diagnosis.closest.as_ref();
    object["mistakes"] = list(&diagnosis.causes);
    object["closest"] =
        json!(closest.map(|it| json!({ "mistakes": list(&it.causes), "caveat": it.caveat })));
    object["observations"] = json!(diagnosis.observations);
    object
}

fn cause_json(Cause { mistake, detail }: &Cause) -> Value {
    let (summary, advice) = mistake.describe();
    json!({ "id": mistake, "summary": summary, "detail": detail, "advice": advice })
}

pub fn word(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Passed => "ok",
        Verdict::WrongOutput => "WRONG",
        Verdict::Crashed => "CRASHED",
        Verdict::OutOfMemory => "OUT OF MEMORY",
        Verdict::TimedOut => "TIMED OUT",
        Verdict::TooMuchOutput => "TOO LONG",
    }
}

/// One line, and for a program that is too slow its figures and the diagnosis.
pub fn growth(growth: &Growth) -> String {
    let (bytes, power) = (count(growth.bytes, "byte"), growth.exponent.unwrap_or_default());
    let memory = growth.peak_bytes.map(|peak| format!(" and {} MB", peak.div_ceil(1_000_000)));
    let last = format!("{bytes} took {:.2} s{}", growth.seconds, memory.unwrap_or_default());
    let finding = match growth.class {
        Class::Fast => format!("too quick to estimate ({last})"),
        Class::NearLinear => format!("time grows as about n^{:.1} ({last})", power.max(1.0)),
        Class::Quadratic => {
            format!("time grows as about n^{power:.1}, so it is quadratic or worse")
        }
        Class::TimedOut => format!("ran out of time on {bytes}"),
        Class::OutOfMemory => format!("ran out of memory on {bytes}"),
        Class::Failed => format!("went wrong on {bytes}"),
    };
    let verdict = match growth.class {
        Class::Fast | Class::NearLinear => "ok".to_owned(),
        _ if growth.passed => "allowed".to_owned(),
        _ => format!("{BAD}FAILED{BAD:#}"),
    };
    let line = format!("  on {}: {finding}: {verdict}\n", growth.input.name());
    let Some(cause) = &growth.diagnosis else { return line };
    let figure = |(bytes, time): &(usize, f64)| {
        format!("{} s on {}", three_figures(*time), grouped(*bytes as u64))
    };
    let figures =
        Vec::from_iter(growth.runs[growth.runs.len().saturating_sub(3)..].iter().map(figure));
    let figures = format!("Not counting its start-up, it took {} bytes.", figures.join(", "));
    line + &paragraph(&figures, "    ") + &diagnosis(cause)
}

/// `title` says whose finding it is.
pub fn finding(
    title: &str,
    task: &Task,
    Finding { origin, trial, diagnosis: cause, place }: &Finding,
) -> String {
    let (input, expected) = task.sides(&trial.case);
    let what = match trial.verdict {
        Verdict::Passed | Verdict::WrongOutput => "gives the wrong bytes".to_owned(),
        Verdict::Crashed => format!("ends with {}", trial.ending),
        Verdict::OutOfMemory => "runs out of memory".to_owned(),
        Verdict::TimedOut => "runs out of time (see --timeout)".to_owned(),
        Verdict::TooMuchOutput => "writes far too much (see --max-output)".to_owned(),
    };
    let shrunk = if *origin == trial.case.name { "" } else { "shrunk " };
    let mut text = format!("\n{BAD}{title} {what}{BAD:#}\n");
    text +=
        &format!("  Input, {}, {shrunk}from \"{}\":\n", count(input.len(), "byte"), plain(origin));
    text += &format!("    {}   {}\n", show::hex(input, 16), show::symbols(input, 16));
    let has_output = trial.verdict == Verdict::WrongOutput || !trial.output.is_empty();
    if has_output && task.kind() != Kind::SuffixArray {
        text += &format!("\n{}", indented(&side_by_side(expected, &trial.output), "  "));
    }
    if let Some((sentence, table)) = diagnose::working(task, trial, cause) {
        text +=
            &format!("\n{}{}", paragraph(&sentence, "  "), indented(&table.to_terminal(), "    "));
    }
    if !trial.complaint.trim().is_empty() {
        let heading = if trial.complaint.starts_with("\tat ") {
            "When it was stopped"
        } else {
            "Standard error"
        };
        text += &format!("\n  {heading}:\n{}", excerpt(&trial.complaint, COMPLAINT_LINES));
    }
    if let Some(place) = place {
        text += &format!("\n  Your code: {}, line {}\n", plain(&place.file), place.line);
        text.extend(place.code.iter().map(|code| excerpt(code, 1)));
    }
    text + &diagnosis(cause)
}

pub fn diagnosis(diagnosis: &Diagnosis) -> String {
    let show = |(heading, text): (String, String)| {
        format!("\n  {BOLD}{heading}{BOLD:#}\n{}", paragraph(&plain(&text), "  "))
    };
    diagnosis.paragraphs().into_iter().map(show).collect()
}

/// The first lines of another program's text, without repeats, made safe to print.
pub fn excerpt(text: &str, most: usize) -> String {
    let mut lines = Vec::from_iter(text.trim_end().lines().filter(|line| !line.trim().is_empty()));
    lines.dedup();
    let cut = |line: &str| {
        let line = plain(&line.replace('\t', "  "));
        let kept = String::from_iter(line.chars().take(LONGEST_LINE));
        if kept.len() < line.len() { kept + "…" } else { kept }
    };
    lines.into_iter().take(most).map(|line| format!("    {}\n", cut(line))).collect()
}

/// A few rows of both dumps, from just before the first difference.
fn side_by_side(expected: &[u8], actual: &[u8]) -> String {
    let agreed = diagnose::first_difference(expected, actual);
    let first = (agreed / BYTES_A_ROW).saturating_sub(1);
    let end = expected.len().max(actual.len()).div_ceil(BYTES_A_ROW);
    let titles = [("Expected", expected), ("Actual", actual)]
        .map(|(side, bytes)| format!("{side}, {}", count(bytes.len(), "byte")));
    let mut text = format!("Offset  {:36}{}\n", titles[0], titles[1]);
    for start in (first..end).take(ROWS).map(|row| row * BYTES_A_ROW) {
        let halves = [half_row(expected, actual, start), half_row(actual, expected, start)];
        text += &format!("{start:6}  {}   {}\n", halves[0], halves[1]);
        if expected != actual && (start..start + BYTES_A_ROW).contains(&agreed) {
            let lead = " ".repeat(3 * (agreed - start));
            text += &format!("        {:36}{lead}^^\n", format!("{lead}^^"));
        }
    }
    if end > first + ROWS { text + "     …\n" } else { text }
}

fn half_row(bytes: &[u8], other: &[u8], start: usize) -> String {
    let cell = |offset| match bytes.get(offset) {
        None => "   ".to_owned(),
        Some(byte) if other.get(offset) == Some(byte) => format!("{byte:02x} "),
        Some(byte) => format!("{BAD}{byte:02x}{BAD:#} "),
    };
    let row = bytes.get(start..bytes.len().min(start + BYTES_A_ROW)).unwrap_or_default();
    format!(
        "{} {:BYTES_A_ROW$}",
        String::from_iter((start..start + BYTES_A_ROW).map(cell)),
        show::dotted(row)
    )
}
