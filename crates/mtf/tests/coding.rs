//! Move-to-front against worked examples, goldens and a naive list.

use codec::ErrorKind;
use mtf::{Limit, List, MoveToFront, Stage};
use proptest::prelude::*;

fn naive(mut list: Vec<u8>, input: &[u8]) -> (Vec<u8>, Vec<u8>) {
    let ranks = input.iter().map(|byte| {
        let rank = list.iter().position(|entry| entry == byte).unwrap();
        list[..=rank].rotate_right(1);
        rank as u8
    });
    (ranks.collect(), list)
}

#[test]
fn worked_examples() {
    assert_eq!(hex::encode(mtf::encode(b"ABRACADABRA!").unwrap()), "414252024401450104040226");
    let check = |alphabet: Vec<u8>, input: &[u8], ranks: &[u8]| {
        let stage = MoveToFront::with_alphabet(&alphabet).unwrap();
        assert_eq!(testkit::assert_round_trip(&stage, input), ranks);
    };
    check(b"ABCDEF".into(), b"CAAABCCCACCF", &[2, 1, 0, 0, 2, 2, 0, 0, 2, 1, 0, 5]);
    check((b'a'..=b'z').collect(), b"mississippi", &[12, 9, 18, 0, 1, 1, 0, 1, 16, 0, 1]);
    let ranks = [8, 13, 6, 7, 0, 3, 6, 1, 3, 4, 3, 3, 3, 18];
    check((b'A'..=b'Z').collect(), b"INEFFICIENCIES", &ranks);
    check(b"A".into(), b"", b"");
}

#[test]
fn goldens() {
    testkit::assert_goldens(&MoveToFront::default(), "mtf");
}

#[test]
fn an_alphabet_is_neither_empty_nor_repetitive() {
    let refusal = |alphabet: &[u8]| List::with_alphabet(alphabet).unwrap_err().to_string();
    assert_eq!(refusal(b""), "the alphabet is empty");
    assert_eq!(refusal(b"ABA"), "the alphabet holds byte 0x41 ('A') twice");
    assert!(refusal(&Vec::from_iter((0..=255).chain([7]))).contains("0x07"));
}

#[test]
fn a_failure_changes_nothing() {
    let start = List::with_alphabet(b"ABC").unwrap();
    let (mut list, mut bytes, mut ranks) = (start.clone(), *b"CBxAy", [2, 3, 1]);
    let error = list.encode(&mut bytes).unwrap_err();
    assert_eq!((error.offset(), error.value()), (Some(2), Some(b'x'.into())));
    let error = list.decode(&mut ranks).unwrap_err();
    assert_eq!((error.offset(), error.value()), (Some(1), Some(3)));
    assert_eq!((list, &bytes, ranks), (start, b"CBxAy", [2, 3, 1]));
}

#[test]
fn offsets_count_from_the_start_of_the_stream() {
    let stage = MoveToFront::with_alphabet(&[1, 0]).unwrap();
    let input = [vec![1; 200_000], vec![2]].concat();
    for error in [stage.encode(&input), stage.decode(&input, Limit::NONE)].map(Result::unwrap_err) {
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Corrupt, Some(200_000)));
    }
}

proptest! {
    #![proptest_config(testkit::cases(300))]

    #[test]
    fn equals_a_naive_list_however_the_input_is_cut(
        mut alphabet in Just(Vec::from_iter(0..=u8::MAX)).prop_shuffle(),
        size in prop_oneof![Just(256), 1..=256usize],
        picks in testkit::bytes(2000),
        piece in 1..700usize,
    ) {
        alphabet.truncate(size);
        let input: Vec<u8> = picks.iter().map(|&pick| alphabet[usize::from(pick) % size]).collect();
        let mut encoder = List::with_alphabet(&alphabet).unwrap();
        let mut decoder = encoder.clone();
        let (ranks, last_list) = naive(alphabet, &input);

        let mut block = input.clone();
        block.chunks_mut(piece).for_each(|piece| encoder.encode(piece).unwrap());
        prop_assert_eq!((&block, encoder.symbols()), (&ranks, &last_list[..]));
        block.chunks_mut(piece + 1).for_each(|piece| decoder.decode(piece).unwrap());
        prop_assert_eq!((&block, decoder.symbols()), (&input, &last_list[..]));
    }
}
