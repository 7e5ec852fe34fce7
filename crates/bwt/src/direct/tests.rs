//! Tests each method on every vector path against a sort of all rotations, including on blocks for
//! which it would not be chosen.

use blocks::Threads;
use proptest::collection::vec;
use proptest::prelude::*;

use super::*;
use crate::fallback;
use crate::rotations::least_rotation;

const BYTE_NAMES: Method = Method::Reduce { max_names: reduce::BYTE_NAMES };
const ANY_NAMES: Method = Method::Reduce { max_names: 1 << 15 };

/// Returns the column and the rows of the marks.
fn run(
    threads: usize,
    layout: Layout,
    method: Method,
    rotated: &[u8],
    marks: Marks,
) -> Option<(Vec<u8>, Vec<Row>)> {
    let (mut block, length) = (rotated.to_vec(), rotated.len());
    let mut scratch = vec![0xdead_beef; space(length).words + space(length).spare];
    let pool = Pool::new(Threads::new(threads));
    let rows = transform_with(&pool, layout, &[method], &mut block, marks, &mut scratch);
    assert!(rows.is_ok() || block == rotated, "giving up changed the block");
    Some((block, rows.ok()?))
}

/// The least rotation, unless the block is periodic, as no block that gets here is.
fn rotated(block: &[u8]) -> Option<Vec<u8>> {
    let least = (block.len() >= 2).then(|| least_rotation(&Pool::serial(), block))?;
    (least.period == block.len()).then(|| [&block[least.start..], &block[..least.start]].concat())
}

fn sort_rotations(block: &[u8], marks: Marks) -> (Vec<u8>, Vec<Row>) {
    let doubled = block.repeat(2);
    let mut starts: Vec<_> = (0..block.len()).collect();
    starts.sort_by_key(|&start| &doubled[start..][..block.len()]);
    let row = |mark| Row(starts.iter().position(|&start| start == mark).unwrap() as u32);
    let rows = (marks.first..block.len()).step_by(marks.spacing).map(row).collect();
    (starts.iter().map(|start| doubled[start + block.len() - 1]).collect(), rows)
}

/// Checks a block, and returns whether the method took it.
fn check(method: Method, block: &[u8], mark: usize) -> bool {
    let Some(rotated) = rotated(block) else { return false };
    let one = Marks::only(mark % block.len());
    let many = Marks { first: 0, spacing: block.len().div_ceil(16).next_power_of_two() };
    let mut is_taken = true;
    for marks in [one, many] {
        let expected = sort_rotations(&rotated, marks);
        for layout in [Layout::NARROW, Layout::WIDE] {
            simd::compare_paths(|| match run(1, layout, method, &rotated, marks) {
                Some(found) => assert!(found == expected, "{layout:?} {marks:?}"),
                None => is_taken = false,
            });
        }
    }
    is_taken
}

#[test]
fn every_short_string() {
    for length in 2..=5 {
        for number in 0..3_usize.pow(length) {
            let letter = |at| [0, 1, 255][number / 3_usize.pow(at) % 3];
            let block: Vec<_> = (0..length).map(letter).collect();
            for method in [BYTE_NAMES, Method::Compare] {
                assert_eq!(check(method, &block, number), rotated(&block).is_some());
            }
        }
    }
}

#[test]
fn buckets_of_every_size_up_to_several_vectors() {
    for count in 1..200 {
        let endings = testkit::random(2 * count, count as u64);
        let record = |ending: &[u8]| [1, 250, 2 + ending[0] % 3, 2 + ending[1] % 100];
        let block: Vec<_> = endings.chunks(2).flat_map(record).collect();
        assert!(check(Method::Compare, &block, count));
    }
}

#[test]
fn repeats_stay_within_the_budget() {
    let with_ending = |block: Vec<u8>| [block, b"end".to_vec()].concat();
    let tandem = |length| with_ending(testkit::periodic(b"abcde", length));
    let blocks = [
        with_ending(vec![7; 9000]),
        with_ending(testkit::text(4000, 1).repeat(2)),
        with_ending(testkit::text(2000, 2).repeat(5)),
        with_ending(testkit::text(300, 3).repeat(40)),
        [tandem(3000), testkit::text(9000, 4), tandem(2001), tandem(3000)].concat(),
        testkit::fibonacci(4181),
    ];
    for (index, block) in blocks.iter().enumerate() {
        assert!(check(Method::Compare, block, 1234), "block {index}");
    }
}

#[test]
fn many_versions_of_a_text_exceed_the_budget() {
    let mut block = testkit::periodic(&testkit::random(200, 5), 500_000);
    let mut rng = testkit::Rng(6);
    (0..300).for_each(|_| block[rng.below(500_000)] = rng.next_u64() as u8);
    let block = rotated(&block).unwrap();
    let marks = Marks { first: 0, spacing: 16 << 10 };
    for threads in [1, 3] {
        assert!(run(threads, Layout::NARROW, Method::Compare, &block, marks).is_none());
    }
    assert_matches_fallback(ANY_NAMES, Layout::NARROW, &block, &[1, 3]);
}

fn assert_matches_fallback(method: Method, layout: Layout, block: &[u8], threads: &[usize]) {
    let (rotated, marks) = (rotated(block).unwrap(), Marks { first: 5, spacing: 16 << 10 });
    let (mut column, mut scratch) = (rotated.clone(), vec![0; block.len()]);
    let rows = fallback::transform(&Pool::serial(), &mut column, marks, &mut scratch).unwrap();
    let expected = Some((column, rows));
    for &threads in threads {
        assert!(run(threads, layout, method, &rotated, marks) == expected, "{threads} threads");
    }
}

#[test]
fn threads_share_every_pass() {
    let letters: Vec<_> = testkit::random(700_000, 1).iter().map(|byte| byte % 3).collect();
    // A bucket that no split divides, beside runs that cross the chunks in which B*s are found.
    let record = |ending: &[u8]| [&b"\x01zzzyyyxxx"[..], ending].concat();
    let records: Vec<_> = testkit::random(200_000, 2).chunks(2).flat_map(record).collect();
    let runs =
        [vec![b'e'; 300_000], testkit::text(9000, 3), vec![b' '; 300_000], vec![b'!']].concat();
    for block in [testkit::text(900_000, 4), letters, records, runs] {
        assert_matches_fallback(Method::Compare, Layout::NARROW, &block, &[2, 16]);
        assert_matches_fallback(Method::Compare, Layout::WIDE, &block, &[3]);
    }
    assert_matches_fallback(BYTE_NAMES, Layout::NARROW, &testkit::fibonacci(900_000), &[4]);
}

#[test]
fn named_positions_pass_24_bits() {
    // Mostly one run, which is quick to sort.
    let text = |seed| testkit::text(60_000, seed);
    let block = [vec![0], text(1), vec![b'e'; (1 << 24) - 90_000], text(1), text(2)].concat();
    assert_matches_fallback(ANY_NAMES, Layout::WIDE, &block, &[1]);
}

#[test]
fn the_limit_on_names_is_exact() {
    // Each zero is a B*, and every other one is followed by a byte of its own.
    let with_pieces = |count: usize| {
        let pairs = (0..count / 2).flat_map(|at| [0, 255, 0, 1 + at as u8]);
        let odd_one = [0, 255].repeat(count % 2);
        pairs.chain(odd_one).collect::<Vec<_>>()
    };
    assert!(check(BYTE_NAMES, &with_pieces(256), 7));
    assert!(!check(BYTE_NAMES, &with_pieces(257), 7));
    assert!(check(ANY_NAMES, &with_pieces(257), 7));
}

#[test]
fn names_are_reduced_recursively() {
    assert!(check(BYTE_NAMES, &testkit::fibonacci(40_000), 777));
}

/// Copies of earlier pieces, overlapping or not, between single new bytes.
fn repetitive() -> impl Strategy<Value = Vec<u8>> {
    let distance = prop_oneof![1..8_usize, 1..2000_usize];
    let length = prop_oneof![0..10_usize, 50..70_usize, 0..900_usize];
    let byte = prop_oneof![0..3_u8, any::<u8>()];
    vec((vec(byte, 1..6), distance, length), 1..30).prop_map(|pieces| {
        let mut block = Vec::new();
        for (bytes, distance, length) in pieces {
            block.extend(bytes);
            let from = block.len().saturating_sub(distance);
            (from..from + length).for_each(|at| block.push(block[at]));
        }
        block
    })
}

/// Fails unless the direct sorter itself, with no fallback, gives the column.
fn assert_sorted_directly(block: &[u8], mark: usize) {
    assert!(check(ANY_NAMES, block, mark));
    // Comparing declines only what is made of a few substrings, such as a short pattern.
    assert!(check(Method::Compare, block, mark) || check(BYTE_NAMES, block, mark));
    let (mut block, marks) = (rotated(block).unwrap(), Marks::only(mark % block.len()));
    let (expected, space) = (sort_rotations(&block, marks), space(block.len()));
    let rows =
        transform(&Pool::serial(), &mut block, marks, &mut vec![0; space.words + space.spare]);
    let rows = rows.expect("the direct sorter gave up");
    assert!((block, rows) == expected);
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn ordinary_blocks(block in testkit::bytes(6000), mark: usize) {
        prop_assume!(rotated(&block).is_some());
        assert_sorted_directly(&block, mark);
    }

    #[test]
    fn repetitive_blocks(block in repetitive(), mark: usize) {
        prop_assume!(rotated(&block).is_some());
        assert_sorted_directly(&block, mark);
    }
}
