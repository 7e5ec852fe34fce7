//! Repeats across blocks: they are found, and ranges and recovery still work.

mod common;

use std::io::{Cursor, Read, Seek, SeekFrom, Write};

use bwc::{Bound, DecodeOptions, Decoder, ErrorKind, Level, Options, SeekableDecoder, Threads};
use common::{block_records, check, compress, versions};
use proptest::prelude::*;
use testkit::random;

fn long(block_size: usize, window: usize) -> Options {
    Options::new().level(Level::FASTEST).block_size(block_size).long(window)
}

#[test]
fn a_repeat_is_found_up_to_the_window_and_no_further() {
    let input = random(60_000, 1).repeat(3);
    assert!(check(&input, &long(20_000, 60_000)).len() < 61_000);
    assert!(check(&input, &long(20_000, 59_999)).len() > 180_000);
    assert!(check(&input, &long(20_000, 0)).len() > 180_000);
}

#[test]
fn what_is_left_of_many_versions_shares_a_block() {
    let input = versions(&random(20_000, 1), 12);
    let file = check(&input, &Options::new().long(300_000).memory(14 * 50_000));
    assert!(file.len() < 25_000 && block_records(&file).len() == 1, "{}", file.len());
}

#[test]
fn the_best_level_links_within_its_memory_unless_told_otherwise() {
    let (input, memory) = (random(30_000, 1).repeat(3), 7 * 40_000);
    let best = Options::new().level(Level::BEST).memory(memory);
    let file = check(&input, &best);
    assert!(file.len() < 31_000);
    Decoder::with_options(&file[..], &DecodeOptions::new().memory(memory)).finish().unwrap();
    for options in [best.clone().long(0), best.block_size(40_000)] {
        assert!(check(&input, &options).len() > 60_000);
    }
}

#[test]
fn one_block_needs_no_window() {
    let input = testkit::text(5000, 1);
    assert_eq!(compress(&input, &long(5000, 1 << 20)), compress(&input, &long(5000, 0)));
}

#[test]
fn the_window_counts_against_the_memory_limit_as_it_fills() {
    let file = compress(&random(30_000, 1), &long(1000, 1 << 20));
    let within =
        |bytes| Decoder::with_options(&file[..], &DecodeOptions::new().memory(bytes)).finish();
    within(33_000).unwrap();
    assert_eq!(within(30_000).unwrap_err().kind(), ErrorKind::LimitExceeded(Bound::Memory));
}

#[test]
fn options_that_rule_it_out_are_refused() {
    let options = common::princeton();
    let error = bwc::compress(b"", &options.long(1 << 20)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidOption);
}

#[test]
fn matches_reach_across_a_flush() {
    let (part, mut encoder) =
        (random(5000, 1), bwc::Encoder::new(Vec::new(), &long(1 << 20, 1 << 20)));
    for count in 1..=3 {
        encoder.write_all(&part).and_then(|()| encoder.flush()).unwrap();
        let mut seen = Vec::new();
        Decoder::new(&encoder.get_ref()[..]).read_to_end(&mut seen).unwrap_err();
        assert!(seen == part.repeat(count));
    }
    assert!(encoder.finish().unwrap().len() < 5300);
}

#[test]
fn a_range_needs_nothing_from_before_a_restart() {
    let input = random(2000, 1).repeat(20);
    let mut file = compress(&input, &long(1000, 2000));
    let first = block_records(&file)[0].clone();
    file[first.end - 1] ^= 1;
    let (mut decoder, mut part) = (SeekableDecoder::new(Cursor::new(file)).unwrap(), Vec::new());
    assert!(decoder.copy_range(31_000..32_000, &mut part).is_err());
    decoder.copy_range(32_000..40_000, &mut part).unwrap();
    assert!(part == input[32_000..]);
}

#[test]
fn recovery_loses_a_block_and_its_copies_and_no_more() {
    let [a, b, c] = [1, 2, 3].map(|seed| random(4000, seed));
    let input = [&a[..], &b, &c[..1000], &a[500..2500], &b[..1000], &c[1000..]].concat();
    let file = compress(&input, &long(4000, 20_000));
    let file = common::garbled(&file, block_records(&file)[0].end - 2);
    let mut saved = Vec::new();
    let report = bwc::recover(&file[..], &mut saved, &DecodeOptions::new()).unwrap();
    let lost = Vec::from_iter(report.lost.iter().map(|loss| (loss.start, loss.end.unwrap())));
    assert_eq!(lost, [(0, 4000), (9000, 11_000)]);
    assert!(saved == [&input[4000..9000], &input[11_000..]].concat());
}

proptest! {
    #![proptest_config(testkit::cases(40))]

    #[test]
    fn ranges_and_recovery_give_only_right_bytes(
        base in testkit::bytes(3000), block_size in 700..5000usize, window in 1000..9000usize,
        starts in prop::array::uniform3(0..20_000usize), hit in any::<prop::sample::Index>(),
    ) {
        let input = versions(&[base, random(700, 1)].concat(), 4).repeat(2);
        let half = check(&input[..input.len() / 2], &long(block_size, window));
        let (file, options) = (half.repeat(2), DecodeOptions::new().threads(Threads::new(2)));
        let mut seekable = SeekableDecoder::with_options(Cursor::new(&file), &options).unwrap();
        for start in starts.map(|start| start.min(input.len())) {
            let (mut copied, mut sought, mut piped) = (Vec::new(), Vec::new(), Vec::new());
            seekable.copy_range(start as u64..u64::MAX, &mut copied).unwrap();
            seekable.seek(SeekFrom::Start(start as u64)).unwrap();
            seekable.read_to_end(&mut sought).unwrap();
            Decoder::starting_at(&file[..], start as u64, &options).read_to_end(&mut piped).unwrap();
            prop_assert!([&copied, &sought, &piped] == [&input[start..]; 3]);
        }

        let (mut saved, mut expected) = (Vec::new(), input.clone());
        let damaged = common::garbled(&file, hit.index(file.len() - 1));
        let report = bwc::recover(&damaged[..], &mut saved, &options).unwrap();
        for loss in report.lost.iter().rev() {
            expected.drain(loss.start as usize..loss.end.unwrap_or(loss.start) as usize);
        }
        prop_assert!(saved == expected && !report.is_intact());
    }
}
