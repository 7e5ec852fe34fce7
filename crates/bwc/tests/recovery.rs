//! Recovery saves every intact block of the file, and none of a file that is stored inside it.

mod common;

use std::ops::Range;

use bwc::{DecodeOptions, ErrorKind, Options};
use common::{
    block_records, chain_block, compress, frame, garbled, losses, mixed, princeton, record,
    recover, versions,
};

#[test]
fn recovery_tells_a_newer_file_from_a_damaged_one() {
    let (known, unknown) =
        (record(0xb0, [0, 1, 1], b"a", b"a"), record(0xb8, [1, 1, 1], b"b", b"b"));
    let files = [
        b"\x89BWC\x02 and so on".to_vec(),
        chain_block("zip", 100, b"abc"),
        frame(&[record(0x17, [0, 1, 1], b"b", b"b")]),
        frame(&[known.clone(), unknown.clone()]),
        frame(&[known, b"damage".to_vec(), unknown]),
    ];
    for file in files {
        let error = bwc::recover(&file[..], Vec::new(), &DecodeOptions::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().starts_with("made by a newer bwc"), "{error}");
    }
}

#[test]
fn recovery_mends_a_wrong_byte_and_else_loses_only_the_block_that_was_hit() {
    let (original, file) =
        (mixed(), compress(&mixed(), &Options::new().block_size(400).level(bwc::Level::FASTEST)));
    let records = block_records(&file);
    assert!(recover(&file).1.is_intact());
    for byte in 0..file.len() {
        let (mut flipped, mut shortened) = (file.clone(), file.clone());
        flipped[byte] ^= 0x10;
        shortened.remove(byte);
        let (saved, report) = recover(&flipped);
        assert!(saved == original && report.lost.is_empty() && !report.is_intact(), "byte {byte}");

        if records.iter().any(|record| record.end == byte + 1) {
            // Such a block is mended, at the cost of the next record's first byte.
            continue;
        }
        let (saved, report) = recover(&shortened);
        let mut expected = original.clone();
        if let Some(block) = records.iter().position(|record| record.contains(&byte)) {
            let lost = 400 * block..original.len().min(400 * block + 400);
            // Bytes that are taken out may have been any number of frames.
            let (start, end) = (lost.start as u64, lost.end as u64);
            assert_eq!(losses(&report), [(start, None), (start, Some(end))], "byte {byte}");
            expected.drain(lost);
            // One wrong byte in the header and one in the payload are both mended.
            let is_inside = |part: Range<usize>| part.contains(&byte) && part.contains(&(byte + 1));
            let Range { start: first, end: last } = records[block];
            if is_inside(first..first + 14) || is_inside(first + 20..last) {
                let (saved, report) = recover(&garbled(&file, byte));
                assert!(
                    saved == expected && losses(&report) == [(start, Some(end))],
                    "byte {byte}"
                );
            }
        }
        assert!(saved == expected && !report.is_intact(), "byte {byte}");
    }
}

#[test]
fn damage_at_a_joint_is_a_gap_that_no_match_crosses() {
    let (first, second) = (testkit::text(9000, 1), versions(&testkit::random(14_000, 2), 3));
    for window in [0, 50_000] {
        let options = Options::new().block_size(4000).long(window);
        let [head, tail] = [&first, &second].map(|content| compress(content, &options));
        let mut file = [&head[..], &tail].concat();
        // The second file's next block lies beyond all that is left of the first.
        file[head.len() - 100..head.len() + 100].fill(0);
        file[head.len() + 4100..][..4100].fill(0);
        let (saved, report) = recover(&file);
        assert_eq!(losses(&report)[0], (8000, None));
        let after = saved.strip_prefix(&first[..8000]).unwrap();
        assert!(after.len() > 2000 && !after.windows(30).any(|it| it == &first[100..130]));
    }
}

#[test]
fn recovery_goes_on_after_a_cut_into_the_next_file() {
    let file = compress(&mixed(), &princeton().block_size(400));
    let cut = &file[..block_records(&file)[2].end - 9];
    let (saved, report) = recover(cut);
    assert_eq!((&saved[..], losses(&report)), (&mixed()[..800], vec![(800, None)]));
    let (saved, _) = recover(&[cut, &file].concat());
    assert!(saved == [&mixed()[..800], &mixed()].concat());
    assert_eq!(losses(&recover(b"").1), [(0, None)]);
}

#[test]
fn recovery_does_not_mistake_a_stored_bwc_file_for_its_own_blocks() {
    let inner = compress(&testkit::random(3000, 1), &Options::new().block_size(300));
    let file = compress(&inner, &Options::new().block_size(1000));
    for (block, record) in block_records(&file).into_iter().enumerate() {
        for byte in [record.start + 1, record.start + 40] {
            let damaged = garbled(&file, byte);
            let mut expected = inner.clone();
            expected.drain(1000 * block..inner.len().min(1000 * block + 1000));
            assert!(recover(&damaged).0 == expected, "byte {byte}");
        }
    }
}

#[test]
fn nor_when_the_stored_block_is_longer_than_those_before() {
    let [before, after] = [2, 3].map(|seed| testkit::text(320 << 10, seed));
    let mut inner = compress(&testkit::random(600 << 10, 4), &Options::new().block_size(100_000));
    inner.extend(testkit::random((640 << 10) - inner.len(), 5));
    let file = compress(&[&before[..], &inner, &after].concat(), &Options::new());
    let stored = block_records(&file).remove(1);
    assert!(stored.len() > inner.len());
    let (saved, report) = recover(&garbled(&file, stored.start));
    assert_eq!(losses(&report), [(320 << 10, Some(960 << 10))]);
    assert!(saved == [before, after].concat());
}

/// Small `.bwc` files among noise, as in a tar, stored in blocks of 1000 bytes.
fn nested() -> (Vec<u8>, Vec<u8>) {
    let member = |seed| {
        let content = [testkit::random(300, seed), vec![7; 3000]].concat();
        [compress(&content, &Options::new().block_size(1000)), testkit::random(90, seed + 50)]
            .concat()
    };
    let content = Vec::from_iter((0..12).flat_map(member));
    let stored = |(index, block): (usize, &[u8])| {
        record(0xb0, [1000 * index, block.len(), block.len()].map(|n| n as u64), block, block)
    };
    let records = Vec::from_iter(content.chunks(1000).enumerate().map(stored));
    let entry = |record: &Vec<u8>| [record.len() as u64, 1000].map(common::number).concat();
    let index = Vec::from_iter(records[..records.len() - 1].iter().flat_map(entry));
    let totals = [content.len(), records.concat().len(), index.len()].map(|n| n as u64);
    let end = record(0xbf, totals, &content, &index);
    (content, frame(&[records.concat(), end.clone(), vec![end.len() as u8]]))
}

#[test]
fn nor_when_any_run_of_headers_or_bytes_is_lost() {
    let (content, file) = nested();
    let records = block_records(&file);
    for first in 0..records.len() {
        for last in first..records.len() {
            let (mut headless, mut holed, mut expected) =
                (file.clone(), file.clone(), content.clone());
            records[first..=last].iter().for_each(|record| headless[record.start..][..3].fill(1));
            if first == 0 {
                headless[..9].fill(0);
            }
            holed.drain(records[first].start + 2..records[last].start + 30);
            expected.drain(1000 * first..content.len().min(1000 * last + 1000));
            assert!(recover(&headless).0 == expected, "headers {first} to {last}");
            assert!(recover(&holed).0 == expected, "bytes of {first} to {last}");
        }
    }
}

#[test]
fn nor_when_the_outer_file_has_lost_its_end_too() {
    let inner = compress(&testkit::random(300, 1), &Options::new().block_size(100));
    let content = [testkit::random(50, 2), inner, testkit::random(500, 3)].concat();
    let mut file = frame(&[record(0xb0, [0, 2000, 2000], &content, &content)]);
    file[5..8].fill(1);
    assert_eq!(recover(&file).0, b"");
}

#[test]
fn a_joined_file_is_saved_though_the_one_before_has_lost_its_end() {
    let file = compress(&mixed(), &princeton().block_size(400));
    let mut joined = file.repeat(2);
    joined[block_records(&file)[2].start..file.len()].fill(0);
    assert!(recover(&joined).0 == [&mixed()[..800], &mixed()].concat());
}
