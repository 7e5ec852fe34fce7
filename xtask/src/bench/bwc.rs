//! The `bwc` command: its levels beside the other compressors, and how it scales.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use lab::measure::{Family, Method, Pipeline, Results};

use super::Session;
use super::targets::Direction::{self, Decoding, Encoding};
use super::targets::{MIB, Target};

const FAST: &str = "bwc -1";
const DEFAULT: &str = "bwc";
const BEST: &str = "bwc -9";
const UNFILTERED: &str = "bwc --filters off";

const SPEEDS: [(Direction, &str, f64, &str); 6] = [
    (Encoding, FAST, 1.7, "lbzip2"),
    (Decoding, FAST, 2.0, "bsc -e0"),
    (Encoding, DEFAULT, 2.0, "bzip3"),
    (Decoding, DEFAULT, 4.0, "bzip3"),
    (Encoding, BEST, 1.0, "bsc-m03"),
    (Decoding, BEST, 1.0, "bsc-m03"),
];

const SILESIA_SIZES: [(&str, u64); 3] =
    [(FAST, 13_000_000), (DEFAULT, 10_950_000), (BEST, 10_400_000)];

/// Every level at one thread, on the corpora.
pub fn levels(session: &mut Session) -> Result<()> {
    session.heading("bwc, one thread");
    let programs = &mut session.programs;
    let [fast, default, best, unfiltered] =
        [FAST, DEFAULT, BEST, UNFILTERED].map(|name| programs.bwc(name, 1));
    let methods = [
        fast,
        programs.like_gzip("lbzip2", &["-n1"]),
        programs.bsc("bsc -e0"),
        default,
        programs.bsc("bsc -e1"),
        programs.like_gzip("bzip3", &["-j1"]),
        best,
        programs.bsc("bsc-m03"),
    ];
    let with = |method| [&methods[..], &[method]].concat();
    let (large, small) = (with(unfiltered), with(programs.like_gzip("bzip2 -9", &[])));

    let silesia = session.measure(&large, &session.corpus.silesia.clone())?;
    session.print("Silesia, each file alone", &silesia);
    session.targets.extend(SILESIA_SIZES.map(|(name, most)| {
        Target::size(format!("{name}: size of Silesia"), Some(most), silesia.total(name))
    }));
    let speed = |(way, ours, times, theirs)| Target::faster(&silesia, way, ours, times, theirs);
    session.targets.extend(SPEEDS.map(speed));

    let (calgary, canterbury) = (session.corpus.calgary.clone(), session.corpus.canterbury.clone());
    for (set, files, most) in [("Calgary", calgary, 740_000), ("Canterbury", canterbury, 430_000)] {
        let results = session.measure_once(&small, &files)?;
        session.print(&format!("{set}, each file alone"), &results);
        let under = |ours, theirs| Target::smaller(&results, set, ours, theirs);
        session.targets.extend([
            under(FAST, "bzip2 -9"),
            under(DEFAULT, "bzip3"),
            Target::size(format!("{BEST}: size of {set}"), Some(most), results.total(BEST)),
        ]);
    }
    Ok(())
}

/// Our levels beside every peer, on the `extra` files or else on Silesia. This makes the `plot`.
pub fn beside_all_peers(
    session: &mut Session,
    extra: &[PathBuf],
    plot: Option<&Path>,
) -> Result<()> {
    session.heading("All compressors, one thread");
    let programs = &mut session.programs;
    let mut methods =
        [FAST, "bwc -3", DEFAULT, "bwc -7", BEST].map(|name| programs.bwc(name, 1)).to_vec();
    let bwzip2 = programs.ours("bwzip2").map(|program| program.with(["-n1"]));
    methods.extend([
        bwzip2.map(|program| Method::like_gzip("bwzip2", Family::Compressor, &program, &[])),
        programs.like_gzip("bzip2", &[]),
        programs.like_gzip("lbzip2", &["-n1"]),
        programs.like_gzip("bzip3", &["-j1"]),
        programs.bsc("bsc -e1"),
        programs.bsc("bsc-m03"),
        programs.like_gzip("gzip -6", &[]),
        programs.like_gzip("zstd -3", &["--single-thread"]),
        programs.like_gzip("zstd -12", &["--single-thread"]),
        programs.like_gzip("xz -9", &["-T1"]),
    ]);
    let files = if extra.is_empty() { &session.corpus.silesia } else { extra }.to_vec();
    let results = session.measure(&methods, &files)?;
    let title = format!("{} files, each alone, one thread", files.len());
    session.print(&title, &results);
    session.targets.extend(
        [(Encoding, 1.3), (Decoding, 1.0)]
            .map(|(way, times)| Target::faster(&results, way, FAST, times, "bwzip2")),
    );
    if let Some(path) = plot {
        let entries = results.totals().filter_map(|(method, total)| Some((method, total?)));
        fs::write(path, lab::plot::size_against_speed(&title, &Vec::from_iter(entries)))?;
    }
    Ok(())
}

/// Blocks of 64 MiB against the default ones, on 40 MB of `text`.
pub fn large_blocks(session: &mut Session, text: Option<&Path>) -> Result<()> {
    const LARGE: &str = "bwc -b64M";
    let methods = [DEFAULT, LARGE].map(|name| session.programs.bwc(name, 1));
    let results = session.measure(&methods, &[session.corpus.text(text, 40_000_000)?])?;
    session.print("Text", &results);
    session.targets.push(Target::faster(&results, Encoding, LARGE, 0.85, DEFAULT));
    Ok(())
}

/// Threads and memory on `large` and `long` bytes, and speed on input that is not text.
pub fn scaling(session: &mut Session, large: u64, long: u64) -> Result<()> {
    session.heading("bwc, threads and memory");
    two_threads(session, "bwc -b4M", large, &Direction::BOTH)?;
    two_threads(session, FAST, 32_000_000, &[Encoding])?;

    // One whole block shows the slowest level's memory.
    piped_memory(session, large.min(BLOCK + MIB), &[(BEST, 1)])?;
    let short = piped_memory(session, large, &[(FAST, 1), (DEFAULT, 1), (DEFAULT, 2)])?;
    let long = piped_memory(session, long, &[(DEFAULT, 2)])?;
    let name = piped_name(DEFAULT, 2);
    session.targets.extend(Direction::BOTH.map(|way| {
        let peaks = way.peak(long.total(&name)).zip(way.peak(short.total(&name)));
        let what = format!("{name}: {way} memory on the longest input against the one before");
        Target::at_most(what, 1.1, peaks.map(|(long, short)| long as f64 / short as f64))
    }));

    let default = session.programs.bwc(DEFAULT, 1);
    session.race_against_text(
        default,
        &[("zero", |length| vec![0; length]), ("random", |length| testkit::random(length, 1))],
    )
}

/// Races `command` on two threads against one, on `length` bytes of Silesia.
fn two_threads(
    session: &mut Session,
    command: &str,
    length: u64,
    ways: &[Direction],
) -> Result<()> {
    let [one, two] = [1, 2].map(|threads| format!("{command} -T{threads}"));
    let methods = [session.programs.bwc(&one, 1), session.programs.bwc(&two, 2)];
    let results = session.measure(&methods, &[session.corpus.joined(length)?])?;
    session.print("Silesia, joined", &results);
    session.targets.extend(ways.iter().map(|&way| Target::faster(&results, way, &two, 1.7, &one)));
    Ok(())
}

/// The block size at which memory is measured.
const BLOCK: u64 = 16 * MIB;

fn piped_name(level: &str, threads: u64) -> String {
    format!("{level} -b{}M -T{threads}", BLOCK / MIB)
}

fn piped_memory(session: &mut Session, length: u64, levels: &[(&str, u64)]) -> Result<Results> {
    let mut piped = |&(level, threads): &(&str, u64)| {
        let cat = session.programs.peer("cat")?;
        let method = session.programs.bwc(&piped_name(level, threads), threads)?;
        let after_cat = |pipeline: Pipeline| Pipeline([vec![cat.clone()], pipeline.0].concat());
        let (encode, decode) = (after_cat(method.encode), after_cat(method.decode?));
        Some(Method::new(method.name, method.family, encode, decode))
    };
    let methods: Vec<_> = levels.iter().map(&mut piped).collect();
    // Even text is never cut into shorter blocks, so it takes the most memory.
    let results =
        session.measure_once(&methods, &[session.corpus.repeated_text(BLOCK, length)?])?;
    session.print("Made text, piped", &results);
    for &(level, threads) in levels {
        let name = piped_name(level, threads);
        let peaks = Direction::BOTH.map(|way| way.peak(results.total(&name)));
        let what = format!("{name}: memory on {} MB, either way", length / 1_000_000);
        let most = 7 * BLOCK * threads + 32 * MIB;
        session.targets.push(Target::memory(what, most, peaks.into_iter().max().flatten()));
    }
    Ok(results)
}
