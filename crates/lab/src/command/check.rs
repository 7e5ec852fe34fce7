//! `bwlab check`: tests somebody's own `+`/`-` program against the real stage.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use chain::Recipe;
use frontend::Failure;
use serde_json::json;

use super::examine::program::Program;
use super::examine::{Examination, Rules, Subject, cases, examine, report};
use super::progress::Progress;
use super::{terminal, words};
use crate::diagnose::{Cause, Task, Verdict};
use crate::direction::Direction;
use crate::markup::{self, plain};
use crate::show::{BOLD, GOOD};
use crate::table::Column::{Left, Right};
use crate::table::{Table, grouped};

const NOTES: &str = "\
Examples:
  bwlab check bwt -- java BurrowsWheeler
  bwlab check mtf --no-growth -- python3 mtf.py

The program must read standard input and write standard output. It is run with your rights.

The exit code is 0 if every check passes, 2 if any fails, and 1 if the program could not be run.";

#[derive(clap::Args)]
#[command(after_help = NOTES)]
pub struct Arguments {
    /// What the program implements: a stage such as bwt, mtf or huff, or a recipe
    #[arg(value_parser = crate::typed::recipe)]
    stage: Recipe,

    /// Also test with the files in DIR. If X.STAGE lies beside X, it is the expected encoding
    #[arg(long, value_name = "DIR")]
    vectors: Option<PathBuf>,

    #[command(flatten)]
    rules: Rules,

    /// Print the report as JSON
    #[arg(long)]
    json: bool,

    /// The program and its arguments. bwlab adds - to encode or + to decode
    #[arg(trailing_var_arg = true, required = true)]
    command: Vec<OsString>,
}

pub fn run(Arguments { stage, vectors, rules, json, command }: Arguments) -> Result<(), Failure> {
    let task = |direction| Task::Filter(stage.clone(), direction);
    let mut cases = cases::built_in(&task(Direction::Encode))?;
    if let Some(folder) = &vectors {
        cases.extend(cases::from_folder(&stage, folder)?);
    }
    let command = words::program(command);
    let program = Program { sources: sources(&command), command, folder: None };
    terminal::expect_output()?;
    crate::interrupt::catch()?;
    let progress = Progress::new();
    let examine = |direction, encoders: &[Cause]| {
        let (name, task, evidence) = (title(direction).to_owned(), task(direction), Vec::new());
        let subject =
            Subject { name, program: &program, task, rules, progress: &progress, evidence };
        examine(subject, &cases, encoders)
    };
    let encoding = examine(Direction::Encode, &[])?;
    let decoding = examine(Direction::Decode, &encoding.causes())?;
    drop(progress);

    let checks = Vec::from_iter(encoding.checks().chain(decoding.checks()));
    let (all, passed) = (checks.len(), checks.iter().filter(|passed| **passed).count());
    let command = Vec::from_iter(program.command.iter().map(|word| word.to_string_lossy()));
    let printed = terminal::print(&if json {
        markup::json(&json!({
            "stage": stage.to_string(),
            "command": command,
            "passed": passed == all,
            "checks": all,
            "checks_passed": passed,
            "encode": report::json(&encoding),
            "decode": report::json(&decoding),
        }))
    } else {
        let ending = format!("{GOOD}All {all} checks passed.{GOOD:#}\n");
        let (command, body) = (plain(&command.join(" ")), text([&encoding, &decoding]));
        format!(
            "Checking {stage}: {command}\n\n{body}\n{}",
            if passed == all { &ending } else { "" }
        )
    });
    // A reader that leaves early must not turn a failure into a pass.
    match all - passed {
        0 => Ok(printed?),
        failed => Err(Failure::bad_data(format!("{failed} of {all} checks failed"))),
    }
}

/// The source files that the command names, and then those of the folder that it runs in.
fn sources(command: &[OsString]) -> Vec<PathBuf> {
    let is_source = |file: &PathBuf| {
        let ending = file.extension().unwrap_or_default();
        ["java", "py", "cpp", "cc", "c", "rs"].iter().any(|it| ending == *it) && file.is_file()
    };
    let named = command.iter().flat_map(|word| {
        [word.into(), Path::new(word).with_extension("java"), Path::new(word).with_extension("cpp")]
    });
    let here = std::fs::read_dir(".").into_iter().flatten().flatten().map(|entry| entry.path());
    named.chain(here).filter(is_source).collect()
}

fn title(direction: Direction) -> &'static str {
    direction.order("Encoding", "Decoding").0
}

fn text(examinations: [&Examination; 2]) -> String {
    let mut table = Table::new([Left("Case"), Right("Bytes"), Left("Encoding"), Left("Decoding")]);
    for (index, (name, bytes, _)) in examinations[0].cases.iter().enumerate() {
        let verdicts = examinations.map(|it| it.cases[index].2);
        let [encoding, decoding] = verdicts.map(|verdict| report::word(verdict).to_owned());
        table.push([name.clone(), grouped(*bytes as u64), encoding, decoding]);
        if verdicts != [Verdict::Passed; 2] {
            table.mark_last();
        }
    }
    let mut text = table.to_terminal();
    for Examination { task, growth, findings, .. } in examinations {
        let title = title(task.direction());
        if !growth.is_empty() {
            text += &format!("\n{BOLD}{title} long inputs{BOLD:#}\n");
            text.extend(growth.iter().map(report::growth));
        }
        text.extend(findings.iter().map(|finding| report::finding(title, task, finding)));
    }
    text
}
