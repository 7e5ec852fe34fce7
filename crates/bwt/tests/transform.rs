//! The transform and its inverses, against goldens and a sort of all rotations.

use bwt::{BurrowsWheeler, Forward, Inverse, Limit, Row, Starts};
use codec::ErrorKind;
use proptest::prelude::*;

fn sort_rotations(block: &[u8]) -> (Row, Vec<u8>) {
    let doubled = block.repeat(2);
    let mut rotations: Vec<_> = (0..block.len()).map(|at| &doubled[at..][..block.len()]).collect();
    rotations.sort();
    let row = rotations.partition_point(|&rotation| rotation < block);
    (Row(row as u32), rotations.iter().map(|rotation| rotation[block.len() - 1]).collect())
}

/// The assignment's inverse: one walk along `next[]`.
fn walk(column: &[u8], row: usize) -> Vec<u8> {
    let mut next: Vec<_> = (0..column.len()).collect();
    next.sort_by_key(|&row| column[row]);
    let rows = std::iter::successors(Some(next[row]), |&row| Some(next[row]));
    rows.take(column.len()).map(|row| column[row]).collect()
}

/// Checks both transforms and both inverses against each other, and returns the result.
fn transform_every_way(original: &[u8]) -> (Row, Vec<u8>) {
    let (mut forward, mut inverse) = (Forward::default(), Inverse::default());
    let mut column = original.to_vec();
    let row = forward.transform(&mut column).unwrap();
    let mut block = original.to_vec();
    let starts = forward.transform_with_starts(&mut block).unwrap();
    assert!(block == column);
    inverse.invert_from(&mut block, &starts).unwrap();
    assert!(block == original);
    block.copy_from_slice(&column);
    inverse.invert(&mut block, row).unwrap();
    assert!(block == original);
    (row, column)
}

fn strings(letters: usize, length: u32) -> impl Iterator<Item = Vec<u8>> {
    let spell = move |n: usize| (0..length).map(move |at| (n / letters.pow(at) % letters) as u8);
    (0..letters.pow(length)).map(move |n| spell(n).collect())
}

#[test]
fn goldens() {
    testkit::assert_goldens(&BurrowsWheeler::default(), "bwt");
}

#[test]
fn worked_examples() {
    assert_eq!(bwt::encode(b"").unwrap(), b"");
    assert_eq!(bwt::decode(b"", Limit::NONE).unwrap(), b"");
    assert_eq!(bwt::encode(b"mississippi").unwrap(), b"\0\0\0\x04pssmipissii");
    assert_eq!(bwt::encode(b"alf_eats_alfalfa$").unwrap(), b"\0\0\0\x04asff$f_e_lllaaata");
    assert_eq!(bwt::decode(b"\0\0\0\x03ard$rcaaaabb", Limit::NONE).unwrap(), b"abracadabra$");
}

#[test]
fn every_short_string_matches_the_oracle() {
    for block in (0..=7).flat_map(|n| strings(3, n)).chain((8..=12).flat_map(|n| strings(2, n))) {
        assert_eq!(transform_every_way(&block), sort_rotations(&block), "{block:?}");
    }
}

#[test]
fn exactly_the_true_columns_invert_and_from_any_row() {
    for length in 1..=8 {
        let columns: Vec<_> = strings(2, length).map(|block| sort_rotations(&block).1).collect();
        for (column, row) in
            strings(2, length).flat_map(|c| (0..length).map(move |r| (c.clone(), r)))
        {
            let mut block = column.clone();
            let inverted = Inverse::default().invert(&mut block, Row(row));
            assert_eq!(inverted.is_ok(), columns.contains(&column), "{column:?}");
            assert!(inverted.is_err() || block == walk(&column, row as usize));
        }
    }
}

#[test]
fn large_blocks_match_a_single_walk() {
    let near_copies = [testkit::text(1000, 1).repeat(509), vec![0]].concat();
    let blocks = [
        testkit::text(1 << 20, 2),
        testkit::random(300_001, 3),
        testkit::fibonacci(514_229),
        testkit::periodic(b"abcab", 400_000),
        testkit::periodic(b"abcab", 400_003),
        testkit::text(70_000, 4).repeat(3),
        vec![7; 100_000],
        near_copies,
    ];
    for block in blocks {
        let (Row(row), column) = transform_every_way(&block);
        assert!(walk(&column, row as usize) == block);
    }
}

#[test]
fn a_byte_may_occur_more_than_2_pow_24_times() {
    let mut block = vec![b'a'; 35 << 20];
    block[1000..][..5000].copy_from_slice(&testkit::text(5000, 5));
    transform_every_way(&block);
}

#[test]
fn bad_input_is_named() {
    let cases: [(&[u8], _, _); 5] = [
        (b"\0\0\0", ErrorKind::Truncated, "header"),
        (b"\0\0\0\0", ErrorKind::Truncated, "no column"),
        (b"\0\0\0\x02ba", ErrorKind::Corrupt, "row 2 is out of range"),
        (b"\xff\xff\xff\xffba", ErrorKind::Corrupt, "row 4294967295 is out of range"),
        (b"\0\0\0\x03ARD!RCAAAAB", ErrorKind::Corrupt, "not the transform"),
    ];
    for (input, kind, cause) in cases {
        let error = bwt::decode(input, Limit::NONE).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
    for (origin, rows) in [(0, vec![]), (20_000, vec![Row(0)]), (0, vec![Row(20_000)])] {
        let error = Inverse::default().invert_from(&mut [0; 20_000], &Starts { origin, rows });
        assert_eq!(error.unwrap_err().kind(), ErrorKind::Corrupt);
    }
    testkit::assert_survives_damage(
        &BurrowsWheeler::default(),
        &bwt::encode(&testkit::text(20_000, 6)).unwrap(),
    );
}

proptest! {
    #![proptest_config(testkit::cases(300))]

    #[test]
    fn matches_the_oracle(block in testkit::bytes(1500)) {
        prop_assert_eq!(transform_every_way(&block), sort_rotations(&block));
    }

    #[test]
    fn any_column_walks_as_in_bzip2(column in testkit::bytes(40_000), row: usize) {
        prop_assume!(!column.is_empty());
        let (mut block, row) = (column.clone(), row % column.len());
        Inverse::default().invert_any_column(&mut block, Row(row as u32)).unwrap();
        prop_assert!(block == walk(&column, row));
    }
}
