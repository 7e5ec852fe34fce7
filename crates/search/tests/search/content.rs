//! Text to search, and archives of it.

use std::io::Write;

use testkit::Rng;

/// Lines like a server's. Most ids occur once, and a few lines are empty or very long.
pub fn log(lines: usize, seed: u64) -> Vec<u8> {
    const EVENTS: [&str; 5] = ["GET /index", "GET /about", "PUT /notes", "timeout", "déjà vu"];
    let (mut rng, mut text) = (Rng(seed), Vec::new());
    for number in 0..lines {
        let (event, id) = (EVENTS[rng.below(EVENTS.len())], rng.below(4 * lines));
        let padding = "and so on ".repeat(if rng.below(400) == 0 { 300 } else { 2 });
        match rng.below(30) {
            0 => writeln!(text),
            _ => writeln!(text, "{} id={id:06x} {event} {padding}end", number / 50),
        }
        .unwrap();
    }
    text
}

pub fn searchable(text: &[u8], block_size: usize) -> Vec<u8> {
    bwc::compress(text, &bwc::Options::new().searchable(true).block_size(block_size)).unwrap()
}

/// Joined files that are cut anywhere in a line. Some have no index, and some are a few bytes.
pub fn patchwork(mut text: &[u8], longest: usize, rng: &mut Rng) -> Vec<u8> {
    let mut archive = Vec::new();
    while !text.is_empty() {
        let most = [5, longest / 8, longest, longest][rng.below(4)];
        let part = text.split_off(..text.len().min(1 + rng.below(most))).unwrap();
        let options = bwc::Options::new().level(bwc::Level::FASTEST).searchable(rng.below(5) > 0);
        archive.extend(bwc::compress(part, &options).unwrap());
    }
    archive
}
