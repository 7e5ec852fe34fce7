//! A log that is compressed as it is written survives the end of its compressor.

use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use rustix::process::{Pid, Signal, kill_process};

use crate::folder::{Folder, assert_fails};
use crate::shell::eventually;

fn start(folder: &Folder, script: &str) -> Child {
    folder.script(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap()
}

/// What the file `log` decodes to before it turns out to be cut.
fn saved(folder: &Folder) -> Vec<u8> {
    folder.bwc("-dc log").get_output().stdout.clone()
}

/// Whether this test run has been told to ignore `signal`, as under nohup.
fn is_ignored(folder: &Folder, signal: Signal) -> bool {
    folder.script(&format!("kill -{} $$", signal.as_raw())).status().unwrap().success()
}

#[test]
fn a_request_to_stop_writes_out_all_that_was_read() {
    // This is more than a pipe holds, so writing it returns only once the command is at work.
    let lines = testkit::text(300_000, 1);
    for (signal, flags) in
        [(Signal::TERM, ""), (Signal::HUP, "-1 -T3 -b 64k"), (Signal::TERM, "--format bz2")]
    {
        let folder = Folder::with(&[]);
        if is_ignored(&folder, signal) {
            continue;
        }
        let mut child = start(&folder, &format!("exec bwc {flags} >log"));
        let mut input = child.stdin.take().unwrap();
        input.write_all(&lines).unwrap();
        // `timeout` and a closing terminal both send their signal twice.
        (0..2).for_each(|_| kill_process(Pid::from_child(&child), signal).unwrap());
        assert_eq!(child.wait().unwrap().signal(), Some(signal.as_raw()));
        assert!(saved(&folder) == lines);
        folder.bwc("-t log").code(2);
    }
}

#[test]
fn input_that_ends_after_the_signal_still_makes_a_cut_stream() {
    let (folder, lines) = (Folder::with(&[]), testkit::text(300_000, 1));
    let mut child = start(&folder, "exec bwc -1 >log");
    child.stdin.as_mut().unwrap().write_all(&lines).unwrap();
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
    assert!(saved(&folder) == lines);
    folder.bwc("-t log").code(2);
}

#[test]
fn neither_endless_input_nor_a_stuck_reader_defeats_the_signal() {
    let folder = Folder::with(&[]);
    for reads in [true, false] {
        let mut child = start(&folder, "exec bwc -1 -b 64k");
        let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        let noise = testkit::random(1 << 20, 1);
        let writer = std::thread::spawn(move || while input.write_all(&noise).is_ok() {});
        output.read_exact(&mut [0; 100]).unwrap();
        kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
        if reads {
            std::io::copy(&mut output, &mut std::io::sink()).unwrap();
        }
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::TERM.as_raw()));
        writer.join().unwrap();
    }
}

#[test]
fn an_ignored_signal_cuts_nothing() {
    let (folder, lines) = (Folder::with(&[]), testkit::text(300_000, 1));
    let mut child = start(&folder, "trap '' HUP; exec bwc -1 >log");
    child.stdin.as_mut().unwrap().write_all(&lines).unwrap();
    kill_process(Pid::from_child(&child), Signal::HUP).unwrap();
    assert!(child.wait().unwrap().success());
    folder.bwc("-dc log").success().stdout(lines);
}

#[test]
fn a_flush_timeout_stores_each_line_before_a_kill() {
    let folder = Folder::with(&[]);
    let mut child = start(&folder, "exec bwc --flush-timeout 10 >log");
    let (mut input, mut written) = (child.stdin.take().unwrap(), Vec::new());
    for line in ["a\n", "GET /index.html 200\n", "GET /favicon.ico 404\n"] {
        input.write_all(line.as_bytes()).unwrap();
        written.extend(line.bytes());
        eventually(|| saved(&folder) == written);
    }
    child.kill().unwrap();
    child.wait().unwrap();
    folder.bwc("-d --range=-4: log").code(2).stdout("404\n");
}

#[test]
fn a_flush_timeout_that_could_store_nothing_is_refused() {
    let folder = Folder::with(&[]);
    assert_fails(folder.bwc("--flush-timeout 10 -o log"), 1, ">> FILE");
    assert_eq!(folder.names(), [""; 0]);
}
