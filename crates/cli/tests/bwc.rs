//! What the flags of `bwc` do.

mod folder;

use bwc::{Filters, Level, Options};
use folder::{BWC, BWZIP2, Folder, assert_fails, damaged, stdout, text, text_bwc, text_bz2};
use predicates::str::contains;
use serde_json::{Value, json};

#[test]
fn a_file_goes_there_and_back() {
    let folder = Folder::with(&[("a.txt", &text())]);
    folder.bwc("a.txt").success().stdout("").stderr("");
    assert_eq!(folder.names(), ["a.txt", "a.txt.bwc"]);
    assert_fails(folder.bwc("-d a.txt.bwc"), 1, "already exists; -f overwrites it");
    folder.bwc("-f --rm a.txt").success();
    assert_eq!(folder.names(), ["a.txt.bwc"]);
    folder.bwc("-t a.txt.bwc").success().stdout("");
    folder.bwc("-d --rm -k -o b a.txt.bwc").success();
    folder.bwc("-d9 -k --rm a.txt.bwc").success();
    assert_eq!(folder.names(), ["a.txt", "b"]);
    assert!(folder.read("a.txt") == text() && folder.read("b") == text());
}

#[test]
fn the_command_writes_what_the_library_writes() {
    let new = Options::new;
    let cases = [
        ("", new()),
        ("-9 -1 -", new().level(Level::FASTEST)),
        (
            "--best --filters off -T 99999999999999999999999",
            new().level(Level::BEST).filters(Filters::Off),
        ),
        ("--verify -9", new().level(Level::BEST)),
        ("--long -b1k", new().long(bwc::DEFAULT_WINDOW).block_size(1024)),
        ("--long=2k -b1k", new().long(2048).block_size(1024)),
        ("-9 --long=0", new().level(Level::BEST).long(0)),
        ("-b 1KiB -T3", new().block_size(1024)),
        ("--chain bwt.mtf.arith -b5MB", new().chain("bwt.mtf.arith".parse().unwrap())),
    ];
    let folder = Folder::with(&[]);
    for (line, options) in cases {
        let expected = bwc::compress(&text(), &options).unwrap();
        assert!(stdout(folder.pipe(BWC, line, &text())) == expected, "{line}");
        assert!(stdout(folder.pipe(BWC, "-d", &expected)) == text());
    }
    assert!(stdout(folder.pipe(BWC, "--format bz2", &text())) == text_bz2());
}

#[test]
fn several_files_join_on_standard_output() {
    let folder = Folder::with(&[("a", b"one "), ("empty", b""), ("-b", b" three")]);
    let joined = stdout(folder.pipe(BWC, "-c -- a empty - -b", b"two"));
    folder.pipe(BWC, "-d", &joined).success().stdout("one two three");
}

#[test]
fn one_bad_file_does_not_stop_the_rest() {
    let folder = Folder::with(&[("bad.bwc", &damaged(text_bwc())), ("good.bwc", &text_bwc())]);
    folder.bwc("-d bad.bwc missing.bwc good.bwc").code(2).stderr(contains("missing.bwc"));
    assert_eq!(folder.names(), ["bad.bwc", "good", "good.bwc"]);
}

#[test]
fn folders_need_r_and_take_only_the_files_meant() {
    let folder = Folder::with(&[("d/a", b"a"), ("d/e/b", b"b"), ("d/old.bwc", &text_bwc())]);
    assert_fails(folder.bwc("d"), 1, "is a directory");
    folder.bwc("-r --rm d").success().stderr("");
    assert!(folder.path("d/e/b.bwc").exists() && !folder.path("d/old.bwc.bwc").exists());
    std::fs::write(folder.path("d/note"), "plain").unwrap();
    folder.bwc("-dr d").success().stderr("");
    assert_eq!([folder.read("d/e/b"), folder.read("d/old")], [b"b".to_vec(), text()]);
}

#[test]
fn wrong_usage_gets_one_line_and_exit_1() {
    let folder = Folder::with(&[("a", b"a"), ("a.bwc", &text_bwc()), ("packed", &text_bwc())]);
    for (line, cause) in [
        ("-b 0 a", "from 1 byte to 1G"),
        ("-b 5X a", "not a size"),
        ("--chain bwt.nope a", "nope"),
        ("--format bz2 -b 1M a", "do not apply"),
        ("--format bz2 --long a", "do not apply"),
        ("--long=2G a", "up to 1G"),
        ("--long --chain huff a", "cannot be used with"),
        ("--json a", "--list"),
        ("-o x a a.bwc", "one input"),
        ("-f -o a a", "the input file itself"),
        ("--range 5 a.bwc", "START:LENGTH"),
        ("--rm --range 0:5 a.bwc", "--rm"),
        ("a.bwc", "already has the suffix"),
        ("-d packed", "no suffix"),
    ] {
        assert_fails(folder.bwc(line), 1, cause);
    }
    assert_eq!(folder.names(), ["a", "a.bwc", "packed"]);
}

#[test]
fn foreign_data_is_named_by_both_commands() {
    let folder = Folder::with(&[]);
    let heads: [(&[u8], &str); 7] = [
        (b"\x1f\x8b\x08\0", "gzip data"),
        (b"\xfd7zXZ\0\0", "xz data"),
        (b"\x28\xb5\x2f\xfd\x04", "zstd data"),
        (b"BZ3v1\0\0", "bzip3 data"),
        (b"PK\x03\x04\x14", "zip data"),
        (b"\xff\xfe\x30\x20B\0", "UTF-16"),
        (b"plain text", "not a "),
    ];
    for (head, name) in heads {
        for program in [BWC, BWZIP2] {
            assert_fails(folder.pipe(program, "-d", head), 2, name);
            assert_eq!(stdout(folder.pipe(program, "-cdf", head)), head);
        }
    }
    assert_fails(folder.pipe(BWZIP2, "-t", &text_bwc()), 2, "try bwc -d");
    assert_fails(folder.bwc("-d"), 2, "empty");
    assert_fails(folder.pipe(BWC, "-d", b"\x89BWC\x07"), 2, "made by a newer bwc");
}

#[test]
fn bzip2_data_is_known_by_its_content() {
    let littered = [text_bz2(), vec![0; 9]].concat();
    let folder = Folder::with(&[("a.tbz2", &text_bz2()), ("b.bwc", &littered)]);
    folder.bwc("-d --rm a.tbz2 b.bwc").success().stderr(contains("trailing garbage"));
    assert_eq!(folder.names(), ["a.tar", "b", "b.bwc"]);
    assert!(folder.read("a.tar") == text() && folder.read("b") == text());
    folder.bwc("--format bz2 b").success();
    assert!(folder.read("b.bz2") == text_bz2());
    assert_fails(folder.pipe(BWC, "-t", &damaged(text_bz2())), 2, "--recover");
}

#[test]
fn limits_name_their_flags() {
    let folder = Folder::with(&[("a.bwc", &text_bwc()), ("b.bz2", &text_bz2())]);
    for file in ["a.bwc", "b.bz2"] {
        assert_fails(folder.bwc(&format!("-d --max-output 4999 {file}")), 2, "--max-output");
        assert_fails(folder.bwc(&format!("--range 9: --max-output 9 {file}")), 2, "--max-output");
        assert_fails(folder.bwc(&format!("-d --memory 2999 {file}")), 2, "--memory");
        folder.bwc(&format!("-t --max-output 5000 --memory 32M {file}")).success();
    }
    assert_eq!(folder.names(), ["a.bwc", "b.bz2"]);
}

#[test]
fn a_range_comes_from_a_file_or_a_pipe() {
    for file in [text_bwc(), text_bz2()] {
        let folder = Folder::with(&[("a.bwc", &file)]);
        let from_end =
            [("-2k:", 2952..5000), ("-1010:20", 3990..4010), ("-1M:", 0..5000), ("-0:", 0..0)];
        let from_start = [("990:1k", 990..2014), ("4k:", 4096..5000), ("7:0", 0..0)];
        for (range, expected) in from_start.into_iter().chain(from_end) {
            for operand in ["a.bwc", "-"] {
                let run = folder.pipe(BWC, &format!("-d --range {range} {operand}"), &file);
                assert_eq!(stdout(run.stderr("")), text()[expected.clone()]);
            }
        }
        let run = folder.bwc("-d --range 4990:20 a.bwc").stderr(contains("only 10 bytes"));
        assert_eq!(stdout(run), text()[4990..]);
    }
    let folder = Folder::with(&[("a.bwc", &damaged(text_bwc()))]);
    assert_eq!(stdout(folder.bwc("-d --range 3000:2000 a.bwc")), text()[3000..]);
    assert_eq!(stdout(folder.bwc("--range=-10: a.bwc")), text()[4990..]);
}

#[test]
fn no_byte_of_a_damaged_block_is_written() {
    let run = Folder::with(&[]).pipe(BWC, "-d -T4", &damaged(text_bwc())).code(2);
    assert!(run.get_output().stdout == text()[..2000]);
}

#[test]
fn recovery_keeps_its_output_and_exits_2() {
    let mut headless = text_bwc();
    headless[0] = 0;
    let mut garbled = damaged(text_bwc());
    garbled[text_bwc().len() / 2 + 1] ^= 1;
    let folder = Folder::with(&[
        ("a.bwc", &garbled),
        ("b.bwc", &headless),
        ("c.bz2", &[damaged(text_bz2()), text_bz2()].concat()),
        ("d.bwc", &text_bwc()),
        ("e.bwc", &text()),
    ]);
    folder.bwc("-d --recover a.bwc").code(2).stderr(contains("original bytes 2000..3000"));
    assert!(folder.read("a") == [&text()[..2000], &text()[3000..]].concat());
    for (file, code) in [("b.bwc", 2), ("c.bz2", 2), ("d.bwc", 0)] {
        folder.bwc(&format!("-d --recover {file}")).code(code);
        assert!(folder.read(&file[..1]) == text(), "{file}");
    }
    folder.bwc("-d --recover e.bwc").code(2).stderr(contains("no intact block"));
    assert!(!folder.path("e").exists());

    let cut = &text_bwc()[..text_bwc().len() / 2];
    let run = folder
        .pipe(BWC, "-d --recover", cut)
        .code(2)
        .stderr(contains("length at original byte 2000"));
    assert!(run.get_output().stdout == text()[..2000]);
}

#[test]
fn a_listing_is_the_same_from_the_index_and_from_a_pipe() {
    let file = bwc::compress(b"123456789", &Options::new().block_size(5)).unwrap();
    let folder = Folder::with(&[("a.bwc", &file), ("b.bwc", &file)]);
    for (operand, name) in [("a.bwc", "a.bwc"), ("-", "standard input")] {
        let line = stdout(folder.pipe(BWC, &format!("-l --json {operand}"), &file));
        let expected = json!({
            "file": name, "format": "bwc", "original_bytes": 9, "compressed_bytes": 59,
            "ratio": 9.0 / 59.0, "bits_per_byte": 472.0 / 9.0, "frames": 1, "blocks": 2,
            "crc32c": "e3069283",
        });
        assert_eq!(serde_json::from_slice::<Value>(&line).unwrap(), expected);
    }
    let table = String::from_utf8(stdout(folder.bwc("-lv a.bwc b.bwc"))).unwrap();
    let rows: Vec<_> = table.lines().map(|row| Vec::from_iter(row.split_whitespace())).collect();
    assert_eq!(rows[1], ["59", "9", "0.153", "2", "a.bwc"]);
    assert_eq!(rows[3][..5], ["18", "4", "0.222", "#2", "stored"]);
    assert_eq!(rows[7], ["118", "18", "0.153", "-", "(total)"]);
    folder.pipe(BWC, "-l --json", &text_bz2()).stdout(contains(r#""original_bytes":5000"#));
    assert_fails(folder.pipe(BWC, "-l", &file[..58]), 2, "truncated");
}

#[test]
fn measuring_reports_each_stage_and_stays_out_of_the_data() {
    let folder = Folder::with(&[("a", &text())]);
    let line = stdout(folder.bwc("-mv --json --chain bwt.mtf.huff a"));
    let figures: Value = serde_json::from_slice(&line).unwrap();
    assert_eq!(figures["original_bytes"], 5000);
    assert_eq!(figures["compressed_bytes"], folder.read("a.bwc").len());
    assert_eq!(figures["stages"][1]["name"], "mtf");
    assert_eq!(figures["stages"][1]["output_bytes"], 5004);
    assert!(figures["stages"][0]["seconds"].as_f64().unwrap() > 0.0);

    let run = folder.bwc("-mdc a.bwc").stderr(contains("5000 bytes"));
    assert!(stdout(run) == text());
}
