//! Tests the wavelet coder against a decoder written from docs/spec/coders.md, and against golden
//! bytes.

mod specified;

use blocks::Threads;
use entropy::{Coder, Pool};
use proptest::prelude::*;
use testkit::Rng;

/// Like a last column: short runs from a small set of bytes that drifts, and now and then a long one.
fn column(len: usize, alphabet: usize, seed: u64) -> Vec<u8> {
    let (mut rng, mut column, mut likely) = (Rng(seed), Vec::new(), [0; 6]);
    while column.len() < len {
        if rng.below(8) == 0 {
            likely[rng.below(6)] = rng.below(alphabet).min(rng.below(2 * alphabet)) as u8;
        }
        let longest = if rng.below(100) == 0 { 90 } else { 2 };
        column.resize(column.len() + 1 + rng.below(longest), likely[rng.below(6)]);
    }
    column.truncate(len);
    column
}

/// Like the keys of a table: each byte is near the one before, which only the wavelet tree can see.
fn drifting(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng(seed);
    (0..len).map(|at| (at / 3 + rng.below(48)) as u8).collect()
}

fn encode(column: &[u8]) -> Vec<u8> {
    let mut coded = Vec::new();
    Coder::Wavelet.encode(&Pool::serial(), column, &mut coded).unwrap();
    coded
}

fn decode(coded: &[u8], len: usize) -> entropy::Result<Vec<u8>> {
    let mut column = vec![0x55; len];
    Coder::Wavelet.decode(&Pool::serial(), coded, &mut column).map(|()| column)
}

fn fnv(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}

#[test]
fn golden_bytes_on_every_path() {
    let found = [(2048, 3), (5003, 70), (30_000, 256)].map(|(len, alphabet)| {
        let column = column(len, alphabet, 1);
        let coded = simd::compare_paths(|| encode(&column));
        assert!(simd::compare_paths(|| decode(&coded, len).unwrap()) == column);
        assert!(specified::decode(&coded, len) == column);
        (coded.len(), fnv(&coded))
    });
    let golden = [
        (320, 8_987_856_169_008_124_876),
        (1831, 5_563_174_406_830_346_973),
        (11_401, 8_189_575_637_692_944_711),
    ];
    assert_eq!(found, golden);
}

#[test]
fn short_columns_and_long_runs_go_to_the_adaptive_coder() {
    let long_runs = column(1000, 50, 2).into_iter().flat_map(|byte| [byte; 4]).collect();
    for column in [column(2047, 50, 2), long_runs] {
        let mut adaptive = vec![0];
        Coder::Adaptive.encode(&Pool::serial(), &column, &mut adaptive).unwrap();
        assert_eq!(encode(&column), adaptive);
    }
}

#[test]
fn a_long_column_gets_the_coder_that_suits_it() {
    let mut rng = Rng(7);
    let doubled: Vec<_> = (0..150_000).flat_map(|_| [rng.below(16) as u8; 2]).collect();
    let counting =
        (0..200_000).map(|at| (at % 10 + usize::from(rng.below(50) == 0)) as u8).collect();
    for column in [doubled, counting] {
        let (coded, mut adaptive) = (encode(&column), vec![0]);
        Coder::Adaptive.encode(&Pool::serial(), &column, &mut adaptive).unwrap();
        assert!(coded == adaptive);
    }

    // Blank stretches make the mean run long, which alone would speak for the adaptive coder.
    let page = |seed| [drifting(500, seed), vec![0; 3500]].concat();
    let (pages, mut adaptive) = (Vec::from_iter((0..400).flat_map(page)), Vec::new());
    Coder::Adaptive.encode(&Pool::serial(), &pages, &mut adaptive).unwrap();
    let size = encode(&pages).len();
    assert!(size < adaptive.len() * 98 / 100, "{size} against {}", adaptive.len());
}

#[test]
fn segments_are_the_same_on_any_threads() {
    let short_runs = drifting(500_001, 3);
    let long_runs = column(1_000_001, 4, 3).into_iter().flat_map(|byte| [byte; 3]).collect();
    let pool = Pool::new(Threads::new(3));
    for (column, first_byte) in [(short_runs, 3), (long_runs, 2)] {
        let (mut coded, mut decoded) = (Vec::new(), vec![0; column.len()]);
        Coder::Wavelet.encode(&pool, &column, &mut coded).unwrap();
        assert_eq!(coded[0], first_byte);
        assert!(coded == encode(&column));
        Coder::Wavelet.decode(&pool, &coded, &mut decoded).unwrap();
        assert!(decoded == column);
    }
}

#[test]
fn segments_share_the_runs_and_not_the_bytes() {
    let column = [testkit::random(300_000, 4), vec![7; 900_000]].concat();
    let mut coded = encode(&column);
    let first_len = u32::from_le_bytes(*coded[1..].first_chunk().unwrap());
    assert!(coded[0] / 2 == 1 && (148_000..152_000).contains(&first_len), "{first_len}");
    assert!(decode(&coded, column.len()).unwrap() == column);

    for impossible in [0, 1_200_000, u32::MAX] {
        coded[1..5].copy_from_slice(&impossible.to_le_bytes());
        let error = decode(&coded, column.len()).unwrap_err();
        assert!(error.to_string().contains("a segment cannot have"), "{error}");
    }
}

#[test]
fn a_deep_tree_comes_back() {
    let mut rng = Rng(5);
    let column: Vec<_> = (0..60_000).map(|_| rng.next_u64().trailing_zeros() as u8).collect();
    let coded = encode(&column);
    assert!(decode(&coded, column.len()).unwrap() == column);
    assert!(specified::decode(&coded, column.len()) == column);
}

#[test]
fn a_forged_column_cannot_send_every_byte_down_a_deep_tree() {
    let mut rng = Rng(5);
    let column: Vec<_> = (0..200_000).map(|_| 64 - rng.next_u64().trailing_zeros() as u8).collect();
    let mut forged = encode(&column);
    forged.truncate(3 + usize::from(forged[1]));
    // At the top of its range a lane never decodes a misprediction, so every byte goes left.
    forged.extend([0xfe, 0xff, 0xff, 0x7f].repeat(16).into_iter().chain([0xff; 2000]));
    let error = decode(&forged, 3000).unwrap_err();
    assert!(error.to_string().contains("too deep"), "{error}");
}

#[test]
fn damaged_digits_and_impossible_plans_are_refused() {
    let column = column(3000, 40, 6);
    let coded = encode(&column);
    let first_code = 3 + usize::from(coded[1]);
    for at in (first_code..coded.len()).step_by(7) {
        let mut damaged = coded.clone();
        damaged[at] ^= 1 << (at % 8);
        assert!(simd::compare_paths(|| decode(&damaged, column.len()).is_err()), "byte {at}");
    }
    for first_byte in 2..=u8::MAX {
        let error = decode(&[&[first_byte], &coded[1..]].concat(), column.len()).unwrap_err();
        assert!(error.to_string().contains("cannot have"), "{error}");
    }
}

proptest! {
    #![proptest_config(testkit::cases(20))]

    #[test]
    fn the_specification_reads_what_is_written(len in 2048..5000_usize, alphabet in 8..=256_usize, seed: u64) {
        let column = column(len, alphabet, seed);
        let coded = encode(&column);
        prop_assert!(decode(&coded, len)? == column);
        prop_assert!(specified::decode(&coded, len) == column);
    }
}
