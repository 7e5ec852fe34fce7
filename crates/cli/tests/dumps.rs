//! The `HexDump` and `BinaryDump` commands.

use assert_cmd::Command;
use assert_cmd::assert::Assert;
use predicates::str::contains;

const HEX: &str = env!("CARGO_BIN_EXE_HexDump");
const BINARY: &str = env!("CARGO_BIN_EXE_BinaryDump");

fn dump(command: &str, arguments: &[&str], input: &[u8]) -> Assert {
    let folder = testkit::testdata("reference");
    Command::new(command).current_dir(folder).args(arguments).write_stdin(input).assert()
}

#[test]
fn the_layout_is_that_of_algs4() {
    let check = |command, arguments: &[&str], input: &[u8], text: &'static str| {
        dump(command, arguments, input).success().stdout(text).stderr("");
    };
    check(HEX, &[], b"ABRACADABRA!", "41 42 52 41 43 41 44 41 42 52 41 21\n12 bytes\n");
    check(HEX, &["2"], b"\xab\0\xff", "ab 00\nff\n3 bytes\n");
    check(HEX, &["2", "--bits"], b"\xab\0", "ab 00\n16 bits\n");
    check(HEX, &["0"], b"abc", "3 bytes\n");
    check(HEX, &[], b"", "\n0 bytes\n");
    check(BINARY, &[], b"ABC", "0100000101000010\n01000011\n24 bits\n");
    check(BINARY, &["3"], b"\xa5", "101\n001\n01\n8 bits\n");
    check(BINARY, &["0"], b"ab", "16 bits\n");
}

#[test]
fn lines_run_on_across_reads() {
    let input = testkit::random(300_001, 1);
    let line =
        |bytes: &[u8]| Vec::from_iter(bytes.iter().map(|&byte| hex::encode([byte]))).join(" ");
    let lines = Vec::from_iter(input.chunks(7).map(line)).join("\n");
    dump(HEX, &["7"], &input).success().stdout(lines + "\n300001 bytes\n");
}

#[test]
fn a_file_may_follow_the_width_or_stand_alone() {
    dump(HEX, &["0", "abra.txt"], b"").success().stdout("12 bytes\n");
    dump(HEX, &["abra.txt"], b"").success().stdout(contains("41 21\n12 bytes\n"));
    dump(BINARY, &["absent"], b"").code(1).stdout("").stderr(contains("cannot open absent"));
    dump(HEX, &["abra.txt", "4"], b"").code(1).stderr(contains("is not a line width"));
}
