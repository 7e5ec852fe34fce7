//! The operations on 64 bytes, on every path, against their definitions in scalar arithmetic.

use std::array::from_fn;

use simd::{SPLIT_BYTES, Simd, Vector, Window, compare_paths, dispatch};

/// Checks an expression of `simd` on every path.
macro_rules! check {
    (|$simd:ident| $found:expr, $expected:expr) => {
        let found = compare_paths(|| dispatch!(|$simd| $found));
        assert_eq!(found, $expected, "{}", stringify!($found));
    };
}

/// Empty, full, sparse, dense and random sets of bits.
fn sets() -> impl Iterator<Item = u64> {
    let random = |seed: u64| (seed + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    let mixed = (0..60).map(move |seed| (random(seed), random(seed).rotate_left(23)));
    [0, u64::MAX, 1, 1 << 63].into_iter().chain(mixed.flat_map(|(a, b)| [a, a & b, a | b]))
}

fn ones(set: u64, lanes: usize) -> impl Iterator<Item = usize> {
    (0..lanes).filter(move |lane| set >> lane & 1 == 1)
}

#[test]
fn bytes_are_split_and_merged() {
    let bytes: Window = from_fn(|at| 3 * at as u8 + 1);
    for set in sets() {
        let expected =
            [!set, set].map(|side| Vec::from_iter(ones(side, SPLIT_BYTES).map(|at| bytes[at])));
        check!(
            |simd| {
                let (mut left, mut right) = ([0; _], [0; _]);
                simd.split_bytes(set, &bytes, [&mut left, &mut right]);
                [left[..expected[0].len()].to_vec(), right[..expected[1].len()].to_vec()]
            },
            expected
        );
        let [left, right] = expected.map(|side| from_fn(|at| side.get(at).copied().unwrap_or(0)));
        check!(
            |simd| {
                let mut merged = [0; _];
                simd.merge_bytes(set, [&left, &right], &mut merged);
                merged[..SPLIT_BYTES].to_vec()
            },
            bytes[..SPLIT_BYTES]
        );
    }
}

#[test]
fn sets_are_listed_and_compressed() {
    for set in sets() {
        let listed = Vec::from_iter(ones(set, 64).map(|at| 1000 + at as u32));
        check!(
            |simd| {
                let mut list = [0; 64];
                let count = simd.list_ones(set, 1000, &mut list);
                list[..count].to_vec()
            },
            listed
        );
        let bytes: [u8; 64] = from_fn(|at| (set >> at & 1) as u8);
        check!(|simd| simd.load(bytes).equal(simd.splat(1)).long_bitmask(), set);

        let kept = Vec::from_iter(ones(set, 16).map(|at| !(at as u32)));
        check!(
            |simd| {
                let mut output = [0; 16];
                simd.load::<u32, 16>(from_fn(|at| !(at as u32))).compress(set as u16, &mut output);
                output[..kept.len()].to_vec()
            },
            kept
        );
    }
}

#[test]
fn every_byte_is_translated() {
    let table: [u8; 256] = from_fn(|byte| (byte * 77 + 5) as u8);
    let bytes = Vec::from_iter((0..300).map(|at| (at * 3) as u8));
    let expected = Vec::from_iter(bytes.iter().map(|&byte| table[usize::from(byte)]));
    check!(
        |simd| {
            let mut bytes = bytes.clone();
            simd.translate(&table, &mut bytes);
            bytes
        },
        expected
    );
}

#[test]
fn vectors_are_joined_split_and_widened() {
    let words: [u16; 32] = from_fn(|at| 2001 * at as u16);
    let halves: [[u16; 16]; 2] = [0, 16].map(|first| from_fn(|at| words[first + at]));
    check!(
        |simd| simd.join::<u16, 2, 16, 32>(halves.map(|half| simd.load(half))).to_array(),
        words
    );
    check!(|simd| simd.load(words).split::<2, 16>(simd).map(Vector::to_array), halves);
    let wide = [0, 1].map(|odd| from_fn(|at| u32::from(words[2 * at + odd])));
    check!(|simd| simd.load(words).widen::<16>(simd).map(Vector::to_array), wide);
    let (places, table): ([u8; 32], [u8; 16]) =
        (from_fn(|at| (at * 7 % 13) as u8), from_fn(|at| !(at as u8)));
    let found = places.map(|place| 257 * u16::from(table[usize::from(place)]));
    check!(|simd| simd.double(simd.load(places)).look_up(simd, table).to_array(), found);
}
