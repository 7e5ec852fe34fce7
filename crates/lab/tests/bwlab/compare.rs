//! `bwlab compare`. Sizes are checked against the golden files; speeds only have to be there.

use std::fs;

use serde_json::Value;
use tempfile::TempDir;
use testkit::testdata;

use crate::{bwlab, printed};

/// A folder with `abra.txt`, and `prose.txt` and an empty file in a folder below.
fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    let below = folder.path().join("more");
    fs::create_dir(&below).unwrap();
    fs::copy(testdata("reference/abra.txt"), folder.path().join("abra.txt")).unwrap();
    fs::copy(testdata("reference/prose.txt"), below.join("prose.txt")).unwrap();
    fs::write(below.join("empty"), "").unwrap();
    folder
}

/// With no peers on `PATH` but those put into the folder's `bin`.
#[track_caller]
fn compare(folder: &TempDir, arguments: &[&str], code: i32) -> String {
    let mut command = bwlab(&["compare"]);
    printed(
        command.args(arguments).current_dir(folder).env("PATH", folder.path().join("bin")),
        code,
    )
}

#[test]
fn every_format_has_each_file_and_the_total() {
    let folder = folder();
    let run = |format| {
        let text =
            compare(&folder, &["-mhuff", "-mlzw", "abra.txt", "more", "--format", format], 0);
        text.replace("more\\\\", "more/").replace("more\\", "more/")
    };
    // The last two figures of a row are speeds.
    let without_speeds = |text: String, split: fn(&str) -> Vec<&str>| {
        let row = |line: &str| match split(line) {
            cells if line.contains("huff") || line.contains("lzw") => {
                cells[..cells.len() - 2].join(" ")
            }
            _ => line.to_owned(),
        };
        Vec::from_iter(text.lines().map(row)).join("\n")
    };
    let table = without_speeds(run("table"), |line| line.split_whitespace().collect());
    let markdown = without_speeds(run("markdown"), |line| line.split(" | ").collect());
    let csv = without_speeds(run("csv"), |line| line.trim_end_matches(',').split(',').collect());
    insta::assert_snapshot!([table, markdown, csv].join("\n\n"));

    let json: Value = serde_json::from_str(&run("json")).unwrap();
    let golden = |name| fs::metadata(testdata(name)).unwrap().len();
    let expected = golden("reference/abra.txt.huff") + golden("reference/prose.txt.huff");
    assert_eq!(json["total"][0]["compressed_bytes"], expected);
    assert_eq!(json["files"][0]["bits_per_byte"], 10.0);
    assert!(json["total"][1]["decode_mb_per_s"].as_f64().unwrap() > 0.0);
}

#[test]
fn the_default_covers_the_papers_and_names_absent_peers() {
    let folder = folder();
    let text = compare(&folder, &["more/prose.txt", "--plot", "plot.svg"], 0);
    assert!(text.ends_with("left out: gzip, bzip2, xz, zstd, bzip3\n"), "{text}");
    let plot = fs::read_to_string(folder.path().join("plot.svg")).unwrap();
    for method in
        ["arith", "huff", "words:top=all", "words:top=100", "lzw", "acb", "bwt.mtf.huff", "bwc-9"]
    {
        assert!(text.contains(&format!("\n{method} ")), "{method}");
        assert_eq!(plot.matches(&format!(">{method}</text>")).count(), 2, "{method}");
    }
}

#[test]
fn wrong_arguments_are_named_before_any_work() {
    let folder = folder();
    for (arguments, cause) in [
        (&["nothing"][..], "bwlab: nothing: "),
        (&["-mxz", "."], "xz is not on PATH"),
        (&["-mxz-10", "."], "xz's levels are 0 to 9"),
        (&["-mbwc-0", "."], "level 0 is not from 1 to 9"),
        (&["-mhuff", ".", "--plot", "nowhere/plot.svg"], "cannot create nowhere/plot.svg"),
    ] {
        let text = compare(&folder, arguments, 1);
        assert!(text.contains(cause) && text.lines().count() == 1, "{text}");
    }
}

#[cfg(unix)]
#[test]
fn a_broken_round_trip_fails_but_spoils_no_other_row() {
    let folder = folder();
    fs::create_dir(folder.path().join("bin")).unwrap();
    std::os::unix::fs::symlink("/bin/echo", folder.path().join("bin/gzip")).unwrap();
    let text = compare(&folder, &["-mgzip", "-mhuff", "abra.txt"], 2);
    assert!(text.contains("gzip    failed\nhuff        15"), "{text}");
    assert!(
        text.ends_with("gzip on abra.txt: decoding failed: the round trip differs at byte 0\n")
    );
}

#[cfg(unix)]
#[test]
fn file_names_stay_text() {
    let (folder, name) = (folder(), "=<b>|\x1b[2J");
    fs::write(folder.path().join(name), "text").unwrap();
    let run =
        |format| compare(&folder, &["-mhuff", name, "--plot=plot.svg", "--format", format], 0);
    assert!(run("table").starts_with("=<b>|\\u{1b}[2J, 4 bytes"));
    assert!(run("markdown").starts_with("### =\\<b\\>\\|\\\\u{1b}\\[2J, 4 bytes"));
    assert!(run("csv").contains("\n'=<b>|\\u{1b}[2J,huff"));
    assert_eq!(serde_json::from_str::<Value>(&run("json")).unwrap()["files"][0]["file"], name);
    let plot = fs::read_to_string(folder.path().join("plot.svg")).unwrap();
    assert!(plot.contains("<title>=&lt;b&gt;|\\u{1b}[2J, 4 bytes</title>"));
}
