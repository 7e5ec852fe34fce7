//! The flags that other tools' scripts pass, and input that is odd but in order.

mod folder;

use folder::{BWC, BWZIP2, Folder, assert_fails, stdout, text, text_bwc, text_bz2};
use predicates::str::contains;

#[test]
fn bwzip2_takes_the_flags_of_pbzip2_and_lbzip2() {
    let folder = Folder::with(&[("a", &text())]);
    for line in [
        "-m500 -c",
        "-m1 -c",
        "-b9 -c",
        "-b15qkc",
        "-p2m50c",
        "-p 2 -lc",
        "-rc",
        "-uc",
        "-Sc",
        "-S512 -c",
        "-cS64q",
        "--loadavg --read --sequential --ignore-trailing-garbage=1 -c",
        "--verify -c",
    ] {
        assert!(stdout(folder.pipe(BWZIP2, &format!("{line} a"), b"")) == text_bz2(), "{line}");
    }
    assert!(stdout(folder.pipe(BWZIP2, "-1 -b9", &text())).starts_with(b"BZh1"));
    assert!(stdout(folder.pipe(BWZIP2, "-d -m500", &text_bz2())) == text());
    for line in ["-b0", "-m", "-mx", "--ignore-trailing-garbage=2"] {
        assert_fails(folder.pipe(BWZIP2, line, b""), 1, "Usage");
    }
    let littered = [text_bz2(), b"litter".to_vec()].concat();
    assert_fails(folder.pipe(BWZIP2, "-t --ignore-trailing-garbage=0", &littered), 2, "forbidden");
}

#[test]
fn a_level_has_one_digit() {
    let folder = Folder::with(&[("-11", b"a")]);
    for line in ["-11", "-19", "-10", "-k22", "-12c", "-c -91T2"] {
        assert_fails(folder.bwc(line), 1, "there is no level");
    }
    for line in ["-1T12", "-b100", "-o12", "-- -11"] {
        folder.bwc(line).success();
    }
    assert!(
        stdout(folder.pipe(BWZIP2, "-19", b"").stderr(contains("no level 19")))
            .starts_with(b"BZh9")
    );
    folder.pipe(BWZIP2, "-n12 -b15k -S64", b"").success().stderr("");
}

#[test]
fn usage_errors_give_only_advice_that_helps() {
    let message = |folder: &Folder, line| {
        String::from_utf8(folder.bwc(line).code(1).get_output().stderr.clone()).unwrap()
    };
    let (plain, odd) = (Folder::with(&[("a", b"a")]), Folder::with(&[("-x", b""), ("1G", b"")]));
    assert!(!message(&plain, "-x").contains("-- -x") && message(&odd, "-x").contains("-- -x"));
    assert!(message(&plain, "--lng").contains("'--long'"));
    assert!(message(&plain, "--chain bwtt").contains("did you mean \"bwt\"? Usage"));
    assert!(message(&plain, "a --long 1G").contains("--long=1G") && plain.names() == ["a"]);
    odd.bwc("--long 1G").success();
    assert_eq!(odd.names(), ["-x", "1G", "1G.bwc"]);
}

#[test]
fn bwccat_decompresses_to_standard_output() {
    const BWCCAT: &str = env!("CARGO_BIN_EXE_bwccat");
    let folder = Folder::with(&[("a.bwc", &text_bwc()), ("b.bz2", &text_bz2()), ("c", &text())]);
    assert!(stdout(folder.pipe(BWCCAT, "a.bwc - b.bz2", &text_bwc())) == text().repeat(3));
    assert!(stdout(folder.pipe(BWCCAT, "-f c a.bwc", b"")) == text().repeat(2));
    assert!(stdout(folder.pipe(BWCCAT, "--range -12: a.bwc", b"")) == text()[4988..]);
    assert_fails(folder.pipe(BWCCAT, "c", b""), 2, "bwccat: c: not a");
    assert_fails(folder.pipe(BWCCAT, "-x", b""), 1, "Usage: bwccat");
    folder.pipe(BWCCAT, "--generate man", b"").stdout(contains(".SH EXAMPLES\n.nf\nbwccat"));
    assert_eq!(folder.names(), ["a.bwc", "b.bz2", "c"]);
}

#[test]
fn long_finds_a_repeat_in_another_block() {
    let folder = Folder::with(&[("a", &testkit::random(100_000, 1).repeat(3))]);
    assert!(stdout(folder.bwc("-c -b64k a")).len() > 300_000);
    folder.bwc("--long a -b64k").success();
    assert!(folder.read("a.bwc").len() < 110_000);
    assert!(stdout(folder.bwc("--range 250000:9 a.bwc")) == folder.read("a")[250_000..][..9]);
}

#[test]
fn every_prefix_of_a_magic_number_passes_through() {
    let folder = Folder::with(&[]);
    for (magic, length) in (0..4).flat_map(|length| [(text_bz2(), length), (text_bwc(), length)]) {
        assert_eq!(stdout(folder.pipe(BWC, "-cdf", &magic[..length]).stderr("")), magic[..length]);
    }
    // As bzip2 does.
    for cut in [&b""[..], b"BZ", &text_bz2()[..100]] {
        folder.pipe(BWZIP2, "-cdfq", cut).code(2).stderr("");
    }
}

#[test]
fn zeros_after_a_frame_are_accepted_in_every_mode() {
    let padded = [text_bwc(), vec![0; 9000]].concat();
    let folder = Folder::with(&[("a.bwc", &padded), ("b.bwc", &[&padded[..], b"x"].concat())]);
    for mode in ["-t", "-dc", "-l", "-lv", "--range 10:10", "-t --recover"] {
        folder.bwc(&format!("{mode} a.bwc")).success().stderr("");
        folder.pipe(BWC, mode, &padded).success().stderr("");
    }
    assert_fails(folder.bwc("-t b.bwc"), 2, "b.bwc");
    folder.bwc("-d --rm a.bwc").success().stderr("");
    assert!(folder.names() == ["a", "b.bwc"] && folder.read("a") == text());
}

#[test]
fn an_input_with_unread_streams_is_kept() {
    for gap in [512, 600_000] {
        let file = [text_bz2(), vec![0; gap], text_bz2()].concat();
        let folder = Folder::with(&[
            ("a.bz2", &file),
            ("b.bz2", &file),
            ("c.bz2", &file[..file.len() - text_bz2().len()]),
        ]);
        assert_fails(folder.pipe(BWZIP2, "-dq a.bz2 c.bz2", b""), 0, "a.bz2: kept, since");
        assert_fails(folder.bwc("-dq --rm b.bz2"), 2, "--recover");
        assert_eq!(folder.names(), ["a", "a.bz2", "b.bz2", "c"]);
        assert!(folder.read("a") == text());
        assert!(folder.bwc("-dc --recover a.bz2").get_output().stdout == text().repeat(2));
    }
}

#[test]
fn so_is_one_that_goes_on_in_another_format() {
    for (gap, other, cause) in
        [(0, &text_bwc()[..], "holds bwc data"), (9 << 20, b"\x1f\x8b\x08", "holds gzip data")]
    {
        let folder = Folder::with(&[("a.bz2", &[&text_bz2(), &vec![0; gap], other].concat())]);
        assert_fails(folder.pipe(BWZIP2, "-dq -n4 a.bz2", b""), 0, cause);
        assert!(folder.names() == ["a", "a.bz2"] && folder.read("a") == text());
    }
}
