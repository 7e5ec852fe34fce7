//! The index against a plain scan of the text.

use blocks::{Pool, Threads};
use fm_index::{Around, Index, Needle, Outline, count_lines};
use testkit::Rng;

fn encode(text: &[u8], runs_per_chunk: usize, pool: &Pool) -> Vec<u8> {
    fm_index::encode_in_place(&mut text.to_vec(), runs_per_chunk, pool).unwrap()
}

fn texts() -> Vec<Vec<u8>> {
    vec![
        b"a".to_vec(),
        b"\n\n".to_vec(),
        b"alf eats alfalfa".to_vec(),
        vec![0; 70_000],
        testkit::periodic(b"one\ntwo\n", 8000),
        testkit::periodic(b"one\ntwo\n", 8003),
        testkit::fibonacci(20_000),
        testkit::random(9000, 1),
        testkit::text(30_000, 2),
    ]
}

/// The positions at which `string` starts, if the text's end is joined to its start.
fn cyclic_positions(text: &[u8], string: &[u8]) -> Vec<usize> {
    let is_at = |at: usize| string.iter().zip(at..).all(|(&b, at)| text[at % text.len()] == b);
    (0..text.len()).filter(|&at| is_at(at)).collect()
}

#[test]
fn a_payload_decodes_whatever_the_chunks_the_threads_and_the_vectors() {
    let threads = Pool::new(Threads::new(3));
    assert_eq!(fm_index::decode(&fm_index::encode(b"").unwrap(), 0).unwrap(), b"");
    for text in texts() {
        for runs in [1, 7, 4096] {
            let payload = simd::compare_paths(|| encode(&text, runs, &Pool::serial()));
            assert!(payload == encode(&text, runs, &threads));
            assert!(
                simd::compare_paths(|| fm_index::decode(&payload, text.len()).unwrap()) == text
            );
            assert!(fm_index::decode(&payload, text.len() + 1).is_err());
        }
    }
}

#[test]
fn the_counts_are_those_of_a_scan() {
    let mut rng = Rng(3);
    for text in texts() {
        let payload = encode(&text, 50, &Pool::serial());
        let index = Index::open(&payload[..], text.len()).unwrap();
        assert_eq!(
            (index.outline(), index.line_feeds()),
            (&Outline::of(&text), count_lines(&text))
        );
        for _ in 0..40 {
            let start = rng.below(text.len());
            let mut string =
                Vec::from_iter(text.iter().cycle().skip(start).take(1 + rng.below(9)).copied());
            if rng.below(2) == 0 {
                let place = rng.below(string.len());
                string[place] = text[rng.below(text.len())];
            }
            let count = index.find(&[Needle::literal(&string)]).unwrap().count();
            assert_eq!(count, cyclic_positions(&text, &string).len() as u64, "{string:?}");
        }
    }
}

#[test]
fn every_spelling_is_followed() {
    let text = "Kelvin, kelvin, \u{212a}ELVIN and Melvin".as_bytes();
    let spellings = [&["k", "K", "\u{212a}"][..], &["e", "E"], &["l", "L"]];
    let characters = spellings.map(|all| all.iter().map(|one| one.as_bytes().to_vec()).collect());
    let needles = [Needle { characters: characters.to_vec() }];
    let payload = fm_index::encode(text).unwrap();
    assert_eq!(Index::open(&payload[..], text.len()).unwrap().find(&needles).unwrap().count(), 3);

    let straddles = |cut: &usize| needles[0].may_straddle(&text[..*cut], &text[*cut..]);
    assert_eq!(Vec::from_iter((1..text.len()).filter(straddles)), [1, 2, 9, 10, 17, 18, 19, 20]);
    assert!(Needle::literal(b"longer").may_straddle(b"n", b"g"));
}

/// The range that an excerpt around `position` should have, and the line feeds that it lacks.
fn around(text: &[u8], position: usize, wanted: Around) -> (std::ops::Range<usize>, Around) {
    let (left, right) = text.split_at(position);
    let start = memchr::memrchr_iter(b'\n', left).nth(wanted.before - 1).map_or(0, |at| at + 1);
    let end = memchr::memchr_iter(b'\n', right).nth(wanted.after - 1);
    let missing = Around {
        before: wanted.before.saturating_sub(count_lines(left)),
        after: wanted.after.saturating_sub(count_lines(right)),
    };
    (start..end.map_or(text.len(), |at| position + at + 1), missing)
}

#[test]
fn excerpts_have_the_text_the_position_and_the_line_number() {
    let (mut rng, mut compared) = (Rng(4), 0);
    for (length, seed) in [(150_001, 5), (1 << 18, 6), (300_000, 7)] {
        let text = testkit::text(length, seed);
        let payload = encode(&text, 1000, &Pool::serial());
        let index = Index::open(&payload[..], length).unwrap();
        let starts = Vec::from_iter((0..40).map(|_| rng.below(length - 20)));
        for start in [0, 3, length - 20].into_iter().chain(starts) {
            let string = &text[start..start + 20];
            let wanted = Around { before: 1 + rng.below(3), after: 1 + rng.below(3) };
            let hits = index.find(&[Needle::literal(string)]).unwrap();
            let positions = cyclic_positions(&text, string);
            let (line, missing) = around(&text, start, Around { before: 1, after: 1 });
            let is_whole = positions.len() == 1 && missing == Around::default();
            assert_eq!(
                index.only_line(&hits, &Pool::serial()).unwrap().as_deref(),
                is_whole.then(|| &text[line])
            );

            let Some(excerpts) = index.excerpts(&hits, wanted, &Pool::serial()).unwrap() else {
                continue;
            };
            assert_eq!(excerpts.len(), positions.len());
            for (excerpt, position) in excerpts.into_iter().zip(positions) {
                let (range, missing) = around(&text, position, wanted);
                assert_eq!((excerpt.position, excerpt.missing), (range.start, missing));
                assert_eq!(excerpt.lines_before, count_lines(&text[..range.start]));
                assert_eq!(excerpt.text, text[range]);
                compared += 1;
            }
        }
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn the_ends_are_spelt_unless_the_block_is_made_of_copies() {
    for (text, first, last) in [
        (&b"a\nb\nc\nd"[..], Some(&b"a\nb\n"[..]), Some(&b"c\nd"[..])),
        (b"\nb\nc\n", Some(b"\nb\n"), Some(b"c\n")),
        (b"a\nb", Some(b"a\nb"), Some(b"a\nb")),
        (b"a\na\na\n", None, None),
    ] {
        let payload = fm_index::encode(text).unwrap();
        let index = Index::open(&payload[..], text.len()).unwrap();
        assert_eq!(index.first_lines(2).unwrap().as_deref(), first);
        assert_eq!(index.last_lines(2).unwrap().as_deref(), last);
    }
}

#[test]
fn damage_fails_a_decoding_and_never_changes_an_answer() {
    let text = testkit::text(1500, 8);
    let payload = encode(&text, 20, &Pool::serial());
    let needles = [Needle::literal(&text[700..712])];
    let ask = |payload: &[u8]| {
        let index = Index::open(payload, text.len())?;
        let hits = index.find(&needles)?;
        Ok::<_, codec::Error>((hits.count(), index.only_line(&hits, &Pool::serial())?))
    };
    let (expected, mut answered) = (ask(&payload).unwrap(), 0);
    for place in 0..payload.len() {
        let mut damaged = payload.clone();
        damaged[place] ^= 1 << (place % 8);
        assert!(fm_index::decode(&damaged, text.len()).is_err(), "{place}");
        if let Ok(answer) = ask(&damaged) {
            assert_eq!(answer, expected, "{place}");
            answered += 1;
        }
        assert!(ask(&payload[..place]).is_err());
    }
    assert!(answered > 0, "a search reads only some sections");
}
