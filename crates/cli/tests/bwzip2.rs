//! The same command lines through `bwzip2` and bzip2 1.0.8 give the same exit codes and files.
//!
//! The snapshot is the transcript that both must produce, so it guards ours where bzip2 is missing.
#![cfg(unix)]

mod folder;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, UNIX_EPOCH};

use folder::{BWZIP2, Folder, damaged};

static TEXT: LazyLock<Vec<u8>> = LazyLock::new(folder::text);
static STREAM: LazyLock<Vec<u8>> = LazyLock::new(folder::text_bz2);

/// `NAME=value` sets a variable, with commas for spaces, and `<file` is piped in.
const LINES: &str = "
    bzip2 plain | bzip2 -k plain | bzip2 -c plain | bzip2 plain empty | bzip2 -c plain empty
    bzip2 <plain | bzip2 - <plain | bzip2 - plain | bzip2 -c <empty | bzip2 plain -k1
    bzip2 -1 -5 plain | bzip2 -37 plain | bzip2 --fast -9 plain | bzip2 --fast --best plain
    bzip2 --best --fast plain | bzip2 -s plain | bzip2 -s1 plain | bzip2 --small --keep plain
    bzip2 --repetitive-fast --repetitive-best --exponential plain | bzip2 -vvq plain
    bzip2 --verbose --quiet --force --stdout plain | bzip2 -kk --keep --keep plain
    bzip2 -x plain | bzip2 -0 plain | bzip2 --nonsense plain | bzip2 --kee plain
    bzip2 -dash | bzip2 -- -dash | bzip2 -- - | bzip2 -- plain -k
    bzip2 missing plain | bzip2 folder plain | bzip2 -c folder | bzip2 -f folder | bzip2 -d folder
    bzip2 good.bz2 | bzip2 -q good.bz2 | bzip2 -cf a.tbz | bzip2 .bz2 | bzip2 packed
    bzip2 taken | bzip2 -f taken | bzip2 -d taken.bz2 | bzip2 -df taken.bz2 | bzip2 -dkf taken.bz2
    bzip2 soft | bzip2 -k soft | bzip2 -f soft | bzip2 -c soft | bzip2 dangling | bzip2 -f dangling
    bzip2 hard | bzip2 -k hard | bzip2 -f hard | bzip2 -c hard
    bzip2 -d soft.bz2 | bzip2 -df soft.bz2 | bzip2 -t soft.bz2
    bzip2 -d good.bz2 | bzip2 -dk good.bz2 | bzip2 -dc good.bz2 good.bz2 | bzip2 -d <good.bz2
    bzip2 -d a.tbz b.tbz2 c.bz packed | bzip2 -d .bz2 | bzip2 -ds good.bz2 | bzip2 -d joined.bz2
    bzip2 -d littered.bz2 | bzip2 -t littered.bz2 | bzip2 -d <littered.bz2
    bzip2 -d bad.bz2 good.bz2 | bzip2 -d good.bz2 cut.bz2 c.bz | bzip2 -d missing good.bz2
    bzip2 -d fake.bz2 good.bz2 | bzip2 -dc fake.bz2 good.bz2 | bzip2 -d <plain | bzip2 -d plain
    bzip2 -d empty good.bz2 | bzip2 -d <empty | bzip2 -cdf empty | bzip2 -d stub | bzip2 -cdf stub
    bzip2 -cdf plain good.bz2 | bzip2 -df fake.bz2 | bzip2 -df plain | bzip2 -tf plain
    bzip2 -t good.bz2 | bzip2 -t bad.bz2 missing good.bz2 | bzip2 -t missing | bzip2 -t plain
    bzip2 -t <good.bz2 | bzip2 -t <cut.bz2 | bzip2 -t empty | bzip2 -t folder | bzip2 -tc good.bz2
    bzip2 -dz plain | bzip2 -zd good.bz2 | bzip2 -td good.bz2 | bzip2 -dt good.bz2 | bzip2 -tz plain
    bzip2 --test -d good.bz2 | bzip2 --compress -d plain | bzip2 --decompress good.bz2
    bunzip2 good.bz2 | bunzip2 <good.bz2 | bunzip2 -z plain | bunzip2 -t good.bz2
    bzcat good.bz2 joined.bz2 | bzcat <good.bz2 | bzcat -z plain | bzcat -f plain | bzcat plain
    bzcat -t good.bz2 | bzcat -t <good.bz2
    BZIP2=-k,-3 bzip2 plain | BZIP2=-3 BZIP=-4 bzip2 plain | BZIP=-4 bzip2 -2 plain
    BZIP2=--fast bzip2 -5 plain | BZIP2=-d bzip2 good.bz2 | BZIP2=empty bzip2 plain
    BZIP=-x bzip2 plain";

fn scene() -> Folder {
    let (plain, good) = (&*TEXT, &*STREAM);
    let (bad, joined, littered) =
        (damaged(good.clone()), good.repeat(2), [&good[..], b"litter"].concat());
    let mut files = vec![
        // First, so that its mode is 600: bzip2 forgets to copy the mode after trailing garbage.
        ("littered.bz2", &littered[..]),
        ("empty", b""),
        ("stub", b"BZ"),
        ("bad.bz2", &bad),
        ("cut.bz2", &good[..100]),
        ("joined.bz2", &joined),
    ];
    let texts = ["plain", "-dash", "taken", "twin", "fake.bz2", "folder/inner"];
    files.extend(texts.map(|name| (name, &plain[..])));
    let streams = ["good.bz2", "taken.bz2", "a.tbz", "b.tbz2", "c.bz", ".bz2", "packed"];
    files.extend(streams.map(|name| (name, &good[..])));
    let folder = Folder::with(&files);
    for (number, (name, _)) in (0..).zip(files) {
        let file = File::open(folder.path(name)).unwrap();
        file.set_permissions(Permissions::from_mode([0o600, 0o644, 0o751][number % 3])).unwrap();
        file.set_modified(UNIX_EPOCH + Duration::from_secs(1000 + number as u64)).unwrap();
    }
    fs::hard_link(folder.path("twin"), folder.path("hard")).unwrap();
    for (link, target) in [("soft", "plain"), ("soft.bz2", "good.bz2"), ("dangling", "missing")] {
        symlink(target, folder.path(link)).unwrap();
    }
    folder
}

/// Two encoders' bytes differ, so a stream is described by its level and content.
fn describe(bytes: &[u8]) -> String {
    let (options, mut content) = (bz2::DecodeOptions::new().ignore_garbage(true), Vec::new());
    match std::io::copy(&mut bz2::Decoder::with_options(bytes, &options), &mut content) {
        Ok(_) => format!("bz2 -{} of {}", bytes[3] as char, describe(&content)),
        Err(_) if bytes == TEXT.repeat(bytes.len() / TEXT.len()) => {
            format!("{} texts", bytes.len() / TEXT.len())
        }
        Err(_) => format!("{} other bytes", bytes.len()),
    }
}

/// Names with their attributes, and the content of regular files.
type Files = BTreeSet<(String, Option<Vec<u8>>)>;

fn files(folder: &Folder) -> Files {
    let state = |name: String| match fs::symlink_metadata(folder.path(&name)).unwrap() {
        found if found.is_file() => {
            let (mode, time) = (found.mode() & 0o7777, found.mtime());
            (format!("{name}, mode {mode:o}, time {time}"), Some(folder.read(&name)))
        }
        _ => (name, None),
    };
    folder.names().into_iter().map(state).collect()
}

fn outcome(program: &str, line: &str, before: &Files) -> String {
    let folder = scene();
    let (mut command, mut input) = (folder.command(program, ""), Vec::new());
    for word in line.split(' ') {
        if let Some((variable, value)) = word.split_once('=') {
            command.env(variable, value.replace(',', " "));
        } else if let Some(name) = word.strip_prefix('<') {
            input = folder.read(name);
        } else if ["bzip2", "bunzip2", "bzcat"].contains(&word) {
            command.arg0(word);
        } else {
            command.arg(word);
        }
    }
    let run = assert_cmd::Command::from(command).write_stdin(input).output().unwrap();
    let speaks =
        if run.stderr.is_empty() || run.status.success() { "" } else { ", with a message" };
    let mut outcome = format!("{line}: exit {}{speaks}\n", run.status.code().unwrap());
    if !run.stdout.is_empty() {
        writeln!(outcome, "  > {}", describe(&run.stdout)).unwrap();
    }
    let after = files(&folder);
    for (sign, these, those) in [('-', before, &after), ('+', &after, before)] {
        for (name, content) in these.difference(those) {
            let content = content.as_deref().map_or("a link".to_owned(), describe);
            writeln!(outcome, "  {sign} {name}: {content}").unwrap();
        }
    }
    outcome
}

fn transcript(program: &str) -> Vec<String> {
    let before = files(&scene());
    let lines = LINES.trim().split(['|', '\n']);
    lines.map(|line| outcome(program, line.trim(), &before)).collect()
}

#[test]
fn exit_codes_and_files_are_those_of_bzip2() {
    let ours = transcript(BWZIP2);
    let peer = Command::new("bzip2").arg("--help").stdin(Stdio::null()).output();
    if peer.is_ok_and(|help| String::from_utf8_lossy(&help.stderr).contains("1.0.8")) {
        let pairs = ours.iter().zip(transcript("bzip2"));
        let differences = pairs.filter(|(ours, theirs)| *ours != theirs);
        let report: String =
            differences.map(|(ours, theirs)| format!("{ours}{theirs}\n")).collect();
        assert!(report.is_empty(), "ours, then bzip2's:\n{report}");
    } else {
        folder::skip_outside_ci("bzip2 1.0.8 is not installed; only the snapshot is compared");
    }
    insta::assert_snapshot!("transcript", ours.concat());
}

#[test]
fn threads_are_spelt_as_in_lbzip2_and_pbzip2_and_change_nothing() {
    let (folder, long) = (Folder::with(&[]), testkit::text(250_000, 1));
    let expected = bz2::compress(&long, &bz2::Options::new().level(bz2::Level::FASTEST)).unwrap();
    for line in ["-1 -n 1", "-1n3", "--fast -p2", "-1 -n 1000000"] {
        assert!(folder::stdout(folder.pipe(BWZIP2, line, &long)) == expected, "{line}");
    }
}

#[test]
fn plain_text_in_a_pipe_passes_through_whole() {
    let folder = Folder::with(&[]);
    for plain in [&b"x"[..], b"BZh0", b"BZip", &testkit::text(300_000, 1)] {
        assert!(folder::stdout(folder.pipe(BWZIP2, "-cdf", plain)) == plain);
    }
}
