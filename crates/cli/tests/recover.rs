//! `bwc --recover`, and what the other modes make of cut and damaged files.

mod folder;

use std::io::Write;

use bwc::Options;
use folder::{BWC, BWZIP2, Folder, assert_fails, stdout, text, text_bwc, text_bz2};
use predicates::str::contains;
use serde_json::{Value, json};

/// What a writer that is killed leaves of `lines`.
fn killed(lines: &str) -> Vec<u8> {
    let mut encoder = bwc::Encoder::new(Vec::new(), &Options::new());
    for line in lines.split_inclusive('\n') {
        encoder.write_all(line.as_bytes()).and_then(|()| encoder.flush()).unwrap();
    }
    encoder.get_ref().clone()
}

#[test]
fn a_log_that_was_appended_to_after_a_crash_is_read_to_its_end() {
    let (old, new) = (killed("one\ntwo\n"), killed("three\nfour\n"));
    let torn = [&old[..old.len() - 2], &new].concat();
    let folder = Folder::with(&[("log.bwc", &[&old[..], &new].concat()), ("torn.bwc", &torn)]);
    let (cut, all) = (format!("byte {}", old.len()), "one\ntwo\nthree\nfour\n");
    assert_fails(folder.bwc("-dc log.bwc").stdout(all), 2, &cut);
    assert_fails(folder.bwc("--range=-5: log.bwc").stdout("four\n"), 2, &cut);
    assert_fails(
        folder.bwc("-l --json log.bwc").stdout(contains(r#""original_bytes":19"#)),
        2,
        &cut,
    );
    assert_fails(folder.bwc("-lv log.bwc").stdout(contains("#4")), 2, &cut);
    assert_fails(folder.bwc("-d --rm log.bwc"), 2, &cut);
    assert!(folder.read("log") == all.as_bytes() && folder.path("log.bwc").exists());
    folder.bwc("--range 4:9 log.bwc").success().stdout("two\nthree");

    assert_fails(folder.bwc("-dc torn.bwc").stdout("one\n"), 2, "bwc -dc --recover torn.bwc");
    folder.bwc("-dc --recover torn.bwc").code(2).stdout("one\nthree\nfour\n");
}

#[test]
fn many_findings_are_summed_up() {
    let mut frame = text_bwc();
    frame[700..710].fill(0);
    let folder = Folder::with(&[("a", &frame.repeat(20))]);
    assert_fails(folder.bwc("-t --recover a"), 2, "lost 20000 bytes in 20 places");
    let listed = folder.bwc("-tv --recover a").code(2).get_output().stderr.clone();
    assert_eq!(String::from_utf8(listed).unwrap().lines().count(), 41);
    let report = folder.bwc("-t --recover --json a").code(2).get_output().stdout.clone();
    let report: Value = serde_json::from_slice(&report).unwrap();
    assert_eq!(report["saved_bytes"], 80_000);
    assert_eq!(report["lost"][1], json!({"start": 6000, "end": 7000}));
}

#[test]
fn parity_is_used_in_a_pipe_too() {
    let content = testkit::random(200_000, 1);
    let mut file = bwc::compress(&content, &Options::new().parity(5)).unwrap();
    file[..8192].fill(0);
    let run = Folder::with(&[]).pipe(BWC, "--recover", &file).code(2);
    assert!(run.stderr(contains("all of the content")).get_output().stdout == content);
}

#[test]
fn a_slice_without_a_name_is_known_by_its_blocks() {
    for (file, expected) in
        [(text_bz2(), text()), (text_bwc(), [&text()[1000..], &text()].concat())]
    {
        let run = Folder::with(&[]).pipe(BWC, "--recover", &file.repeat(2)[30..]).code(2);
        assert!(run.get_output().stdout == expected);
    }
}

#[test]
fn a_later_bzip2_stream_with_a_damaged_start_is_damage() {
    let mut file = text_bz2().repeat(2);
    file[text_bz2().len()] ^= 1;
    let folder = Folder::with(&[("a.bz2", &file)]);
    for mode in ["-t", "-d", "-l", "--range 0:"] {
        assert_fails(folder.bwc(&format!("{mode} a.bz2")), 2, "--recover");
    }
    assert_eq!(folder.names(), ["a.bz2"]);
    assert!(stdout(folder.pipe(BWZIP2, "-d", &file)) == text());
}

#[test]
fn a_small_window_is_a_power_of_two() {
    let (folder, input) = (Folder::with(&[]), testkit::random(20_000, 1).repeat(3));
    let packed = |window| stdout(folder.pipe(BWC, &format!("-1 -b8k --long={window}"), &input));
    assert!(packed("15") == packed("32k") && packed("31") == packed("1G"));
    assert!(packed("15").len() < 21_000 && packed("14").len() > 60_000);
}
