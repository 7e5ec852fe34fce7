//! `bwlab check` on programs that are right, and on programs with one mistake each.

use std::path::Path;
use std::sync::LazyLock;
use std::{env, fs};

use serde_json::{Value, json};

use crate::{BWLAB, bwlab, printed};

static STUDENT: LazyLock<String> = LazyLock::new(|| {
    // Under wine there is no compiler, so `cargo xtask cross` builds it beforehand.
    if let Ok(built) = env::var("BWC_TEST_STUDENT") {
        return built;
    }
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs/student.rs");
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR"));
    let (scratch, name) =
        (tempfile::tempdir_in(folder).unwrap(), format!("student{}", env::consts::EXE_SUFFIX));
    assert_cmd::Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()))
        .args(["--edition=2024", "-Copt-level=1", "--out-dir"])
        .args([scratch.path(), &source])
        .assert()
        .success();
    // Tests may run in several processes, and a rename disturbs none that has the program open.
    fs::rename(scratch.path().join(&name), folder.join(&name)).unwrap();
    folder.join(name).into_os_string().into_string().unwrap()
});

#[track_caller]
fn check(flags: &[&str], command: &[&str]) -> Value {
    let output = bwlab(&["check", "--json"]).args(flags).arg("--").args(command).output().unwrap();
    let complaint = String::from_utf8_lossy(&output.stderr);
    let report: Value = serde_json::from_slice(&output.stdout).expect(&complaint);
    assert_eq!(output.status.code(), Some(if report["passed"] == true { 0 } else { 2 }));
    report
}

#[track_caller]
fn check_student(stage: &str, mistake: &str) -> Value {
    check(&[stage, "--no-growth"], &[&STUDENT, stage, mistake])
}

/// The mistakes named in each direction, or `ok`.
fn named(report: &Value) -> [String; 2] {
    ["encode", "decode"].map(|way| match report[way]["failure"]["mistakes"].as_array() {
        Some(all) => Vec::from_iter(all.iter().map(|it| it["id"].as_str().unwrap())).join(" "),
        None => "ok".to_owned(),
    })
}

#[test]
fn sound_programs_pass_whichever_tied_row_they_write() {
    for (stage, variant) in [("bwt", "none"), ("bwt", "highest-row"), ("mtf", "none")] {
        let report = check_student(stage, variant);
        assert_eq!(report["checks_passed"], 52, "{stage} {variant}: {report}");
    }
    let stages = chain::STAGES.iter().map(|stage| stage.name);
    for recipe in stages.chain(["bwt.mtf.huff", "mtf:alphabet=ACGT"]) {
        let report = check(&[recipe, "--no-growth"], &[BWLAB, "work", recipe]);
        assert_eq!(report["checks_passed"], 52, "{recipe}: {report}");
    }
}

#[test]
fn each_mistake_is_named_and_no_other() {
    let both = |mistake| [mistake, mistake];
    for (stage, mistake, expected) in [
        ("bwt", "little-endian", both("little-endian-row")),
        ("bwt", "textual", both("textual-row")),
        ("bwt", "sentinel", both("sentinel")),
        ("bwt", "suffixes", ["suffix-sort", "ok"]),
        ("bwt", "signed", both("signed-bytes")),
        ("bwt", "adds-returns", both("text-mode")),
        ("bwt", "writes-chars", both("utf8")),
        ("bwt", "strict-utf8", both("utf8")),
        ("bwt", "newline", both("trailing-newline")),
        ("bwt", "no-flush", both("missing-flush")),
        ("bwt", "little-endian-and-newline", both("little-endian-row trailing-newline")),
        ("bwt", "unheard-of", both("changed-bytes")),
        ("bwt", "highest-row-little-endian", ["little-endian-row", "ok"]),
        ("bwt", "inverted-search", ["search-inverted", "ok"]),
        ("bwt", "fills-from-first", ["ok", "backwards-from-first"]),
        ("mtf", "signed", both("signed-bytes")),
        ("mtf", "signed-index", ["ok", "signed-bytes"]),
        ("mtf", "ends-at-255", both("signed-bytes")),
        ("mtf", "ends-at-zero", both("zero-byte")),
        ("mtf", "drops-returns", both("text-mode")),
        ("mtf", "lossy-utf8", both("utf8")),
        ("mtf", "no-flush", both("missing-flush")),
        ("huff", "ties", ["huffman-ties", ""]),
        ("huff", "dummy-leaf", ["huffman-ties huffman-dummy-leaf", ""]),
        ("huff", "keeps-last-bits", ["huffman-ties missing-flush", ""]),
    ] {
        let report = check_student(stage, mistake);
        assert_eq!(named(&report), expected, "{stage} {mistake}: {report}");
    }
}

#[test]
fn a_mistake_that_fits_only_some_failures_is_not_called_the_cause() {
    let report = check_student("bwt", "little-endian-mostly");
    let failure = &report["encode"]["failure"];
    assert_eq!(failure["mistakes"], json!([]), "{failure}");
    assert_eq!(failure["closest"]["mistakes"][0]["id"], "little-endian-row");
    assert_eq!(failure["observations"][0]["fact"], "t[] is right, but first is wrong.");
}

#[test]
fn a_sort_that_hangs_only_above_its_cutoff_is_caught() {
    let report =
        check(&["bwt", "--no-growth", "--timeout=0.5"], &[&STUDENT, "bwt", "no-depth-limit"]);
    assert_eq!(named(&report), ["equal-rotations", "ok"], "{report}");
}

#[test]
fn a_program_gets_the_search_path_and_no_secrets() {
    let mut command = bwlab(&["check", "mtf", "--no-growth", "--", &STUDENT, "mtf", "snoops"]);
    let report = printed(command.env("GRADES_TOKEN", "hunter2").env("LC_PAPER", "C"), 2);
    assert!(report.contains("found PATH") && report.contains("found LC_PAPER"), "{report}");
    assert!(!report.contains("found GRADES_TOKEN"), "{report}");
}

#[test]
fn failures_shrink_to_their_cause() {
    for (stage, mistake, input) in [
        ("bwt", "little-endian", &b"ba"[..]),
        ("bwt", "unheard-of", b"n"),
        ("mtf", "drops-returns", b"\r\n"),
        ("mtf", "ends-at-255", b"\xff"),
    ] {
        let report = check_student(stage, mistake);
        assert_eq!(report["encode"]["failure"]["input"], hex::encode(input), "{mistake}");
    }
}

#[test]
fn runaway_programs_are_stopped() {
    let report = check(&["mtf", "--timeout=0.1"], &[&STUDENT, "mtf", "hangs"]);
    assert_eq!(report["decode"]["cases"][0]["verdict"], "timed-out");
    assert_eq!(report["decode"]["cases"][25]["verdict"], "timed-out");
    assert_eq!(named(&report), ["never-ends"; 2]);
    let report = check(&["mtf", "--max-output=1k"], &[&STUDENT, "mtf", "floods"]);
    assert_eq!(report["encode"]["failure"]["verdict"], "too-much-output");
    assert_eq!(report["encode"]["failure"]["actual"].as_str().unwrap().len(), 2048);
}

#[test]
fn a_program_that_hoards_memory_is_stopped() {
    let report = check(&["mtf", "--max-memory=20M"], &[&STUDENT, "mtf", "hoards"]);
    assert_eq!(report["encode"]["cases"][0]["verdict"], "passed");
    assert_eq!(report["encode"]["failure"]["verdict"], "out-of-memory");
}

/// Only Unix reports processor time, which other work on the machine leaves alone.
#[cfg(unix)]
#[test]
fn quadratic_time_fails_and_linear_time_passes() {
    let quadratic_encoder = r#"[ "$1" = - ] && how=quadratic || how=none; exec "$0" mtf $how "$1""#;
    let report = check(&["mtf", "--timeout=600"], &["sh", "-c", quadratic_encoder, &STUDENT]);
    let growth = |way: &str, input: usize| {
        let growth = &report[way]["growth"][input];
        (growth["class"] == "quadratic", growth["passed"] == true)
    };
    assert_eq!(growth("encode", 0), (true, false), "{report}");
    assert_eq!([growth("decode", 0), growth("decode", 1)], [(false, true); 2], "{report}");
}

#[test]
fn a_fault_on_long_input_is_found_while_timing() {
    let report = check(&["mtf"], &[&STUDENT, "mtf", "small-buffer"]);
    assert_eq!(report["encode"]["growth"][0]["class"], "failed");
    assert_eq!(report["encode"]["failure"]["verdict"], "wrong-output");
    assert_eq!(report["encode"]["failure"]["mistakes"][0]["id"], "fixed-size");
}

#[test]
fn vectors_join_the_cases_and_are_checked_themselves() {
    let folder = tempfile::tempdir().unwrap();
    let flags = ["bwt", "--no-growth", "--vectors", folder.path().to_str().unwrap()];
    let refusal = || printed(bwlab(&["check"]).args(flags).args(["--", "unused"]), 1);
    assert!(refusal().contains("there are no inputs for bwt"));

    for (name, bytes) in [("a", "abab"), ("a.bwt", "\0\0\0\x01bbaa"), ("a.mtf", "?"), ("b", "xyz")]
    {
        fs::write(folder.path().join(name), bytes).unwrap();
    }
    let report = check(&flags, &[&STUDENT, "bwt", "none"]);
    assert_eq!((&report["checks_passed"], &report["checks"]), (&json!(56), &json!(56)));

    fs::write(folder.path().join("a.bwt"), "\0\0\0\x02bbaa").unwrap();
    assert!(refusal().contains("a.bwt: this golden file does not decode to a"));
}

#[test]
fn the_report_shows_both_outputs_and_the_cause() {
    let mut command = bwlab(&["check", "bwt", "--no-growth", "--", &STUDENT, "bwt", "signed"]);
    let report = String::from_utf8(command.assert().code(2).get_output().stdout.clone()).unwrap();
    insta::assert_snapshot!(report.replace(&*STUDENT, "student"));
    assert!(printed(command.env("CLICOLOR_FORCE", "1"), 2).contains("\x1b[31m"));
    assert!(!printed(command.env("NO_COLOR", "1"), 2).contains('\x1b'));
}

#[test]
fn a_check_that_cannot_run_is_no_failed_check() {
    let absent = printed(&mut bwlab(&["check", "bwt", "--", "no-such-program"]), 1);
    assert!(absent.starts_with("bwlab: cannot run no-such-program"), "{absent}");
    for (complaint, fix) in [
        ("Error: Could not find or load main class MoveToFront", "javac -cp"),
        ("java.lang.NoClassDefFoundError: edu/princeton/cs/algs4/BinaryStdIn", "algs4.jar"),
        ("NoClassDefFoundError: hw/MoveToFront (wrong name: MoveToFront)", "java hw.MoveToFront"),
    ] {
        let mut command = bwlab(&["check", "mtf", "--", &STUDENT, complaint, "complains"]);
        let message = printed(&mut command, 1);
        assert!(message.contains(fix) && !message.contains("CRASHED"), "{message}");
    }
    assert!(printed(&mut bwlab(&["check", "btw", "--", "x"]), 1).contains("did you mean \"bwt\""));
}

#[test]
fn a_command_may_come_in_quotes_and_with_its_sign() {
    let quoted = format!("'{}' mtf none -", *STUDENT);
    for words in [
        &["check", "--no-growth", "MTF", &quoted][..],
        &[&format!("check mtf --no-growth -- {quoted}")],
    ] {
        assert!(printed(&mut bwlab(words), 0).contains("All 52 checks passed"));
    }
}

#[cfg(unix)]
#[test]
fn a_closed_report_hides_no_failure() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    // A program that passes leaves only the closed pipe to report, which SIGPIPE does.
    for (mistake, code) in [("newline", Some(2)), ("none", None)] {
        let mut command = std::process::Command::new(BWLAB);
        command.args(["check", "mtf", "--no-growth", "--", &STUDENT, "mtf", mistake]);
        let output = command.stdout(writer.try_clone().unwrap()).output().unwrap();
        assert_eq!(output.status.code(), code);
    }
    for words in ["explain bwt ab", "check mtf -- cat", "compare -m huff Cargo.toml"] {
        let mut command = assert_cmd::Command::new("sh");
        command.args(["-c", &format!("\"$0\" {words} >&-"), BWLAB]).assert().code(1);
    }
}

/// The wrapper leaves a child behind that would write a file a little later.
#[cfg(unix)]
#[test]
fn what_a_program_starts_is_stopped_with_it() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"(sleep 1; : >"$1/late") & exec "$0" mtf none "$2""#;
    check(
        &["mtf", "--no-growth"],
        &["sh", "-c", script, &STUDENT, folder.path().to_str().unwrap()],
    );
    std::thread::sleep(std::time::Duration::from_millis(1200));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}
