//! Standard streams that are closed, cut off, non-blocking or slow.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::Stdio;
use std::thread;

use assert_cmd::assert::{Assert, OutputAssertExt};
use predicates::str::contains;

use crate::folder::{BWC, BWZIP2, CHAIN, Folder, assert_fails, damaged, text, text_bwc, text_bz2};
use crate::shell::eventually;

fn with_no_reader(folder: &Folder, script: &str) -> Assert {
    let (reader, writer) = io::pipe().unwrap();
    drop(reader);
    folder.script(script).stdout(writer).output().unwrap().assert()
}

#[track_caller]
fn assert_ends_by_sigpipe(folder: &Folder, script: &str) {
    with_no_reader(folder, &format!("{script}; kill -l $? >&2")).stderr("PIPE\n");
}

fn scene() -> Folder {
    Folder::with(&[("a", &text()), ("b.bwc", &text_bwc()), ("c.bz2", &text_bz2()), ("empty", b"")])
}

#[test]
fn an_encoder_whose_reader_leaves_fails() {
    for script in [
        "bwc -c a",
        "bwc -c a a a",
        "bwzip2 -c a a",
        "bwc --format bz2 <a",
        "Chain - a",
        "bwc -o /dev/stdout a",
    ] {
        assert_fails(with_no_reader(&scene(), script), 1, "its reader left before the end");
    }
}

#[test]
fn a_decoder_whose_reader_leaves_ends_by_sigpipe() {
    for script in [
        "bwc -dc b.bwc b.bwc",
        "bwzip2 -dc c.bz2",
        "cat c.bz2 | bwzip2 -d -n8",
        "Chain - a x; Chain + x",
        "HexDump a",
        "bwc -h",
        "bwc --range 1: c.bz2",
        "bwc -c --recover b.bwc",
        "bwc -c --recover c.bz2",
    ] {
        assert_ends_by_sigpipe(&scene(), script);
    }
}

#[test]
fn a_socket_that_is_closed_early_is_no_success() {
    let packed = bwc::compress(&vec![b'a'; 4 << 20], &bwc::Options::new()).unwrap();
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    let folder = Folder::with(&[("a.bwc", &packed)]);
    let child = folder
        .command(BWC, "-dc a.bwc")
        .stdout(OwnedFd::from(theirs))
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    ours.read_exact(&mut [0]).unwrap();
    drop(ours);
    child.wait_with_output().unwrap().assert().failure();
}

#[test]
fn a_closed_report_skips_no_work_and_hides_no_failure() {
    let folder = Folder::with(&[
        ("d/a", b"a"),
        ("d/b", b"b"),
        ("d/e/c", b"c"),
        ("bad.bwc", &damaged(text_bwc())),
    ]);
    assert_ends_by_sigpipe(&folder, "bwc -m -r d");
    assert!(folder.path("d/b.bwc").exists() && folder.path("d/e/c.bwc").exists());
    assert_fails(with_no_reader(&folder, "bwc -mt d/a.bwc d/b.bwc bad.bwc"), 2, "bad.bwc");
    assert_fails(with_no_reader(&folder, "bwc -l d/a.bwc d/b.bwc missing"), 1, "missing");
    assert_fails(folder.sh("bwc -m -rf --rm d >&-"), 1, "standard output: it is closed");
    assert!(!folder.path("d/e/c").exists());
}

#[test]
fn a_closed_stream_fails_the_command_that_needs_it() {
    let folder = scene();
    for script in [
        "bwc -c a >&-",
        "bwc <&-",
        "bwc -dc b.bwc >&-",
        "bwc -l b.bwc >&-",
        "bwc -o /dev/stdout a >&-",
        "bwc -c /dev/stdin <&-",
        "bwc --version >&-",
        "bwc --generate man >&-",
        "bwzip2 -c a >&-",
        "bwzip2 <&-",
        "Chain - <&-",
        "Chain - empty >&-",
        "Chain - a /dev/fd/3 3>&-",
        "Chain --list >&-",
        "HexDump a >&-",
        "BinaryDump <&-",
    ] {
        assert_fails(folder.sh(script), 1, "it is closed");
    }
    assert_fails(folder.sh("bwc -c a 1<empty"), 1, "cannot write standard output");
    folder.sh("bwc -v a <&- >&- 2>&-").success();
    assert!(bwc::decompress(&folder.read("a.bwc"), bwc::Limit::NONE).unwrap() == text());
}

#[test]
fn non_blocking_streams_are_waited_for() {
    // Both streams carry more than a socket holds.
    let noise = testkit::random(600_000, 1);
    let through = |program: &str, line: &str, input: &[u8]| {
        let [(mut feed, stdin), (mut drain, stdout)] =
            [(); 2].map(|()| UnixStream::pair().unwrap());
        [&stdin, &stdout].iter().for_each(|theirs| theirs.set_nonblocking(true).unwrap());
        let folder = Folder::with(&[]);
        let mut child = folder
            .command(program, line)
            .stdin(OwnedFd::from(stdin))
            .stdout(OwnedFd::from(stdout))
            .spawn()
            .unwrap();
        let mut output = Vec::new();
        let pause = || thread::sleep(std::time::Duration::from_millis(60));
        thread::scope(|scope| {
            scope.spawn(move || (pause(), feed.write_all(input).unwrap()));
            for _ in 0..2 {
                pause();
                (&mut drain).take(1).read_to_end(&mut output).unwrap();
            }
            drain.read_to_end(&mut output).unwrap();
        });
        assert!(child.wait().unwrap().success(), "{program} {line}");
        output
    };
    for (program, there, back) in [
        (BWC, "-1", "-dc /dev/stdin"),
        (BWZIP2, "-1", "-d"),
        (CHAIN, "- --stages mtf", "+ --stages mtf"),
    ] {
        assert!(through(program, back, &through(program, there, &noise)) == noise);
    }
}

#[test]
fn finished_blocks_come_out_while_the_input_stalls() {
    let long = testkit::text(450_000, 1);
    let as_bwc = bwc::compress(&long, &bwc::Options::new().block_size(100_000)).unwrap();
    let as_bz2 = bz2::compress(&long, &bz2::Options::new().level(bz2::Level::FASTEST)).unwrap();
    for (program, line, file) in [
        (BWC, "-d -T1", &as_bwc),
        (BWC, "-d -T8", &as_bwc),
        (BWC, "-d -T8 --range 0:", &as_bwc),
        (BWC, "-d -T8 --range 0:", &as_bz2),
        (BWZIP2, "-d -n1", &as_bz2),
        (BWZIP2, "-d -n8", &as_bz2),
        (BWZIP2, "-cdf", &long),
        (BWC, "-cdf", &long),
    ] {
        let folder = Folder::with(&[]);
        let output = File::create(folder.path("out")).unwrap();
        let mut child =
            folder.command(program, line).stdin(Stdio::piped()).stdout(output).spawn().unwrap();
        // The cut lies in the fifth block.
        let (mut input, (most, rest)) =
            (child.stdin.take().unwrap(), file.split_at(file.len() - 2000));
        input.write_all(most).unwrap();
        eventually(|| fs::metadata(folder.path("out")).unwrap().len() >= 399_000);
        input.write_all(rest).unwrap();
        drop(input);
        assert!(child.wait().unwrap().success() && folder.read("out") == long, "{line}");
    }
}

#[test]
fn a_stage_and_a_dump_pass_on_a_little_input_at_once() {
    for (script, expected) in [("Chain + --stages mtf", "aa"), ("HexDump", "61 00")] {
        let folder = Folder::with(&[("out", b"")]);
        let mut child =
            folder.script(&format!("{script} >>out")).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.as_mut().unwrap().write_all(b"a\0").unwrap();
        eventually(|| folder.read("out") == expected.as_bytes());
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_command_does_not_feed_on_its_own_output() {
    let folder = scene();
    for script in ["bwc -c a >>a", "bwzip2 <a >>a", "Chain - a --stages mtf >>a", "HexDump a >>a"] {
        assert_fails(folder.sh(script), 1, "the input file itself");
    }
    assert!(folder.read("a") == text());
}

#[test]
fn a_file_that_grows_while_it_is_read_gets_a_warning() {
    // The output is more than a pipe holds, so the command is at work when its first byte is read.
    let noise = testkit::random(3 << 20, 1);
    for command in
        ["bwc -1 -b64k -T1 -c a", "bwzip2 -1 -n1 -c a", "Chain - --stages mtf a", "HexDump a"]
    {
        let script = format!("{command} | {{ head -c1; echo more >>a; cat; }} >/dev/null");
        Folder::with(&[("a", &noise)])
            .sh(&script)
            .stderr(contains("a: it changed while it was being read"));
    }
}
