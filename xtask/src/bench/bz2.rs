//! `bwzip2` beside the other writers and readers of its format, at one thread and at two.

use std::io;

use anyhow::Result;
use lab::measure::{Family, Method, Results};

use super::targets::Direction::{self, Decoding, Encoding};
use super::targets::{MIB, Target};
use super::{Session, references};

const THREADS: [u64; 2] = [1, 2];
const BZIP2: &str = "bzip2 -9";

/// Who writes and who reads, at one count of threads.
struct Names {
    ours: String,
    lbzip2: String,
    ours_reading: String,
    lbzip2_reading: String,
    mibz2_reading: String,
}

impl Names {
    fn at(threads: u64) -> Self {
        let name = |program: &str| match threads {
            1 => program.to_owned(),
            _ => format!("{program} -n{threads}"),
        };
        let reading = |program| format!("{} on bzip2's files", name(program));
        Self {
            ours: name("bwzip2"),
            lbzip2: name("lbzip2"),
            ours_reading: reading("bwzip2"),
            lbzip2_reading: reading("lbzip2"),
            mibz2_reading: reading("mibz2"),
        }
    }
}

pub fn run(session: &mut Session, large: u64) -> Result<()> {
    session.heading("bwzip2");
    let bzip2 = session.programs.like_gzip(BZIP2, &[]);
    let (mut methods, mut our_methods) = (vec![bzip2.clone()], Vec::new());
    for threads in THREADS {
        let (names, flag) = (Names::at(threads), format!("-n{threads}"));
        let at_best = |name, family, program: lab::measure::Step| {
            Method::like_gzip(name, family, &program.with([&flag]), &["-9"])
        };
        let programs = &mut session.programs;
        let ours = programs.ours("bwzip2").map(|it| at_best(&names.ours, Family::Compressor, it));
        let lbzip2 = programs.peer("lbzip2").map(|it| at_best(&names.lbzip2, Family::Peer, it));
        let decoder = |method: &Option<Method>| method.clone()?.decode;
        let readers = [
            (&names.ours_reading, decoder(&ours)),
            (&names.lbzip2_reading, decoder(&lbzip2)),
            (&names.mibz2_reading, Some(references::mibz2(threads)?.into())),
        ];
        our_methods.push(ours.clone());
        methods.extend([ours, lbzip2]);
        methods.extend(readers.map(|(name, decode)| {
            Some(Method::new(name, Family::Peer, bzip2.clone()?.encode, decode?))
        }));
    }
    let silesia = session.measure(&methods, &session.corpus.silesia.clone())?;
    session.print("Silesia, each file alone, at level 9", &silesia);

    let extremes = [
        session.corpus.made("zeros", large, io::repeat(0))?,
        session.corpus.like_dickens("random", |length| testkit::random(length, 1))?,
    ];
    let extremes = session.measure_once(&our_methods, &extremes)?;
    session.print("A file of zeros and one of random bytes", &extremes);
    for threads in THREADS {
        session.targets.extend(targets(threads, &silesia, &extremes));
    }
    Ok(())
}

fn targets(threads: u64, silesia: &Results, extremes: &Results) -> [Target; 5] {
    let Names { ours, lbzip2, ours_reading, lbzip2_reading, mibz2_reading } = &Names::at(threads);
    let bzip2_size = silesia.total(BZIP2).map(|total| total.encoded);
    let peaks = [silesia, extremes].map(|set| Direction::BOTH.map(|way| way.peak(set.total(ours))));
    let peak =
        peaks.into_iter().flatten().chain([Decoding.peak(silesia.total(ours_reading))]).max();
    let most_memory = (32 * threads + 16) * MIB;
    [
        Target::size(format!("{ours}: size, against {BZIP2}"), bzip2_size, silesia.total(ours)),
        Target::faster(silesia, Encoding, ours, 1.5, lbzip2),
        Target::faster(silesia, Decoding, ours_reading, 1.1, mibz2_reading),
        Target::faster(silesia, Decoding, ours_reading, 3.0, lbzip2_reading),
        Target::memory(format!("{ours}: memory on any of these"), most_memory, peak.flatten()),
    ]
}
