//! Frequent flushes are cheap, and every reader understands them and the cuts that a crash leaves.

mod common;

use std::io::{Cursor, Read, Write};

use bwc::inspect::{self, Role};
use bwc::{
    DecodeOptions, Decoder, Decompress, ErrorKind, Level, Limit, Options, SeekableDecoder, Threads,
};
use common::{block_records, compress, flushed, garbled, log_lines, losses, recover, repair};
use proptest::prelude::*;
use testkit::{random, run_in_pieces, text};

fn methods(file: &[u8]) -> Vec<&'static str> {
    let method = |part: inspect::Part| match part.role {
        Role::Block { method, .. } => Some(method),
        _ => None,
    };
    inspect::inspect(file).parts.into_iter().filter_map(method).collect()
}

fn read_to_fault(mut reader: impl Read) -> (Vec<u8>, bwc::Error) {
    let mut content = Vec::new();
    let error = reader.read_to_end(&mut content).unwrap_err();
    (content, error.into())
}

fn up_to_fault(file: &[u8]) -> SeekableDecoder<Cursor<&[u8]>> {
    SeekableDecoder::up_to_fault(Cursor::new(file), &DecodeOptions::new()).unwrap()
}

#[test]
fn a_flush_after_every_line_costs_little_under_any_options() {
    let lines = log_lines(2000, 1);
    let best = Options::new().level(Level::BEST);
    for options in [Options::new(), best, Options::new().long(1 << 20).verify(true)] {
        // A burst in the middle is sorted, and starts the search for long matches.
        let pieces = [&lines[..1000], &[text(40_000, 1)], &lines[1000..]].concat();
        let file = flushed(&pieces, &options).finish().unwrap();
        assert!(bwc::decompress(&file, Limit::NONE).unwrap() == pieces.concat());
        let burst = compress(&pieces[1000], &options).len();
        assert!(file.len() - burst < 21 * lines.len(), "{}", file.len() - burst);
    }
}

#[test]
fn one_flush_at_the_end_of_a_small_file_changes_nothing() {
    let content = text(20_000, 1);
    let file = flushed(std::slice::from_ref(&content), &Options::new()).finish().unwrap();
    assert!(file == compress(&content, &Options::new()));
}

#[test]
fn every_flushed_line_can_be_read_at_once() {
    let (lines, mut encoder) = (log_lines(40, 1), flushed(&[], &Options::new().parity(5)));
    for (count, line) in (1..).zip(&lines) {
        encoder.write_all(line).and_then(|()| encoder.flush()).unwrap();
        let (file, expected) = (&encoder.get_ref()[..], lines[..count].concat());
        for (content, error) in
            [read_to_fault(Decoder::new(file)), read_to_fault(up_to_fault(file))]
        {
            assert_eq!((content, error.kind()), (expected.clone(), ErrorKind::Truncated));
        }
    }
}

#[test]
fn the_frozen_sample_decodes() {
    let file = std::fs::read(testkit::testdata("bwc/flushed.bwc")).unwrap();
    let pieces =
        [log_lines(60, 1), vec![random(40, 1), vec![b'z'; 900]], log_lines(20, 2)].concat();
    assert!(bwc::decompress(&file, Limit::NONE).unwrap() == pieces.concat());
    assert_eq!(methods(&file).iter().filter(|&&method| method == "flushed").count(), 2);
}

#[test]
fn a_block_stops_at_one_mebibyte_and_parity_never_splits_one() {
    let pieces = Vec::from_iter((0..170).map(|seed| random(30_000, seed)));
    let file = flushed(&pieces, &Options::new().parity(1).memory(64 << 20)).finish().unwrap();
    let mut decoder = SeekableDecoder::new(Cursor::new(&file)).unwrap();
    assert!(decoder.block_starts().skip(1).eq((0..5).map(|block| 30_000 + block * 1_020_000)));
    let mut content = Vec::new();
    decoder.read_to_end(&mut content).unwrap();
    assert!(
        content == pieces.concat() && decoder.summary() == common::summarize(&file[..]).unwrap()
    );
    let parts = inspect::inspect(&file).parts;
    assert_eq!(parts.iter().filter(|it| matches!(it.role, Role::Skippable { .. })).count(), 1);
}

#[test]
fn every_wrong_byte_is_found_and_mended() {
    let lines = log_lines(6, 1);
    let file = flushed(&lines, &Options::new()).finish().unwrap();
    for at in 0..file.len() {
        let mut damaged = file.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(common::summarize(&damaged[..]).is_err(), "byte {at}");
        assert!(lines.concat().starts_with(&read_to_fault(Decoder::new(&damaged[..])).0));
        assert!(repair(&[&damaged]).unwrap().0 == file, "byte {at}");
        assert!(recover(&damaged).0 == lines.concat(), "byte {at}");
    }
}

#[test]
fn a_continuation_that_is_lost_or_repeated_is_found() {
    let file = flushed(&vec![b"the same line\n".to_vec(); 9], &Options::new()).get_ref().clone();
    let record = block_records(&file).remove(6);
    for count in [0, 2] {
        let spliced =
            [&file[..record.start], &file[record.clone()].repeat(count), &file[record.end..]];
        assert_eq!(
            common::summarize(&spliced.concat()[..]).unwrap_err().kind(),
            ErrorKind::Corrupt
        );
    }
}

#[test]
fn worse_damage_costs_the_rest_of_its_block() {
    let pieces = Vec::from_iter((0..30).map(|seed| text(100, seed)));
    let file = flushed(&pieces, &Options::new().block_size(1000)).finish().unwrap();
    let (saved, report) = recover(&garbled(&file, block_records(&file)[13].end - 2));
    assert_eq!(losses(&report), [(1300, Some(2000))]);
    assert!(saved == [&pieces[..13], &pieces[20..]].concat().concat());
}

#[test]
fn readers_go_on_where_a_cut_file_was_appended_to() {
    let [first, second, third] = [1, 2, 3].map(|seed| log_lines(30, seed));
    let killed = |lines| flushed(lines, &Options::new()).get_ref().clone();
    let whole = compress(&third.concat(), &Options::new());
    let file = [killed(&first), killed(&second), whole].concat();
    let expected = [first.concat(), second.concat(), third.concat()].concat();
    let listing = inspect::list(&file[..]);
    assert_eq!((listing.summary.original, listing.summary.frames), (expected.len() as u64, 3));
    assert_eq!(listing.summary, up_to_fault(&file).summary());

    let options = DecodeOptions::new();
    let in_pieces = run_in_pieces(&mut Decompress::joined(&options), &file, 0).unwrap_err();
    let [streamed, sought] =
        [read_to_fault(Decoder::new(&file[..])), read_to_fault(up_to_fault(&file))];
    assert!(streamed.0 == expected && sought.0 == expected && recover(&file).0 == expected);
    for error in [streamed.1, sought.1, in_pieces, listing.error.unwrap()] {
        let cut = Some(killed(&first).len() as u64);
        assert_eq!(
            (error.kind(), error.offset(), error.value()),
            (ErrorKind::Truncated, cut, Some(2))
        );
    }
    let alone = read_to_fault(bwc::bufread::Decoder::new(&file[..], &options));
    assert_eq!((alone.0, alone.1.kind()), (first.concat(), ErrorKind::Truncated));
    assert!(bwc::add_parity(&file[..], Vec::new(), 5).is_err() && repair(&[&file]).is_err());
}

#[test]
fn recovery_goes_on_after_a_torn_record() {
    let (lines, next) = (log_lines(10, 1), log_lines(10, 2));
    let [file, appended] = [&lines, &next].map(|it| flushed(it, &Options::new()).get_ref().clone());
    // A record that lacks only its last byte would be mended.
    for end in block_records(&file)[9].start + 1..file.len() - 1 {
        let torn = [&file[..end], &appended].concat();
        assert!(read_to_fault(Decoder::new(&torn[..])).0 == lines[..9].concat(), "{end}");
        assert!(recover(&torn).0 == [&lines[..9], &next].concat().concat(), "{end}");
    }
}

#[test]
fn a_range_is_read_from_the_whole_blocks_of_a_cut_file() {
    let content = text(3000, 1);
    let file = compress(&content, &Options::new().block_size(1000));
    for end in (block_records(&file)[1].end..block_records(&file)[2].end).step_by(7) {
        let (mut decoder, mut part) = (up_to_fault(&file[..end]), Vec::new());
        decoder.copy_range(990..2000, &mut part).unwrap();
        assert_eq!(
            decoder.copy_range(0..2001, &mut part).unwrap_err().kind(),
            ErrorKind::Truncated
        );
        assert!(part == [&content[990..2000], &content[..2000]].concat());
    }
}

proptest! {
    #![proptest_config(testkit::cases(12))]

    #[test]
    fn any_flushes_are_read_in_every_way(
        pieces in prop::collection::vec(testkit::bytes(1500), 1..25), tail in testkit::bytes(100),
        block_size in 500..9000usize, window in prop::sample::select(vec![0, 9000]),
        start in 0..6000usize,
    ) {
        let options = Options::new().block_size(block_size).long(window);
        let [file, other] = [1, 3].map(|threads| {
            let mut encoder = flushed(&pieces, &options.clone().threads(Threads::new(threads)).verify(threads > 1));
            encoder.write_all(&tail).unwrap();
            encoder.finish().unwrap()
        });
        let (content, options) = ([pieces.concat(), tail].concat(), DecodeOptions::new().threads(Threads::new(2)));
        let (start, mut piped, mut copied) = (start.min(content.len()), Vec::new(), Vec::new());
        Decoder::starting_at(&file[..], start as u64, &options).read_to_end(&mut piped).unwrap();
        let mut seekable = SeekableDecoder::with_options(Cursor::new(&file), &options).unwrap();
        seekable.copy_range(start as u64..u64::MAX, &mut copied).unwrap();
        prop_assert!(file == other && piped == content[start..] && copied == piped);
        prop_assert_eq!(seekable.summary(), common::summarize(&file[..]).unwrap());
        let (saved, report) = recover(&file);
        prop_assert!(saved == content && report.is_intact() && repair(&[&file]).unwrap().0 == file);
    }
}
