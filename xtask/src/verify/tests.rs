//! `cargo test` runs the same checks as `verify`, and shows that they can fail.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use sha2::{Digest, Sha256};
use tempfile::TempDir;

use super::commands::Call;
use super::*;

const ABRA: (&str, &[u8]) = ("abra", b"ABRACADABRA!");
const BWT: &[u8] = b"\0\0\0\x03ARD!RCAAAABB";

static COMMANDS: LazyLock<Commands> =
    LazyLock::new(|| Commands::new(workspace::test_binaries().unwrap()));

fn folder_with(files: &[(&str, &[u8])]) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn verify(files: &[(&str, &[u8])]) -> Result<Report> {
    let folder = folder_with(files);
    let folders = vec![folder.path().to_owned()];
    check_vectors(&COMMANDS, Arguments { folders, ..Arguments::default() })
}

#[track_caller]
fn assert_reports(report: &Report, failures: usize, parts: &[&str]) {
    assert_eq!(report.failures(), failures, "{report}");
    for part in parts {
        assert!(report.to_string().contains(part), "{part:?} is not in\n{report}");
    }
}

#[test]
fn testdata_passes() {
    assert_reports(&check_vectors(&COMMANDS, Arguments::default()).unwrap(), 0, &["bwt.mtf.huff"]);
}

#[test]
fn transcripts_match_their_snapshots() {
    let mut settings = insta::Settings::clone_current();
    settings.set_snapshot_path(snapshots::folder());
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    for (name, transcript) in snapshots::transcripts(&COMMANDS).unwrap() {
        settings.bind(|| insta::assert_snapshot!(name, transcript));
    }
}

#[test]
fn a_wrong_a_stale_and_a_missing_snapshot_fail() {
    let wrong = b"---\nsource: x\n---\n$ MoveToFront - | HexDump 16 # \"\"\n\n1 bytes\n";
    let folder = folder_with(&[("dump-mtf.snap", wrong), ("dump-gone.snap", wrong)]);
    let mut report = Report::new();
    snapshots::check(&COMMANDS, folder.path(), &mut report).unwrap();
    for part in ["expected: 1 bytes\n  actual:   0 bytes", "gone: no command", "bwt: it is not"] {
        assert!(report.to_string().contains(part), "{report}");
    }
}

#[test]
fn a_mismatch_shows_the_stage_the_offset_and_both_dumps() {
    let report = verify(&[ABRA, ("abra.bwt", b"\0\0\0\x03ARD!RCAAABAB")]).unwrap();
    let heading = "abra, bwt, encoding: stage bwt, first difference at offset 13";
    assert_reports(&report, 2, &[heading, "41 41 41 42 41 42\n", "41 41 41 41 42 42\n"]);
}

#[test]
fn a_mismatch_in_a_pipe_is_traced_to_its_stage() {
    let encode = |recipe: &str, input| {
        chain::Stage::encode(&recipe.parse::<chain::Recipe>().unwrap(), input).unwrap()
    };
    let wrong_row = encode("mtf.huff", b"\0\0\0\x02ARD!RCAAAABB");
    let report = verify(&[ABRA, ("abra.bwt.mtf.huf", &wrong_row)]).unwrap();
    assert_reports(&report, 2, &["encoding: stage bwt,", "decoding: stage bwt,"]);

    let report = verify(&[ABRA, ("abra.bwt.mtf.huf", &encode("mtf.huff", BWT)[..17])]).unwrap();
    assert_reports(&report, 2, &["encoding: stage huff,", "decoding: stage huff ends with"]);
}

#[test]
fn a_folder_without_vectors_fails() {
    let error = verify(&[ABRA, ("abra.bwc", b"")]).err().unwrap();
    assert!(error.to_string().contains("holds no vectors"));
}

#[test]
fn a_golden_needs_its_input_whatever_that_is_called() {
    let files = [("abra.mtf", ABRA.1), ("abra.mtf.bwt", BWT), ("lost.bwt", BWT)];
    let parts = ["lost.bwt: the golden's input is missing", "both ways: 1;"];
    assert_reports(&verify(&files).unwrap(), 1, &parts);
}

#[test]
fn no_golden_in_a_subfolder_is_passed_over() {
    let with = |name, bytes| verify(&[ABRA, ("abra.bwt", BWT), (name, bytes)]).unwrap();
    assert_reports(&with("sub/deep/abra.bwt", BWT), 0, &["both ways: 2;"]);
    assert_reports(&with("sub/abra.mtf", BWT), 2, &["abra, mtf, encoding"]);
    assert_reports(&with("sub/lost.bwt", BWT), 1, &["lost.bwt: the golden's input is missing"]);
    assert_reports(&with("sub/lost.acb", BWT), 1, &["lost.acb: the golden's input is missing"]);
}

#[test]
fn digests_check_size_and_hash() {
    let (right, wrong) = (hex::encode(Sha256::digest(BWT)), hex::encode(Sha256::digest(b"")));
    let rows = [(16, &right), (17, &right), (16, &wrong)];
    let rows = String::from_iter(rows.map(|(size, hash)| format!("abra\tbwt\t{size}\t{hash}\r\n")));
    let table = format!("\u{feff}file\trecipe\tbytes\tsha256\r\n{rows}");
    let folder = folder_with(&[ABRA, ("table", table.as_bytes())]);
    let mut report = Report::new();
    digests::check(&COMMANDS, &folder.path().join("table"), folder.path(), &mut report).unwrap();
    assert_reports(&report, 2, &["expected 17 bytes", &wrong, "both ways: 3;"]);
}

#[test]
fn every_option_means_the_same_in_a_recipe_and_as_a_flag() {
    let steps = [
        "mtf:alphabet=R%2ED%2CC-BA!",
        "lzw:width=9,ascii",
        "words:top=all",
        "acb:distance=3,length=2,depth=1,triplets=valach,coder=arith,length-counts=9%2C2,block-size=7",
    ];
    let steps = steps.map(|step| step.parse::<chain::Step>().unwrap());
    for step in &steps {
        let piped = COMMANDS.encode(std::slice::from_ref(step), ABRA.1).unwrap();
        assert_eq!(piped, Ok(step.stage().encode(ABRA.1).unwrap()), "{step}");
    }
}

/// Every stage command, set to turn a file into some output.
fn every_stage_command() -> impl Iterator<Item = Command> {
    let stages =
        chain::STAGES.iter().map(|info| Call::of_step(&info.name.parse().unwrap(), &["-"]));
    let tools = [("Chain", "-"), ("HexDump", "16"), ("BinaryDump", "16")];
    stages.chain(tools.map(|(name, first)| Call::new(name, &[first]))).map(|call| {
        let mut command = COMMANDS.command(&call);
        command.arg(testkit::testdata("reference/prose.txt"));
        command
    })
}

#[test]
fn a_closed_pipe_fails_every_encoder_and_ends_a_dump_quietly() {
    for mut command in every_stage_command() {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = command.stdout(writer).output().unwrap();
        let encodes = command.get_args().any(|argument| argument == "-");
        let says_why = String::from_utf8_lossy(&output.stderr).contains("its reader left");
        // A dump ends by SIGPIPE, which is no exit code.
        let code = if encodes { Some(1) } else { cfg!(windows).then_some(141) };
        let expected = (code, encodes, !encodes);
        let actual = (output.status.code(), says_why, output.stderr.is_empty());
        assert_eq!(actual, expected, "{command:?}: {output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_fails_every_stage_command() {
    for mut command in every_stage_command() {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let output = command.stdout(full).output().unwrap();
        let named = String::from_utf8_lossy(&output.stderr).contains("standard output: No space");
        assert!(output.status.code() == Some(1) && named, "{command:?}: {output:?}");
    }
}
