//! `bwc --repair` and `bwc --parity`.

mod folder;

use bwc::Options;
use folder::{BWC, Folder, assert_fails, damaged, stdout, text, text_bwc, text_bz2};
use predicates::str::contains;
use serde_json::{Value, json};

fn zeroed(mut file: Vec<u8>, range: std::ops::Range<usize>) -> Vec<u8> {
    file[range].fill(0);
    file
}

#[test]
fn a_wrong_byte_is_mended_into_another_file() {
    let (broken, at) = (damaged(text_bwc()), text_bwc().len() / 2);
    let folder = Folder::with(&[("a.bwc", &broken)]);
    folder.bwc("--repair -o b a.bwc").success().stderr(contains(format!("mended byte {at} ")));
    assert!(folder.read("b") == text_bwc() && folder.read("a.bwc") == broken);
    assert!(stdout(folder.pipe(BWC, "--repair -qc", &broken).stderr("")) == text_bwc());
    folder.bwc("--repair -o c b").success().stderr(contains("nothing was damaged"));

    let report = stdout(folder.bwc("--repair --json -fo b a.bwc"));
    let mended = json!([{"start": at, "end": at + 1, "part": "block", "method": "checksum"}]);
    let expected = json!({"file": "a.bwc", "compressed_bytes": broken.len(), "mended": mended});
    assert_eq!(serde_json::from_slice::<Value>(&report).unwrap(), expected);
}

#[test]
fn copies_are_merged_and_never_touched() {
    let (a, b) = (zeroed(text_bwc(), 0..300), zeroed(text_bwc(), 300..900));
    let folder = Folder::with(&[("a", &a), ("b", &b)]);
    assert_fails(folder.bwc("--repair -fo b a b"), 1, "never touched");
    assert_fails(folder.bwc("--repair -o c a missing"), 1, "missing: ");
    assert_fails(folder.bwc("--repair a b"), 1, "-o");
    folder.bwc("--repair -o c a b").success().stderr(contains("from the other copies"));
    assert!([folder.read("a"), folder.read("b"), folder.read("c")] == [a, b, text_bwc()]);
}

#[test]
fn a_refusal_leaves_no_output_and_points_to_recovery() {
    let files =
        [("a", &zeroed(text_bwc(), 700..800)[..]), ("b", &text_bz2()), ("c", b""), ("old", b"old")];
    let folder = Folder::with(&files);
    for name in ["a", "b", "c"] {
        assert_fails(folder.bwc(&format!("--repair -o out {name}")), 2, "--recover");
        assert_fails(folder.bwc(&format!("--repair -fo old {name}")), 2, "--recover");
    }
    assert!(folder.names() == ["a", "b", "c", "old"] && folder.read("old") == b"old");
}

#[test]
fn parity_is_listed_tested_and_advised() {
    let folder = Folder::with(&[("a", &testkit::random(200_000, 1))]);
    folder.bwc("--parity 10% a").success();
    folder.bwc("-l a.bwc").success().stdout(contains("parity"));
    let listed: Value = serde_json::from_slice(&stdout(folder.bwc("-l --json a.bwc"))).unwrap();
    assert!(listed["parity_bytes"].as_u64().unwrap() > 20_000);

    let file = folder.read("a.bwc");
    let (size, lost) = (file.len(), |range| zeroed(file.clone(), range));
    let cut = file[..size - 9000].to_vec();
    for broken in
        [lost(0..8192), lost(4..5), lost(9000..12_000), lost(size - 14_000..size - 8192), cut]
    {
        let folder = Folder::with(&[("a.bwc", &broken)]);
        for mode in ["-t", "-d"] {
            assert_fails(folder.bwc(&format!("{mode} a.bwc")), 2, "--repair -o OUT can mend it");
        }
        assert!(stdout(folder.bwc("--repair -c a.bwc")) == file);
    }
}

#[test]
fn repair_is_suggested_only_where_it_succeeds() {
    let guarded = bwc::compress(&testkit::random(200_000, 1), &Options::new().parity(5)).unwrap();
    let cut = text_bwc()[..700].to_vec();
    for hopeless in [zeroed(text_bwc(), 700..800), zeroed(guarded, 9000..99_000), cut] {
        let folder = Folder::with(&[("my file", &hopeless)]);
        let run = folder.command(BWC, "-t").arg("my file").output();
        let message = String::from_utf8(run.unwrap().stderr).unwrap();
        assert!(
            message.contains("bwc -dc --recover 'my file'") && !message.contains("--repair"),
            "{message}"
        );
    }
    assert_fails(Folder::with(&[("a", &damaged(text_bwc()))]).bwc("-t a"), 2, "--repair");
}

#[test]
fn archives_get_their_parity_in_place() {
    let guarded = bwc::compress(&text(), &Options::new().block_size(1000).parity(5)).unwrap();
    let broken = damaged(text_bwc());
    let folder = Folder::with(&[("d/a.bwc", &text_bwc()), ("d/e/b.bwc", &broken), ("d/c", b"c")]);
    assert_fails(folder.bwc("-r --rm --parity 5 d"), 2, "b.bwc");
    assert!(folder.read("d/a.bwc") == guarded && folder.read("d/e/b.bwc") == broken);
    assert!(bwc::has_parity(&folder.read("d/c.bwc")[..]).unwrap());
    let sizes = format!("{} bytes before, {} with the new", guarded.len(), text_bwc().len());
    folder.bwc("-v --add-parity 0 d/a.bwc").success().stderr(contains(sizes));
    assert!(folder.read("d/a.bwc") == text_bwc());
}

#[test]
fn parity_is_added_to_an_archive() {
    let guarded = bwc::compress(&text(), &Options::new().block_size(1000).parity(5)).unwrap();
    let folder = Folder::with(&[("a.bwc", &text_bwc()), ("b.bwc", &damaged(text_bwc()))]);
    assert!(stdout(folder.bwc("--parity 5 -c a.bwc")) == guarded);
    assert!(stdout(folder.pipe(BWC, "--add-parity 5", &text_bwc())) == guarded);
    assert!(stdout(folder.pipe(BWC, "--add-parity 0", &guarded)) == text_bwc());
    // A pipe's content is compressed, whatever it is.
    let twice = stdout(folder.pipe(BWC, "--parity 5", &text_bwc()));
    assert!(stdout(folder.pipe(BWC, "-d", &twice)) == text_bwc());

    assert_fails(folder.bwc("--parity 5 -o c b.bwc"), 2, "--repair");
    for line in ["--parity 101", "--parity 2.5", "--parity 5 --format bz2"] {
        assert_fails(folder.pipe(BWC, line, b"x"), 1, "--parity");
    }
    assert_eq!(folder.names(), ["a.bwc", "b.bwc"]);
}
