//! `bwcgrep` on a searchable archive, beside the other ways of searching the same text.
//!
//! Each file is searched whole and cut to a tenth, which shows how the time grows with the data.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use lab::table::Column::{Left, Right};
use lab::table::{Table, grouped, three_figures};
use memchr::memmem;

use super::Session;
use super::targets::{Direction, Target};
use crate::workspace;

const SEARCHABLE: &str = "bwc --searchable";

/// The length of the strings that are looked for, which is that of a short id.
const STRING: usize = 16;

/// Commands that are joined by pipes. A word in capitals stands for the string, or for a file.
const WAYS: [&[&str]; 5] = [
    &["bwcgrep -aF -e STRING SEARCHABLE"],
    &["zstd -dc TEXT.zst", "rg -aF -e STRING"],
    &["bwc -dc DEFAULT", "rg -aF -e STRING"],
    &["ugrep -z -aF -e STRING TEXT.zst"],
    &["rg -aF -e STRING PLAIN"],
];

const NAMES: [&str; WAYS.len()] =
    ["bwcgrep", "zstd -dc, rg", "bwc -dc, rg", "ugrep -z", "rg, plain"];

pub fn run(session: &mut Session, files: &[PathBuf]) -> Result<()> {
    session.heading("Searching");
    let dickens = [session.corpus.dickens.clone()];
    let files = if files.is_empty() { &dickens } else { files };
    for file in files {
        let name = file.file_name().unwrap_or_default().display().to_string();
        costs(session, file, &name)?;
        let text = workspace::read(file)?;
        let strings = strings(&text[..text.len() / 10])
            .with_context(|| format!("{name} has too few lines of text to search"))?;
        times(session, &text[..text.len() / 10], &strings)?;
        let [absent, rare, common] = times(session, &text, &strings)?;
        for (what, times, peer, least) in [
            ("an absent string, against zstd", absent, 1, 20.0),
            ("a rare string, against zstd", rare, 1, 4.0),
            ("a common string, against bwc -dc", common, 2, 1.0),
        ] {
            let ratio =
                times[peer].zip(times[0]).map(|(theirs, ours)| theirs.div_duration_f64(ours));
            session.targets.push(Target::at_least(format!("{name}: {what}"), least, ratio));
        }
    }
    Ok(())
}

/// Size and speed against the default level and the peers, on all cores.
fn costs(session: &mut Session, file: &Path, name: &str) -> Result<()> {
    let programs = &mut session.programs;
    let methods = [
        programs.bwc(SEARCHABLE, 0),
        programs.bwc("bwc", 0),
        programs.like_gzip("xz -6", &["-T1"]),
        programs.like_gzip("zstd -3", &[]),
    ];
    let results = session.measure(&methods, &[file.to_owned()])?;
    session.print(name, &results);
    let ours = results.total(SEARCHABLE);
    for (peer, most) in [("xz -6", 1.1), ("zstd -3", 0.85)] {
        let sizes = ours.zip(results.total(peer));
        let ratio = sizes.map(|(ours, theirs)| ours.encoded as f64 / theirs.encoded as f64);
        session.targets.push(Target::at_most(format!("{name}: size over {peer}"), most, ratio));
    }
    session.targets.extend(Direction::BOTH.map(|way| {
        let what = format!("{name}: {way} speed against the default level");
        Target::at_least(what, 1.0, way.speed_ratio(ours, results.total("bwc")))
    }));
    Ok(())
}

/// An absent string, a rare one and a common one. The absent one differs from the rare one in its
/// middle, so that an index cannot rule it out at once.
fn strings(text: &[u8]) -> Option<[String; 3]> {
    let is_word = |string: &&[u8]| string.iter().all(u8::is_ascii_graphic);
    let count = |string: &[u8]| memmem::find_iter(text, string).take(1000).count();
    let tries = || (1..500).map(|part| &text[text.len() / 500 * part..]);
    let words = |length| tries().filter_map(move |rest| rest.windows(length).find(is_word));
    let rare = words(STRING).min_by_key(|string| count(string))?;
    let common = words(3).max_by_key(|string| count(string))?;
    let mut absent = rare.to_vec();
    absent.splice(STRING / 2..STRING / 2, *b"qzj");
    Some([&absent, rare, common].map(|string| String::from_utf8_lossy(string).into_owned()))
}

/// For each string, the best time of each way whose programs are installed.
fn times(
    session: &mut Session,
    text: &[u8],
    strings: &[String; 3],
) -> Result<[[Option<Duration>; WAYS.len()]; 3]> {
    let scratch = tempfile::tempdir()?;
    fs::write(scratch.path().join("PLAIN"), text)?;
    for line in ["bwc --searchable -o SEARCHABLE", "bwc -o DEFAULT", "zstd -q -3 -o TEXT.zst"] {
        timed(session, &[&format!("{line} PLAIN")], "", scratch.path())?;
    }
    let mut table =
        Table::new([Left("String"), Right("Lines")].into_iter().chain(NAMES.map(Right)));
    let mut best = [[None; WAYS.len()]; 3];
    for (string, best) in strings.iter().zip(&mut best) {
        let mut counts = Vec::new();
        for (way, place) in
            WAYS.iter().zip(0..).cycle().take(WAYS.len() * session.plan.runs as usize)
        {
            let Some(time) = timed(session, way, string, scratch.path())? else { continue };
            best[place] = Some(time.min(best[place].unwrap_or(time)));
            let output = workspace::read(&scratch.path().join("output"))?;
            counts.push(memchr::memchr_iter(b'\n', &output).count() as u64);
        }
        counts.dedup();
        ensure!(counts.len() == 1, "the searches for {string} found {counts:?} lines");
        let cells = best.map(|time| time.map(|time| three_figures(1e3 * time.as_secs_f64())));
        let start = [string.clone(), grouped(counts[0])];
        table.push(start.into_iter().chain(cells.map(Option::unwrap_or_default)));
    }
    println!("Milliseconds on {} bytes:\n\n{}", grouped(text.len() as u64), table.to_markdown());
    Ok(best)
}

fn program(line: &str) -> &str {
    line.split(' ').next().unwrap_or_default()
}

/// Runs a pipeline into the file `output` of `folder`. `None` if one of its programs is missing.
fn timed(
    session: &mut Session,
    lines: &[&str],
    string: &str,
    folder: &Path,
) -> Result<Option<Duration>> {
    let paths = lines.iter().map(|line| match program(line) {
        ours if ours.starts_with("bwc") => session.programs.path_of_ours(ours),
        peer => session.programs.path_of_peer(peer),
    });
    let Some(paths) = paths.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let mut outputs = Vec::from_iter(lines[1..].iter().map(|_| Stdio::piped()));
    outputs.push(File::create(folder.join("output"))?.into());
    let (start, mut input, mut children) = (Instant::now(), Stdio::null(), Vec::new());
    for ((line, path), output) in lines.iter().zip(paths).zip(outputs) {
        let words =
            line.split(' ').skip(1).map(|word| if word == "STRING" { string } else { word });
        let mut child = Command::new(path)
            .args(words)
            .current_dir(folder)
            .stdin(input)
            .stdout(output)
            .spawn()?;
        input = child.stdout.take().map_or_else(Stdio::null, Stdio::from);
        children.push(child);
    }
    for (mut child, line) in children.into_iter().zip(lines) {
        // A search that finds nothing exits 1.
        let is_search = line.contains("STRING");
        ensure!(
            child.wait()?.code().is_some_and(|code| code <= i32::from(is_search)),
            "{line} failed"
        );
    }
    Ok(Some(start.elapsed()))
}
