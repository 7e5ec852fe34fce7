//! Huffman coding against goldens, foreign streams and damage.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use codec::{BitWriter, Bound, ErrorKind};
use huffman_algs4::{Huffman, Limit, decode, encode};
use proptest::prelude::*;
use testkit::assert_round_trip;

const ABRA: &str = "504a22434354a8400000018f968f94";

fn decode_hex(stream: &str) -> huffman_algs4::Result<Vec<u8>> {
    decode(&hex::decode(stream).unwrap(), Limit::bytes(1000))
}

#[test]
fn worked_examples() {
    for (input, stream) in [("ABRACADABRA!", ABRA), ("aaaa", "b08000000200"), ("", "")] {
        assert_eq!(hex::encode(assert_round_trip(&Huffman, input.as_bytes())), stream);
    }
}

#[test]
fn goldens() {
    testkit::assert_goldens(&Huffman, "huff");
}

#[test]
fn reads_the_dummy_leaf_of_older_algs4() {
    assert_eq!(decode_hex("402c200000009e").unwrap(), b"aaaa");
}

#[test]
fn reads_a_trie_255_deep() {
    // Byte n has n ones and then a zero, which the last byte goes without.
    let mut bits = BitWriter::new();
    (0..255).for_each(|byte| bits.write(1 << 8 | byte, 10));
    bits.write(1 << 8 | 255, 9);
    let input = testkit::random(3000, 1);
    bits.write(input.len() as u64, 32);
    for &byte in &input {
        (0..byte).for_each(|_| bits.write(1, 1));
        bits.write(0, u32::from(byte < 255));
    }
    assert_eq!(decode(&bits.finish(), Limit::NONE).unwrap(), input);
}

#[test]
fn round_trips_around_the_chunk_size() {
    for length in [65_535, 65_536, 65_537, 131_072, 300_000] {
        assert_round_trip(&Huffman, &testkit::text(length, 2));
        assert_round_trip(&Huffman, &testkit::fibonacci(length));
    }
}

#[test]
fn every_cut_is_an_error() {
    let encoded = encode(&testkit::text(500, 3)).unwrap();
    for length in 1..encoded.len() {
        let error = decode(&encoded[..length], Limit::NONE).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(length as u64)));
    }
}

#[test]
fn errors_carry_their_kind_and_value() {
    let refusal = |stream: &str| decode_hex(stream).map_err(|e| (e.kind(), e.value())).unwrap_err();
    assert_eq!(refusal(&"00".repeat(32)), (ErrorKind::Corrupt, None));
    assert_eq!(refusal(&format!("{ABRA}00")), (ErrorKind::Corrupt, None));
    assert_eq!(refusal("b0800000020000"), (ErrorKind::Corrupt, None));
    assert_eq!(refusal("b0c000000000"), (ErrorKind::Corrupt, Some(1 << 31)));
    let too_long = ErrorKind::LimitExceeded(Bound::Output);
    assert_eq!(refusal("b0bfffffff80"), (too_long, Some(i32::MAX as u64)));
}

#[test]
fn survives_damage() {
    testkit::assert_survives_damage(&Huffman, &encode(&testkit::text(2000, 4)).unwrap());
}

/// The size of the stream under any optimal code: each join costs its weight in bits.
fn optimal_size(input: &[u8]) -> usize {
    let counts = (0..=u8::MAX).map(|byte| input.iter().filter(|&&other| other == byte).count());
    let mut weights: BinaryHeap<_> = counts.filter(|&count| count > 0).map(Reverse).collect();
    let mut bits = if input.is_empty() { 0 } else { 10 * weights.len() - 1 + 32 };
    while let (Some(Reverse(left)), Some(Reverse(right))) = (weights.pop(), weights.pop()) {
        bits += left + right;
        weights.push(Reverse(left + right));
    }
    bits.div_ceil(8)
}

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn round_trips_at_the_optimal_size(input in testkit::bytes(3000)) {
        prop_assert_eq!(assert_round_trip(&Huffman, &input).len(), optimal_size(&input));
    }
}
