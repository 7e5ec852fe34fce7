//! Damaged files: never wrong bytes, and `recover` saves all that is intact.

mod common;

use std::ops::Range;

use bz2::trace::Label;
use bz2::{Bound, DecodeOptions, ErrorKind, Limit, Recovery};
use common::by_hand::{Block, stream};
use common::{Trickle, compress, decode, decode_with, fields, on_threads};

const PARTS: [&[u8]; 3] = [b"abracadabra", b"mississippi", b"banana"];

/// Files and what they hold.
fn small_files() -> [(Vec<u8>, Vec<u8>); 2] {
    let text = [testkit::text(300, 1), vec![0; 300], testkit::random(20, 2)].concat();
    [(compress(&text), text), (stream(1, &PARTS.map(Block::of)), PARTS.concat())]
}

fn flip(file: &[u8], bit: u64) -> Vec<u8> {
    let mut flipped = file.to_vec();
    flipped[bit as usize / 8] ^= 0x80 >> (bit % 8);
    flipped
}

/// The bits of each block.
fn blocks(file: &[u8]) -> Vec<Range<u64>> {
    let bounds = fields(file, Label::BlockMagic).into_iter().zip(fields(file, Label::Symbols));
    bounds.map(|(first, last)| first.bit_offset..last.bit_offset + last.bit_length).collect()
}

fn recover(file: &[u8]) -> (Vec<u8>, Recovery) {
    let mut saved = Vec::new();
    let reader = Trickle::new(file, 1 + file.len() / 20);
    let recovery = bz2::recover(reader, &mut saved, &DecodeOptions::new()).unwrap();
    assert_eq!(recovery.saved, saved.len() as u64);
    (saved, recovery)
}

#[test]
fn every_flipped_bit_gives_an_error_or_the_original() {
    for (file, original) in small_files() {
        for bit in 0..file.len() as u64 * 8 {
            let damaged = flip(&file, bit);
            let outcome = decode_with(&damaged[..], &on_threads(1));
            assert!(original.starts_with(&outcome.bytes), "bit {bit}");
            assert!(outcome.ending.is_err() || outcome.bytes == original, "bit {bit}");
            assert!(decode_with(&damaged[..], &on_threads(2)) == outcome, "bit {bit}");
        }
    }
}

#[test]
fn every_cut_is_reported_as_one() {
    for (file, original) in small_files() {
        for length in 0..file.len() {
            let outcome = decode(&file[..length]);
            assert!(original.starts_with(&outcome.bytes));
            assert_eq!(outcome.ending.unwrap_err().0, ErrorKind::Truncated, "at {length}");
        }
    }
}

#[test]
fn mutated_and_random_input_gives_one_line_about_the_data() {
    let file = compress(&testkit::text(3000, 3));
    let mut rng = testkit::Rng(4);
    for _ in 0..1500 {
        let mut damaged = file.clone();
        let start = 4 + rng.below(file.len() - 4).min(rng.below(file.len()));
        let noise = testkit::random(1 + rng.below(300), rng.next_u64());
        damaged.splice(start..file.len().min(start + rng.below(300)), noise);
        if let Err(error) = bz2::decompress(&damaged, Limit::bytes(3000)) {
            let blames_data = matches!(error.kind(), ErrorKind::Corrupt | ErrorKind::Truncated);
            assert!(blames_data && error.offset().is_some(), "{error}");
            assert!(!error.to_string().contains('\n'));
        }
    }
}

#[test]
fn recover_finds_nothing_wrong_with_sound_files() {
    for (file, original) in small_files() {
        let (saved, recovery) = recover(&file.repeat(2));
        assert!(recovery.is_intact() && saved == original.repeat(2));
    }
}

#[test]
fn recover_loses_at_most_the_block_with_the_flipped_bit() {
    let file = [stream(1, &PARTS.map(Block::of)[..2]), Block::of(PARTS[2]).stream()].concat();
    let blocks = blocks(&file);
    for bit in 0..file.len() as u64 * 8 {
        let damaged = flip(&file, bit);
        let (saved, recovery) = recover(&damaged);
        if saved == PARTS.concat() {
            let is_sound = decode_with(&damaged[..], &on_threads(1)).ending == Ok(None);
            assert_eq!(recovery.is_intact(), is_sound, "bit {bit}");
            continue;
        }
        let hit = blocks.iter().position(|block| block.contains(&bit)).unwrap();
        assert_eq!(saved, [PARTS[..hit].concat(), PARTS[hit + 1..].concat()].concat());
        let [loss] = &recovery.lost[..] else { panic!("bit {bit}: {recovery:?}") };
        assert!(loss.input.contains(&(bit / 8)), "bit {bit}: {loss:?}");
        assert_eq!(loss.output_offset, PARTS[..hit].concat().len() as u64);
    }
}

#[test]
fn recover_saves_the_whole_blocks_of_any_head_or_tail() {
    let file = stream(1, &PARTS.map(Block::of));
    let blocks = blocks(&file);
    for cut in 1..file.len() {
        let whole = blocks.iter().filter(|block| block.end <= cut as u64 * 8).count();
        let (saved, recovery) = recover(&file[..cut]);
        assert_eq!(saved, PARTS[..whole].concat());
        assert_eq!(recovery.lost[0].cause.kind(), ErrorKind::Truncated);

        let gone = blocks.iter().filter(|block| block.start < cut as u64 * 8).count();
        let (saved, recovery) = recover(&file[cut..]);
        assert_eq!((saved, recovery.lost[0].input.start), (PARTS[gone..].concat(), 0));
    }
}

#[test]
fn recover_gets_past_a_long_hole_in_a_large_file() {
    let text = testkit::text(450_000, 5);
    let mut file = compress(&text);
    let middle = blocks(&file)[1].end as usize / 8 - 100;
    file.splice(middle..middle + 200, vec![0; 6 << 20]);
    let (saved, recovery) = recover(&file);
    let gap = recovery.lost[0].output_offset as usize;
    assert_eq!((recovery.blocks, recovery.lost.len()), (3, 1));
    assert!(text.starts_with(&saved[..gap]) && text.ends_with(&saved[gap..]));
}

#[test]
fn recover_saves_a_block_that_is_too_long_for_a_damaged_level() {
    let text = testkit::text(120_000, 6);
    let mut file = bz2::compress(&text, &bz2::Options::new()).unwrap();
    file[3] = b'1';
    let (saved, recovery) = recover(&file);
    assert!(saved == text && recovery.lost[0].input.is_empty());
}

#[test]
fn recover_honours_the_limit() {
    let options = DecodeOptions::new().limit(Limit::bytes(3));
    let error = bz2::recover(&compress(b"four")[..], Vec::new(), &options).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded(Bound::Output));
}
