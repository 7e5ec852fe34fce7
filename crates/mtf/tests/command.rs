//! The `MoveToFront` command.

use assert_cmd::Command;
use predicates::str::contains;

fn command(arguments: &[&str], input: &[u8]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_MoveToFront"));
    command.args(arguments).write_stdin(input);
    command
}

#[test]
fn the_alphabet_is_taken_byte_for_byte() {
    let ranks: &[u8] = &[2, 1, 0, 3];
    command(&["-", "--alphabet", "-a.z"], b".--z").assert().success().stdout(ranks);
    command(&["+", "--alphabet", "-a.z"], ranks).assert().success().stdout(".--z");
}

#[test]
fn what_lies_outside_the_alphabet_is_named() {
    let line = "MoveToFront: byte 0x0a ('\\n') is not in the alphabet (mtf, byte 2)\n";
    command(&["-", "--alphabet=AB"], b"AB\n").assert().code(2).stdout("").stderr(line);
    let line = "MoveToFront: rank 2 is out of range for an alphabet of 2 (mtf, byte 1)\n";
    command(&["+", "--alphabet=AB"], &[1, 2]).assert().code(2).stdout("").stderr(line);
    command(&["-", "--alphabet=ABA"], b"").assert().code(1).stderr(contains("('A') twice"));
}

#[test]
fn the_portable_code_gives_the_same_bytes() {
    let input = [testkit::text(50_000, 1), testkit::random(50_000, 2)].concat();
    let ranks = mtf::encode(&input).unwrap();
    command(&["-"], &input).env("BWC_PORTABLE", "1").assert().success().stdout(ranks.clone());
    command(&["+"], &ranks).env("BWC_PORTABLE", "1").assert().success().stdout(input);
}
