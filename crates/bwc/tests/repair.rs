//! Repair without parity: one wrong byte, and copies. The result is the original or a refusal.

mod common;

use std::fs;

use bwc::{ErrorKind, Level, Options};
use common::{block_records, compress, mixed, princeton, repair, versions};
use testkit::{Rng, random, text};

#[track_caller]
fn assert_mends_byte(file: &[u8], at: usize, bits: u8) {
    let mut damaged = file.to_vec();
    damaged[at] ^= bits;
    let (mended, report) = repair(&[&damaged]).unwrap_or_else(|it| panic!("{at} ^ {bits}: {it}"));
    let ranges = Vec::from_iter(report.mended.iter().map(|it| (it.range.start, it.range.end)));
    assert!(mended == file && ranges == [(at as u64, at as u64 + 1)], "{at} ^ {bits}: {ranges:?}");
}

#[test]
fn an_intact_file_is_copied() {
    let file = [compress(&mixed(), &Options::new()), vec![0; 100]].concat().repeat(2);
    let (mended, report) = repair(&[&file]).unwrap();
    assert!(mended == file && report.mended.is_empty() && report.size == file.len() as u64);
}

#[test]
fn every_byte_of_every_part_is_mended() {
    let linked = Options::new().level(Level::FASTEST).block_size(300).long(1000);
    let file = [
        compress(&mixed()[300..], &Options::new().block_size(250)),
        compress(b"", &Options::new()),
        vec![0; 9],
        compress(&versions(&random(150, 1), 3), &linked),
        compress(&text(150, 1).repeat(2), &princeton()),
        vec![0; 3],
    ]
    .concat();
    let mut rng = Rng(1);
    for at in 0..file.len() {
        let zeroing = Some(file[at]).filter(|&byte| byte != 0 && at % 2 == 0);
        assert_mends_byte(&file, at, zeroing.unwrap_or(1 + rng.below(255) as u8));
    }
}

#[test]
fn every_value_of_a_signature_and_a_header_is_mended() {
    let file = compress(b"abracad", &Options::new().block_size(4));
    for at in (0..10).chain(40..45).chain([file.len() - 1]) {
        (1..=255).for_each(|bits| assert_mends_byte(&file, at, bits));
    }
}

#[test]
fn frozen_files_are_mended() {
    let mut rng = Rng(2);
    for name in ["empty", "stored-two-checks", "chain", "many-blocks", "linked", "flushed"] {
        let file = fs::read(testkit::testdata(&format!("bwc/{name}.bwc"))).unwrap();
        for _ in 0..40 {
            assert_mends_byte(&file, rng.below(file.len()), 1 + rng.below(255) as u8);
        }
    }
}

#[test]
fn one_byte_in_each_record_is_mended() {
    let file = compress(&text(20_000, 1), &Options::new().block_size(2000));
    let mut damaged = file.clone();
    block_records(&file).iter().zip(0..).for_each(|(it, n)| damaged[it.start + 5 * n] ^= 0x11);
    let (mended, report) = repair(&[&damaged]).unwrap();
    assert!(mended == file && report.mended.len() == 10);
}

/// Two bytes this far apart can be changed by these bits without a change to the CRC-32C.
const BLIND_SPOT: (usize, u8, u8) = (190_235, 0xdf, 0x4c);

#[test]
fn a_second_check_settles_what_one_cannot_in_a_stored_block() {
    let (content, (distance, first, second)) = (random(200_000, 1), BLIND_SPOT);
    let mut collision = content.clone();
    collision[100] ^= first;
    collision[100 + distance] ^= second;
    assert_eq!(common::crc32c(&collision), common::crc32c(&content));
    assert_mends_byte(&compress(&content, &Options::new()), 100, first);
}

/// A frame of one stored block of kind `b0`, whose two checks are the same CRC.
fn with_one_check(content: &[u8]) -> Vec<u8> {
    let length = content.len() as u64;
    let block = common::record(0xb0, [0, length, length], content, content);
    let end = common::record(0xbf, [length, block.len() as u64, 0], content, b"");
    common::frame(&[block, end.clone(), vec![end.len() as u8]])
}

#[test]
fn with_one_check_only_another_copy_confirms_a_mend() {
    for length in [20, 1000, 200_000] {
        let file = with_one_check(&random(length, 1));
        assert_mends_byte(&file, 7, 1);
        let (mut damaged, mut other) = (file.clone(), file.clone());
        damaged[25] ^= 1;
        other[33..37].fill(1);
        assert!(repair(&[&damaged]).unwrap_err().to_string().contains("no second checksum"));
        assert!(common::recover(&damaged).0.is_empty());
        assert!(repair(&[&damaged, &other]).unwrap().0 == file);
    }
}

#[test]
fn more_damage_is_refused_or_mended() {
    let content = [text(30_000, 1), random(300_000, 1)].concat();
    let file = compress(&content, &Options::new().level(Level::FASTEST).block_size(30_000));
    let (mut rng, mut refused) = (Rng(3), 0);
    for trial in 0..300 {
        let (mut damaged, at) = (file.clone(), rng.below(file.len() - 4096));
        match trial % 4 {
            0 => (0..2).for_each(|_| damaged[at + rng.below(99)] ^= 1 << rng.below(8)),
            1 => damaged[at..at + 4096].fill(0),
            2 => drop(damaged.splice(at..at + rng.below(9), random(rng.below(9), trial))),
            _ => damaged.truncate(at),
        }
        match repair(&[&damaged]) {
            Ok((mended, _)) => assert!(mended == file, "trial {trial}"),
            Err(error) => refused += usize::from(error.kind() == ErrorKind::Corrupt),
        }
    }
    assert!(refused > 280, "{refused}");
}

#[test]
fn copies_are_merged_within_a_block() {
    let file = compress(&text(200_000, 1), &Options::new().level(Level::FASTEST));
    let flipped = |count, seed| {
        let (mut copy, mut rng) = (file.clone(), Rng(seed));
        (0..count).for_each(|_| copy[rng.below(file.len())] ^= 0x21);
        copy
    };
    let filled = |sectors: &[usize], with: &[u8]| {
        let mut copy = file.clone();
        sectors.iter().for_each(|at| copy[at * with.len()..][..with.len()].copy_from_slice(with));
        copy
    };
    let (even, odd) = (Vec::from_iter((0..60).step_by(2)), Vec::from_iter((1..60).step_by(2)));
    let noise = random(4096, 1);
    let cases = [
        vec![flipped(16, 1), flipped(16, 2)],
        vec![flipped(60, 1), flipped(60, 2), flipped(60, 3)],
        vec![filled(&even, &[0; 512]), filled(&odd, &[0xff; 512])],
        vec![filled(&[0, 2, 5], &noise), filled(&[1, 3], &noise)],
        vec![file[..20_000].to_vec(), filled(&[0, 1], &noise)],
        vec![Vec::new(), file.clone()],
    ];
    for (case, copies) in cases.iter().enumerate() {
        let mended = repair(&Vec::from_iter(copies.iter().map(Vec::as_slice)));
        assert!(mended.unwrap_or_else(|it| panic!("case {case}: {it}")).0 == file, "case {case}");
    }
    repair(&[&filled(&[1, 2], &noise), &filled(&[2, 3], &[0; 4096])]).unwrap_err();
}

#[test]
fn a_copy_gives_back_a_frame_that_was_zeroed_or_cut_off() {
    let one = compress(&mixed(), &Options::new());
    let (file, zeroed) = (one.repeat(2), [one.clone(), vec![0; one.len()]].concat());
    assert!(
        repair(&[&zeroed, &file]).unwrap().0 == file && repair(&[&one, &file]).unwrap().0 == file
    );
}

#[test]
fn another_file_of_the_same_shape_is_no_copy() {
    for options in [Options::new(), Options::new().parity(1)] {
        let [mut file, mut other] =
            [1, 2].map(|seed| compress(&random(40_000, seed), &options.clone().block_size(20_000)));
        file[100..15_000].fill(0);
        other[21_000..35_000].fill(0);
        repair(&[&file, &other]).unwrap_err();
    }
}

#[test]
fn foreign_and_newer_files_are_called_so() {
    for foreign in [&b""[..], b"x", &text(5000, 1)] {
        assert!(repair(&[foreign]).unwrap_err().to_string().contains("not a .bwc file"));
    }
    let kind = common::frame(&[common::record(0xb8, [0, 3, 3], b"abc", b"abc")]);
    for newer in [kind, [&b"\x89BWC\x02"[..], &random(99, 1)].concat()] {
        assert_eq!(repair(&[&newer]).unwrap_err().kind(), ErrorKind::Unsupported);
    }
}
