//! C programs, built against the header and each form of the library.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::io::{Seek, Write};
use std::process::Output;

use testkit::CProgram;

fn build(source: &str, extension: &str) -> Option<CProgram> {
    CProgram::build(env!("CARGO_MANIFEST_DIR"), source, extension, "libbwc.so.0")
}

fn run(program: &CProgram, arguments: &[&str], input: &[u8]) -> Output {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(input).and_then(|()| file.rewind()).unwrap();
    program.command().args(arguments).stdin(file).output().unwrap()
}

fn compressed(text: &[u8]) -> Vec<u8> {
    bwc::compress(text, &bwc::Options::new()).unwrap()
}

#[test]
fn the_example_runs_on_the_shared_and_the_static_library() {
    let text = testkit::text(300_000, 1);
    let packed = compressed(&text);
    for extension in ["so", "a"] {
        let Some(filter) = build("examples/filter.c", extension) else { return };
        assert!(run(&filter, &[], &text).stdout == packed);
        let joined = run(&filter, &["-d"], &packed.repeat(2));
        assert!(joined.status.success() && joined.stdout == text.repeat(2));

        let cut = run(&filter, &["-d"], &packed[..packed.len() - 1]);
        assert!(cut.status.code() == Some(1) && cut.stdout == text);
        assert!(cut.stderr.starts_with(b"filter: truncated input"));
    }
}

#[test]
fn every_call_keeps_the_promises_of_the_header() {
    let Some(calls) = build("tests/calls.c", "so") else { return };
    let text = testkit::text(20_000, 2);
    let output = run(&calls, &[], &text);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert!(output.stdout == compressed(&text));
}

#[test]
fn options_repair_and_recovery_keep_the_promises_of_the_header() {
    let Some(program) = build("tests/damaged.c", "so") else { return };
    let output = run(&program, &[], b"");
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn no_failed_allocation_small_stack_or_signal_harms_the_host() {
    let Some(program) = build("tests/hardships.c", "so") else { return };
    let output = run(&program, &[], b"");
    assert!(output.stdout == b"survived\n", "{output:?}");
}
