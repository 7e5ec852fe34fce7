//! Transcripts of the stage commands: hex dumps, help texts and error messages.
//!
//! They are kept as insta snapshots, which only `cargo test` can record. `verify` reads them.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use chain::{STAGES, Step};

use super::commands::{Call, Commands};
use super::report::{Fault, Report};
use crate::workspace;

const ABRA: &[u8] = b"ABRACADABRA!";
const INPUTS: [&[u8]; 5] = [b"", b"a", ABRA, b"mississippi", b"aaaaaaaaaabbbb\0\0\0\r\n\x1a\xff"];

/// The commands that no row of the table names, and the arguments to try on each.
const TOOLS: [(&str, &[&[&str]]); 3] = [
    ("HexDump", &[&[], &["5", "--bits"], &["0"], &["-1"], &["wide", "-"]]),
    ("BinaryDump", &[&[], &["40"], &["0"]]),
    (
        "Chain",
        &[
            &[],
            &["--list"],
            &["-", "--stages=bwt.mft.huff"],
            &["-", "--stages=bwt..huff"],
            &["-", "--stages=mtf:alfabet=AB"],
            &["-", "--stages=mtf:alphabet=ABCDR"],
        ],
    ),
];

pub fn folder() -> PathBuf {
    workspace::root().join("xtask/snapshots")
}

/// Every snapshot's name, and its text as the commands give it now.
pub fn transcripts(commands: &Commands) -> Result<BTreeMap<String, String>> {
    let mut all = BTreeMap::new();
    for info in STAGES {
        let step = info.name.parse()?;
        all.insert(format!("dump-{}", info.name), dumps(commands, &step)?);
        all.insert(format!("errors-{}", info.name), errors(commands, &step)?);
    }
    let misuse: &[&[&str]] = &[&[], &["encode"], &["-", "--max-ouput=5"], &["+", "--max-output=x"]];
    let stages = STAGES.iter().map(|info| (info.command, misuse));
    for (name, cases) in BTreeMap::from_iter(stages.chain(TOOLS)) {
        let mut text = String::new();
        for arguments in [&["--help"][..]].iter().chain(cases) {
            text += &transcribe(commands, "", &[Call::new(name, arguments)], ABRA)?;
        }
        all.insert(format!("usage-{name}"), text);
    }
    Ok(all)
}

fn dumps(commands: &Commands, step: &Step) -> Result<String> {
    let calls = [Call::of_step(step, &["-"]), Call::new("HexDump", &["16"])];
    let dump = |input: &&[u8]| {
        transcribe(commands, &format!(" # \"{}\"", input.escape_ascii()), &calls, input)
    };
    INPUTS.iter().map(dump).collect()
}

/// Some stages accept any bytes as a stream, so the dump's count shows what they decoded to.
fn errors(commands: &Commands, step: &Step) -> Result<String> {
    let whole = commands.encode(std::slice::from_ref(step), ABRA)?.map_err(|why| anyhow!(why))?;
    let cases = [
        ("a whole stream", "--max-output=11", whole.clone()),
        ("its first byte", "--max-output=1k", whole.iter().copied().take(1).collect()),
        (
            "all but its last byte",
            "--max-output=1k",
            whole[..whole.len().saturating_sub(1)].to_vec(),
        ),
        ("the stream, then more", "--max-output=1k", [&whole[..], b"more"].concat()),
        ("40 bytes of 00", "--max-output=1k", vec![0; 40]),
        ("40 bytes of ff", "--max-output=1k", vec![0xff; 40]),
    ];
    let mut text = String::new();
    for (what, limit, input) in cases {
        let calls = [Call::of_step(step, &["+", limit]), Call::new("HexDump", &["0"])];
        text += &transcribe(commands, &format!(" # {what}"), &calls, &input)?;
    }
    Ok(text)
}

/// The pipe as a shell would show it, with each failure's exit code.
fn transcribe(commands: &Commands, remark: &str, calls: &[Call], input: &[u8]) -> Result<String> {
    let spell = |call: &Call| {
        let arguments = call.arguments.iter().map(|argument| format!(" {}", argument.display()));
        format!("{}{}", call.name, String::from_iter(arguments))
    };
    let mut text = format!("$ {}{remark}\n", Vec::from_iter(calls.iter().map(spell)).join(" | "));
    for output in commands.pipe(calls, input)? {
        text += &String::from_utf8_lossy(&[output.stdout, output.stderr].concat());
        match output.status.code() {
            Some(0) => {}
            Some(code) => writeln!(text, "[exit {code}]")?,
            None => writeln!(text, "[{}]", output.status)?,
        }
    }
    Ok(text + "\n")
}

pub fn check(commands: &Commands, folder: &Path, report: &mut Report) -> Result<()> {
    let mut transcripts = transcripts(commands)?;
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let file_name = path.file_name().unwrap_or_default().to_string_lossy();
        let Some(name) = file_name.strip_suffix(".snap") else { continue };
        let stored =
            insta::Snapshot::from_file(&path).map_err(|why| anyhow!("{file_name}: {why}"))?;
        let stored = stored.as_text().map(ToString::to_string).unwrap_or_default();
        let fault = match transcripts.remove(name) {
            Some(actual) => first_difference(&stored, &actual),
            None => Some("no command gives it any more".to_owned()),
        };
        report.add_snapshot(name, fault);
    }
    for name in transcripts.keys() {
        report.add_snapshot(name, Some("it is not recorded: see docs/testing.md".to_owned()));
    }
    Ok(())
}

fn first_difference(expected: &str, actual: &str) -> Fault {
    let (mut expected, mut actual) = (expected.trim().lines(), actual.trim().lines());
    let mut prompt = "";
    loop {
        match (expected.next(), actual.next()) {
            (None, None) => return None,
            (Some(line), Some(same)) if line == same => {
                prompt = if line.starts_with("$ ") { line } else { prompt };
            }
            (expected, actual) => {
                let [expected, actual] = [expected, actual].map(|line| line.unwrap_or("(the end)"));
                return Some(format!("{prompt}\n  expected: {expected}\n  actual:   {actual}"));
            }
        }
    }
}
