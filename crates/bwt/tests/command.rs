//! The `BurrowsWheeler` command, and through it what every filter does.

use std::fs;

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use predicates::prelude::*;
use predicates::str::{contains, is_match};
use tempfile::TempDir;

const ABRA: &[u8] = b"ABRACADABRA!";
const ENCODED: &[u8] = b"\0\0\0\x03ARD!RCAAAABB";

fn command() -> Command {
    Command::new(env!("CARGO_BIN_EXE_BurrowsWheeler"))
}

fn run(arguments: &[&str], input: &[u8]) -> Assert {
    command().args(arguments).write_stdin(input).assert()
}

fn one_line_with(cause: &str) -> impl Predicate<str> {
    is_match("^BurrowsWheeler: .*\n$").unwrap().and(contains(cause))
}

#[test]
fn minus_encodes_and_plus_decodes() {
    run(&["-"], ABRA).success().stdout(ENCODED).stderr("");
    run(&["+"], ENCODED).success().stdout(ABRA).stderr("");
    run(&["-"], b"").success().stdout("");
    run(&["+"], b"").success().stdout("");
}

#[test]
fn no_byte_is_taken_for_text() {
    let input = Vec::from_iter(b"\r\n\x1a\n".iter().copied().chain(0..=u8::MAX));
    let encoded = bwt::encode(&input).unwrap();
    run(&["-"], &input).success().stdout(encoded.clone());
    run(&["+"], &encoded).success().stdout(input);
}

#[test]
fn a_missing_or_wrong_sign_prints_the_usage() {
    for arguments in [&[][..], &["x"], &["--"], &["-+"], &["-", "a", "b", "c"]] {
        run(arguments, ABRA).code(1).stdout("").stderr(one_line_with("Usage: BurrowsWheeler"));
    }
    run(&["\u{2013}"], ABRA).code(1).stderr(one_line_with("typographic dash"));
}

#[test]
fn describes_itself() {
    run(&["--help"], b"").success().stdout(contains("- encodes, + decodes"));
    let version = concat!("BurrowsWheeler ", env!("CARGO_PKG_VERSION"), "\n");
    run(&["--version"], b"").success().stdout(version);
    for kind in ["man", "bash", "zsh", "fish", "powershell"] {
        run(&["--generate", kind], b"").success().stdout(is_match(r"max\\?-output").unwrap());
    }
}

#[test]
fn bad_input_is_named() {
    for (stream, cause) in [
        ("000000", "the 4-byte row header is cut short"),
        ("00000000", "no column follows the header"),
        ("00000002 6162", "row 2 is out of range"),
        ("ffffffff 6162", "is out of range"),
    ] {
        let input = hex::decode(stream.replace(' ', "")).unwrap();
        run(&["+"], &input).code(2).stdout("").stderr(one_line_with(cause));
    }
    let over = one_line_with("the limit of 11 bytes").and(contains("--max-output"));
    run(&["+", "--max-output", "11"], ENCODED).code(2).stdout("").stderr(over);
    run(&["+", "--max-output", "12"], ENCODED).success();
}

#[test]
fn a_byte_order_mark_is_blamed_on_the_shell() {
    let utf16 = [0xff, 0xfe].into_iter().chain(ENCODED.iter().flat_map(|&byte| [byte, 0]));
    run(&["+"], &Vec::from_iter(utf16)).code(2).stderr(one_line_with("UTF-16 byte-order mark"));
    let utf8 = [b"\xef\xbb\xbf", ENCODED].concat();
    run(&["+"], &utf8).code(2).stderr(one_line_with("UTF-8 byte-order mark"));
    run(&["+"], b"\xff\xff\xff\xffab").code(2).stderr(contains("byte-order mark").not());
}

#[test]
fn files_stand_in_for_pipes() {
    let folder = TempDir::new().unwrap();
    let run = |arguments: &[&str]| command().current_dir(&folder).args(arguments).assert();
    let read = |name| fs::read(folder.path().join(name)).unwrap();
    fs::write(folder.path().join("a b"), ABRA).unwrap();

    run(&["-", "a b"]).success().stdout(ENCODED);
    run(&["-", "a b", "out"]).success().stdout("");
    assert_eq!(read("out"), ENCODED);
    run(&["+", "out", "-"]).success().stdout(ABRA);
    run(&["+", "out", "out"]).code(1).stderr(one_line_with("use -f"));
    run(&["+", "-f", "out", "out"]).success();
    assert_eq!(read("out"), ABRA);

    // A failure neither touches an existing output nor leaves a new one.
    run(&["+", "-f", "a b", "out"]).code(2);
    run(&["+", "a b", "new"]).code(2);
    run(&["-", "absent", "new"]).code(1).stderr(one_line_with("cannot open absent"));
    run(&["-", "a b", "absent/new"]).code(1).stderr(one_line_with("cannot create absent/new"));
    assert_eq!(read("out"), ABRA);
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let cause = one_line_with("cannot write /dev/full: No space left");
    run(&["-", "-", "/dev/full"], ABRA).code(1).stderr(cause);
}
