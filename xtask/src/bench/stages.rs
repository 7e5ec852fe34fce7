//! The classic stages beside the programs whose bytes they reproduce.

use anyhow::Result;
use lab::measure::{Family, Method};

use super::targets::{Direction, Target};
use super::{Programs, Session};

/// Our filter, how many times as fast it must be, and than what.
const RACES: [(&str, f64, &str); 4] = [
    ("Arithmetic", 10.0, "Nayuki AdaptiveArithmetic"),
    ("AdaptiveHuffman", 5.0, "Nayuki AdaptiveHuffman"),
    ("RunLength", 5.0, "algs4 RunLength"),
    ("LZW", 1.0, "compress -b12"),
];

pub fn run(session: &mut Session) -> Result<()> {
    session.heading("The classic stages");
    let programs = &mut session.programs;
    let methods = [
        programs.filter("Arithmetic"),
        nayuki(programs, "AdaptiveArithmetic"),
        programs.filter("AdaptiveHuffman"),
        nayuki(programs, "AdaptiveHuffman"),
        programs.filter("RunLength"),
        programs.algs4("RunLength"),
        programs.filter("LZW"),
        programs.like_gzip("compress -b12", &["-f"]),
        programs.filter("WordHuffman"),
    ];
    let results = session.measure_on_dickens(&methods)?;
    session.print("dickens", &results);
    for (ours, times, theirs) in RACES {
        let target = |way| Target::faster(&results, way, ours, times, theirs);
        session.targets.extend(Direction::BOTH.map(target));
    }
    Ok(())
}

fn nayuki(programs: &mut Programs, method: &str) -> Option<Method> {
    let encode = programs.java(&format!("{method}Compress"))?.with_files();
    let decode = programs.java(&format!("{method}Decompress"))?.with_files();
    Some(Method::new(format!("Nayuki {method}"), Family::Peer, encode, decode))
}
