//! What the command does where grep has nothing to compare with.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Output, Stdio};

use tempfile::TempDir;

use crate::content::{log, searchable};

fn bwcgrep(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_bwcgrep"));
    command.args(arguments);
    command
}

/// Runs the command on one file, which is named `f`.
fn run(arguments: &[&str], content: &[u8]) -> (Option<i32>, String, String) {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("f"), content).unwrap();
    let Output { status, stdout, stderr } =
        bwcgrep(arguments).arg("f").current_dir(&folder).output().unwrap();
    (status.code(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

#[test]
fn what_cannot_be_matched_is_named() {
    for (arguments, cause) in [
        (&[r"\(a\)\1"][..], r"back-references such as \1 are not supported"),
        (&["-P", "a(?=b)"], "look-around"),
        (&["-E", "(a"], "a parenthesis is not closed"),
    ] {
        let (code, _, message) = run(arguments, b"aab\n");
        assert!(code == Some(2) && message.lines().count() == 1, "{message}");
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn damage_is_exit_2_and_no_count_is_claimed() {
    let mut archive = searchable(&log(2000, 1), 1 << 20);
    archive[60] ^= 1;
    for flag in ["-n", "-c", "-L", "-s"] {
        let (code, output, message) = run(&[flag, "absent"], &archive);
        assert_eq!((code, &output[..], message.lines().count()), (Some(2), "", 1), "{message}");
        assert!(message.starts_with("bwcgrep: f: damaged input"), "{message}");
    }
}

#[test]
fn bzip2_data_after_garbage_is_not_passed_over_in_silence() {
    let stream = bz2::compress(b"line\n", &bz2::Options::new()).unwrap();
    for (trailer, expected) in [(&b"\0\0\0"[..], 0), (&[b"junk", &stream[..]].concat(), 2)] {
        let (code, output, message) = run(&["line"], &[&stream[..], trailer].concat());
        assert_eq!((code, &output[..]), (Some(expected), "line\n"), "{message}");
    }
}

#[test]
fn a_small_file_may_print_more_than_is_kept_ahead_of_its_turn() {
    let text = log(30_000, 2);
    let (code, output, _) = run(&["-h", "", "f", "f"], &searchable(&text, 1 << 20));
    assert!(code == Some(0) && output.as_bytes() == text.repeat(3));
}

#[test]
fn a_line_from_a_pipe_is_printed_before_the_pipe_ends() {
    let flushed = {
        let mut encoder = bwc::Encoder::new(Vec::new(), &bwc::Options::new().searchable(true));
        encoder.write_all(b"a\nb\n").and_then(|()| encoder.flush()).unwrap();
        encoder.get_ref().clone()
    };
    for start in [&b"b\n"[..], &flushed] {
        let mut child = bwcgrep(&["b"]);
        child.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null());
        let (mut child, mut line) = (child.spawn().unwrap(), String::new());
        child.stdin.as_mut().unwrap().write_all(start).unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert_eq!(line, "b\n");
        child.wait().unwrap();
    }
}

#[cfg(unix)]
#[test]
fn the_output_is_not_searched() {
    let folder = TempDir::new().unwrap();
    fs::write(folder.path().join("a"), "line\n").unwrap();
    let output = fs::File::create(folder.path().join("b")).unwrap();
    let run = bwcgrep(&["-r", "line"]).current_dir(&folder).stdout(output).output().unwrap();
    assert_eq!(run.stderr, b"bwcgrep: b: input file is also the output\n");
    assert_eq!(fs::read(folder.path().join("b")).unwrap(), b"a:line\n");
}
