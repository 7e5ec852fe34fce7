use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bwc_search::{ErrorKind, Options, Position, Query, Role, Search, Syntax, Threads};
use testkit::Rng;

use crate::content::{log, patchwork, searchable};

type Found = (Option<Position>, Role, String);

fn drain(mut search: Search) -> (Vec<Found>, bwc_search::Result<()>) {
    let mut found = Vec::new();
    loop {
        match search.next_line() {
            Ok(Some(line)) => {
                found.push((line.position, line.role, line.text.escape_ascii().to_string()));
            }
            outcome => return (found, outcome.map(drop)),
        }
    }
}

fn start(file: impl Read + Seek + Send + 'static, string: &[u8], options: &Options) -> Search {
    let pattern = Query::new(string).syntax(Syntax::Fixed).compile().unwrap();
    Search::seekable(file, &pattern, options).unwrap()
}

fn find(archive: &[u8], string: &[u8], options: &Options) -> (Vec<Found>, bwc_search::Result<()>) {
    drain(start(Cursor::new(archive.to_vec()), string, options))
}

/// The lines that hold `string`, and their context.
fn scan(text: &[u8], string: &[u8], (before, after): (usize, usize)) -> Vec<Found> {
    let lines = Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n'));
    let finder = memchr::memmem::Finder::new(string);
    let selected = Vec::from_iter(lines.iter().map(|line| finder.find(line).is_some()));
    let (mut found, mut offset) = (Vec::new(), 0);
    for (index, line) in lines.iter().enumerate() {
        if selected[index.saturating_sub(after)..lines.len().min(index + before + 1)]
            .contains(&true)
        {
            let role = if selected[index] { Role::Selected } else { Role::Context };
            let text = line.strip_suffix(b"\n").unwrap_or(line).escape_ascii().to_string();
            found.push((Some(Position { number: index as u64 + 1, offset }), role, text));
        }
        offset += line.len() as u64;
    }
    found
}

#[test]
fn an_index_finds_what_a_scan_does_wherever_the_blocks_are_cut() {
    let mut rng = Rng(1);
    for (lines, longest) in [(300, 3000), (1500, 20_000), (12_000, 400_000)] {
        let mut text = log(lines, rng.next_u64());
        text.truncate(text.len() - rng.below(2));
        let archive = patchwork(&text, longest, &mut rng);
        let file = bwc::SeekableDecoder::new(Cursor::new(&archive)).unwrap();
        let seams = Vec::from_iter(file.block_starts().map(|start| start as usize));
        for _ in 0..80 {
            let near = [rng.below(text.len()), seams[rng.below(seams.len())]][rng.below(2)];
            let rest = &text[(near + 60).saturating_sub(rng.below(120)).min(text.len())..];
            let line = rest.split(|&byte| byte == b'\n').next().unwrap();
            let string = &line[..line.len().min(6 + rng.below(50))];
            let context = [(0, 0), (0, 0), (rng.below(4), rng.below(4)), (70, 90)][rng.below(4)];
            let has_positions = context != (0, 0) || rng.below(2) == 0;
            let options = Options::new().context(context.0, context.1).positions(has_positions);

            let mut expected = scan(&text, string, context);
            expected.iter_mut().for_each(|line| line.0 = line.0.filter(|_| has_positions));
            let threads = Threads::new(1 + rng.below(3));
            let (found, outcome) = find(&archive, string, &options.threads(threads));
            outcome.unwrap();
            assert!(found == expected, "{} with {options:?}", string.escape_ascii());
        }
    }
}

#[test]
fn a_line_may_span_many_blocks_with_a_needed_string_in_each() {
    let filler = testkit::text(9000, 2).into_iter().map(|byte| byte.max(b' '));
    let line = Vec::from_iter(b"ALPHA".iter().copied().chain(filler).chain(*b"OMEGA"));
    let archive = searchable(&[b"before\n", &line[..], b"\nafter\n"].concat(), 2000);
    let pattern = Query::new("^ALPHA.*OMEGA$").compile().unwrap();
    let search = Search::seekable(Cursor::new(archive), &pattern, &Options::new()).unwrap();
    let position = Some(Position { number: 2, offset: 7 });
    assert!(drain(search).0 == [(position, Role::Selected, String::from_utf8(line).unwrap())]);
}

#[test]
fn every_copy_in_a_block_of_copies_is_found() {
    let text = [log(200, 3), b"one\ntwo\n".repeat(1000), log(200, 4)];
    let archive = Vec::from_iter(text.iter().flat_map(|part| searchable(part, 1 << 20)));
    for string in [&b"two"[..], &text[2][..12]] {
        let found = find(&archive, string, &Options::new().context(3, 1)).0;
        assert!(found == scan(&text.concat(), string, (3, 1)));
    }
}

struct Metered(Cursor<Vec<u8>>, Arc<AtomicUsize>);

impl Read for Metered {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| _ = self.1.fetch_add(count, Relaxed))
    }
}

impl Seek for Metered {
    fn seek(&mut self, target: SeekFrom) -> io::Result<u64> {
        self.0.seek(target)
    }
}

#[test]
fn a_search_reads_little_of_the_blocks_that_cannot_match() {
    let mut text = testkit::text(2 << 20, 5);
    text.splice(700_000..700_000, *b" the needle ");
    let archive = searchable(&text, 512 << 10);
    for (string, lines, share) in [("the haystack", 0, 4), ("the needle", 1, 2)] {
        let meter = Arc::new(AtomicUsize::new(0));
        let file = Metered(Cursor::new(archive.clone()), meter.clone());
        assert_eq!(drain(start(file, string.as_bytes(), &Options::new())).0.len(), lines);
        assert!(meter.load(Relaxed) < archive.len() / share, "{meter:?} of {}", archive.len());
    }
}

#[test]
fn damage_gives_an_error_or_the_right_lines() {
    let text = log(600, 6);
    let (archive, mut rng) = (searchable(&text, 15_000), Rng(7));
    let string = text[20_000..].split(|&byte| byte == b'\n').nth(1).unwrap();
    let (expected, mut failures) = (scan(&text, string, (0, 0)), 0);
    assert!(!expected.is_empty());
    // A file with a wrong magic number is taken for plain data.
    for place in (bwc::MAGIC.len()..archive.len()).step_by(7) {
        let mut damaged = archive.clone();
        damaged[place] ^= 1 << rng.below(8);
        let (found, outcome) = find(&damaged, string, &Options::new());
        assert!(outcome.is_err() || found == expected, "{place}");
        failures += usize::from(outcome.is_err());
    }
    assert!(failures > 100);
}

#[test]
fn the_lines_before_a_cut_are_given_and_then_the_cut() {
    let text = log(600, 8);
    let archive = searchable(&text, 15_000);
    let mut search =
        start(Cursor::new(archive[..archive.len() - 200].to_vec()), b"id", &Options::new());
    let mut count = 0;
    while search.next_line().is_ok_and(|line| line.is_some()) {
        count += 1;
    }
    assert!(count >= scan(&text[..30_000], b"id", (0, 0)).len() - 1);
    assert_eq!(search.next_line().unwrap_err().kind(), ErrorKind::Truncated);
}

#[test]
fn a_stream_that_stalls_loses_nothing() {
    let text = log(8000, 9);
    let pattern = Query::new("timeout").compile().unwrap();
    let bzip2 = bz2::compress(&text, &bz2::Options::new()).unwrap();
    for input in [text.clone(), bzip2, searchable(&text, 100_000)] {
        let reader = testkit::Flaky::new(Cursor::new(input), 10);
        let options = Options::new().context(2, 0).threads(Threads::new(2));
        let (mut search, mut positions) = (Search::stream(reader, &pattern, &options), Vec::new());
        let mut next = || Ok(search.next_line()?.map(|line| line.position));
        while let Some(position) = testkit::resumed(&mut next).unwrap() {
            positions.push(position);
        }
        assert!(
            positions.into_iter().eq(scan(&text, b"timeout", (2, 0)).iter().map(|line| line.0))
        );
    }
}

#[test]
fn the_frozen_sample_can_be_searched_and_decoded() {
    let archive = std::fs::read(testkit::testdata("search/events.log.bwc")).unwrap();
    let text = log(1500, 11);
    assert!(bwc::decompress(&archive, bwc::Limit::NONE).unwrap() == text);
    let string = text[50_000..].split(|&byte| byte == b'\n').nth(1).unwrap();
    let found = find(&archive, string, &Options::new()).0;
    assert!(!found.is_empty() && found == scan(&text, string, (0, 0)));
}

#[test]
fn searchable_blocks_go_with_parity_and_not_with_long_matches() {
    let (text, options) = (log(2000, 12), bwc::Options::new().searchable(true));
    let archive = bwc::compress(&text, &options.clone().parity(5).verify(true)).unwrap();
    assert!(find(&archive, b"id=0001", &Options::new()).0 == scan(&text, b"id=0001", (0, 0)));
    let refusal = bwc::compress(&text, &options.long(1 << 20)).unwrap_err();
    assert_eq!(refusal.kind(), ErrorKind::InvalidOption);
}

#[test]
fn a_search_goes_on_after_a_log_that_was_cut_off_by_a_crash() {
    let texts =
        [log(900, 13), b"flushed id=1\n".to_vec(), b"flushed id=2\n".to_vec(), log(900, 14)];
    let mut encoder = bwc::Encoder::new(Vec::new(), &bwc::Options::new().searchable(true));
    for text in &texts[..3] {
        encoder.write_all(text).and_then(|()| encoder.flush()).unwrap();
    }
    let archive = [encoder.get_ref().clone(), searchable(&texts[3], 20_000)].concat();
    for string in [&b"flushed"[..], b"id=0001"] {
        let (found, outcome) = find(&archive, string, &Options::new().context(1, 1));
        assert!(found == scan(&texts.concat(), string, (1, 1)));
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::Truncated);
    }
}
