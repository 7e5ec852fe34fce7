//! C programs, built against our header and each form of the library.
#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::process::Command;

use testkit::CProgram;

fn build(source: &str, extension: &str) -> Option<CProgram> {
    CProgram::build(env!("CARGO_MANIFEST_DIR"), source, extension, "libbz2.so.1.0")
}

fn stdout(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{output:?}");
    output.stdout
}

#[test]
fn the_example_runs_on_the_shared_and_the_static_library() {
    for extension in ["so", "a"] {
        let Some(program) = build("examples/round_trip.c", extension) else { return };
        let output = stdout(&mut program.command());
        assert!(output.starts_with(b"alf eats alfalfa, from libbz2 1.0.8, bwc-"));
    }
}

#[test]
fn threads_start_only_when_asked_and_short_memory_is_an_error() {
    let Some(program) = build("tests/hosted.c", "so") else { return };
    let rest = b"threads\nBZh1\x17\x72\x45\x38\x50\x90\0\0\0\0still open\n";
    assert_eq!(
        stdout(program.command().env_remove("BWC_LIBBZ2_THREADS")),
        [b"no ", &rest[..]].concat()
    );
    assert_eq!(stdout(program.command().env("BWC_LIBBZ2_THREADS", "2")), rest);
    assert_eq!(stdout(program.command().arg("starved")), b"-3 -3\n");
}

#[test]
fn no_failed_allocation_small_stack_or_signal_harms_the_host() {
    let Some(program) = build("tests/hardships.c", "so") else { return };
    for threads in ["1", "3"] {
        let output = stdout(program.command().env("BWC_LIBBZ2_THREADS", threads));
        assert_eq!(output, b"survived\n");
    }
}
