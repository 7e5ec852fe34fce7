//! Tests the transform of large blocks, by each method, against libsais's suffix array.

use bwt::{Forward, Pool, Row, Starts, Threads};
use libsais::SuffixArrayConstruction;
use testkit::Rng;

/// Checks the column and all rows. The suffixes of the least rotation sort as its rotations do.
fn check(forward: &mut Forward, original: &[u8]) {
    let length = original.len();
    let mut column = original.to_vec();
    let starts = forward.transform_with_starts(&mut column).unwrap();
    let mut rotated = original.to_vec();
    rotated.rotate_left(starts.origin as usize);
    let sorted = SuffixArrayConstruction::for_text(&rotated).in_owned_buffer32();
    let suffixes = sorted.single_threaded().run().unwrap().into_vec();
    let before = |&start: &i32| rotated[(start as usize).checked_sub(1).unwrap_or(length - 1)];
    assert!(suffixes.iter().map(before).eq(column.iter().copied()));

    let spacing = length.div_ceil(64).next_power_of_two().max(16 << 10);
    assert_eq!(starts.rows.len(), Starts::row_count(length));
    for (cut, Row(row)) in (1..).zip(starts.rows) {
        assert_eq!(suffixes[row as usize] as usize, cut * spacing);
    }

    let mut block = original.to_vec();
    let Row(row) = forward.transform(&mut block).unwrap();
    assert!(block == column);
    let is_original = |row: u32| {
        let (end, start) = rotated.split_at(suffixes[row as usize] as usize);
        original.starts_with(start) && original.ends_with(end)
    };
    assert!(is_original(row) && !row.checked_sub(1).is_some_and(is_original));
}

/// `block` with `count` of its bytes changed.
fn mutated(mut block: Vec<u8>, count: usize) -> Vec<u8> {
    let (mut rng, length) = (Rng(count as u64), block.len());
    (0..count).for_each(|_| block[rng.below(length)] = rng.next_u64() as u8);
    block
}

fn kinds(length: usize) -> Vec<Vec<u8>> {
    let letters = |count: u8| testkit::random(length, 1).iter().map(|byte| byte % count).collect();
    let copies = |period| testkit::periodic(&testkit::text(period, 2), length);
    let mut blocks = vec![
        testkit::text(length, 3),
        testkit::random(length, 4),
        testkit::fibonacci(length),
        (0..length).map(|at| at.count_ones() as u8 % 2).collect(),
        (0..length).map(|at| (at + 1).trailing_zeros() as u8).collect(),
        testkit::text(length / 2, 5).into_iter().flat_map(|byte| [0, byte]).collect(),
        letters(2),
        letters(4),
    ];
    for period in [1, 2, 3, 16, 61, 256, 1000, length / 3, length / 2] {
        blocks.extend([0, 1, 20, length / 300].map(|changes| mutated(copies(period), changes)));
    }
    blocks
}

#[test]
fn every_kind_of_block() {
    let mut forward = Forward::default();
    for length in [2000, 16 << 10, (16 << 10) + 1, 100_001] {
        kinds(length).iter().for_each(|block| check(&mut forward, block));
    }
}

#[test]
fn every_kind_of_block_on_several_threads() {
    let mut forward = Forward::new(&Pool::new(Threads::new(3)));
    kinds(3 << 17).iter().for_each(|block| check(&mut forward, block));
}

#[test]
fn positions_fill_24_bits() {
    let mut forward = Forward::default();
    for length in [1 << 24, (1 << 24) + 1] {
        // Mostly one run, which is quick to sort.
        let mut block = vec![b'e'; length];
        block[..50_000].copy_from_slice(&testkit::text(50_000, 6));
        block[length - 50_000..].copy_from_slice(&testkit::text(50_000, 7));
        block[25_000] = 0;
        check(&mut forward, &block);
    }
}
