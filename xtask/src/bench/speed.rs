//! The default level's speed: against bsc, on two threads, and on each width
//! of vectors.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use lab::measure::{Family, Method};

use super::Session;
use super::targets::Direction::{self, Decoding, Encoding};
use super::targets::{MIB, Target};

const DEFAULT: &str = "bwc";
/// The default level by its number: the same work, as a method that takes its own turns.
const AGAIN: &str = "bwc -5";
const BSC: &str = "bsc -e1";
const TWO_THREADS: &str = "bwc -T2";

const DEFAULT_BLOCK: u64 = 16 * MIB;

const SPEEDS: [(Direction, f64, &str); 2] = [(Encoding, 2.9, BSC), (Decoding, 5.0, BSC)];

/// Races on Silesia and on the `extra` files.
pub fn run(session: &mut Session, extra: &[PathBuf]) -> Result<()> {
    session.heading("bwc, speed");
    let programs = &mut session.programs;
    let methods = [
        programs.bwc(DEFAULT, 1),
        programs.bsc(BSC),
        programs.bwc(TWO_THREADS, 2),
        programs.bwc(AGAIN, 1),
    ];
    let silesia = session.corpus.silesia.clone();
    for (set, files) in [("Silesia", &silesia[..]), ("the extra files", extra)] {
        if !files.is_empty() {
            race(session, &methods, set, files)?;
        }
    }
    Ok(())
}

fn race(
    session: &mut Session,
    methods: &[Option<Method>],
    set: &str,
    files: &[PathBuf],
) -> Result<()> {
    let mut results = session.measure(methods, files)?;
    session.print(&format!("Each of {set} alone"), &results);
    let noise =
        Direction::BOTH.map(|way| way.speed_ratio(results.total(DEFAULT), results.total(AGAIN)));
    if let [Some(encoding), Some(decoding)] = noise {
        println!("The noise, as one build against itself: {encoding:.2} and {decoding:.2}.\n");
    }
    session.targets.extend(
        SPEEDS.map(|(way, times, theirs)| {
            Target::faster(&results, way, DEFAULT, times, theirs).on(set)
        }),
    );

    let is_one_block = |file: &Path| fs::metadata(file).is_ok_and(|it| it.len() <= DEFAULT_BLOCK);
    let by_file = results.files.into_iter().zip(results.outcomes);
    (results.files, results.outcomes) = by_file.filter(|(file, _)| is_one_block(file)).unzip();
    session.targets.extend([(Encoding, 1.6), (Decoding, 1.65)].map(|(way, times)| {
        let target = Target::faster(&results, way, TWO_THREADS, times, DEFAULT);
        target.on(&format!("those of {set} that are one block"))
    }));
    Ok(())
}

/// The 256-bit, the 128-bit and the portable kernels, on Silesia.
pub fn vectors(session: &mut Session) -> Result<()> {
    const AVX2: &str = "BWC_VECTORS=256";
    const NARROW: &str = "BWC_VECTORS=128";
    const PORTABLE: &str = "BWC_PORTABLE=1";
    session.heading("Narrower vectors, one thread");
    let programs = &mut session.programs;
    let mut methods = vec![programs.bsc(BSC), programs.like_gzip("lbzip2", &["-n1"])];
    for (command, one_thread) in [("bwc", "-T1"), ("bwzip2", "-n1")] {
        // All go through `env`, so that its start weighs on each alike.
        for setting in [None, Some(AVX2), Some(NARROW), Some(PORTABLE)] {
            let name = Vec::from_iter(setting.into_iter().chain([command])).join(" ");
            let program = programs.ours_under(setting, command).map(|it| it.with([one_thread]));
            methods.push(program.map(|it| Method::like_gzip(&name, Family::Compressor, &it, &[])));
        }
    }
    let results = session.measure(&methods, &session.corpus.silesia.clone())?;
    session.print("Silesia, each file alone", &results);
    for (command, peer) in [("bwc", BSC), ("bwzip2", "lbzip2")] {
        let (narrow, portable) = (format!("{NARROW} {command}"), format!("{PORTABLE} {command}"));
        let avx2 = format!("{AVX2} {command}");
        let against_avx2 = |way| Target::faster(&results, way, &narrow, 0.75, &avx2);
        session.targets.extend(Direction::BOTH.map(against_avx2));
        session.targets.push(Target::faster(&results, Decoding, &portable, 1.5, peer));
    }
    Ok(())
}
