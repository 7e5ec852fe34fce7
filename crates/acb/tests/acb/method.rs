//! The dictionary and the triplets.

use acb::{Acb, Choice, Coder, Form, Index, Limit, Stage, trace};
use proptest::prelude::*;
use proptest::sample::select;

use crate::{naive, variants, with};

fn spelt(form: Form, text: &[u8]) -> String {
    let triplets = with(|options| options.form = form).triplets(text).unwrap();
    triplets.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
}

/// Checks the triplets, the payload where the oracle has one, and the way back.
fn check_against_the_oracle(options: &Acb, block: &[u8]) {
    let expected = naive::triplets(options, block);
    let triplets = options.triplets(block).unwrap();
    let fields = triplets.iter().map(|t| (t.distance, t.length, t.implied, t.symbol));
    assert_eq!(Vec::from_iter(fields), expected, "{options:?}");

    let encoded = options.encode(block).unwrap();
    if options.coder != Coder::Range && !block.is_empty() {
        let (before_end_mark, payload) =
            (&encoded[..encoded.len() - 9], naive::payload(options, &expected));
        let counts = if options.coder == Coder::Arith { options.length_counts.len() } else { 0 };
        assert_eq!(before_end_mark[15 + 2 * counts + 13..], payload, "{options:?}");
    }
    assert_eq!(options.decode(&encoded, Limit::NONE).unwrap(), block, "{options:?}");
}

/// Inputs that arrive in or against the dictionary's order.
fn orderly_inputs(length: usize) -> [Vec<u8>; 5] {
    let sorted: Vec<_> = (0..length).map(|at| (at * 256 / length) as u8).collect();
    let reversed = sorted.iter().rev().copied().collect();
    [
        vec![0; length],
        sorted,
        reversed,
        testkit::periodic(b"abc", length),
        testkit::fibonacci(length),
    ]
}

#[test]
fn worked_examples() {
    for form in [Form::Simple, Form::Salomon2, Form::Valach, Form::Lcp] {
        let expected = "(0,0,m) (0,0,i) (0,0,s) (-1,1,i) (-1,3,p) (-2,1,i)";
        assert_eq!(spelt(form, b"mississippi"), expected);
        assert_eq!(spelt(form, b"sssss"), "(0,0,s) (0,3,s)");
    }
    assert_eq!(spelt(Form::Salomon, b"sssss"), "(0,0,s) (0,4)");
}

#[test]
fn both_directions_show_the_thesis_dictionary() {
    let view =
        |step: &trace::Step| (step.dictionary(), step.rank(), step.triplet, step.covered.to_vec());
    let (mut forward, mut back) = (Vec::new(), Vec::new());
    trace::encode(&Acb::default(), b"mississippi", |step| forward.push(view(step))).unwrap();
    let encoded = acb::encode(b"mississippi").unwrap();
    let decoded = trace::decode(&encoded, Limit::NONE, |step| back.push(view(step))).unwrap();
    assert_eq!(decoded, b"mississippi");
    assert_eq!(forward, back);
    let (dictionary, rank, _, covered) = &forward[5];
    assert_eq!((&dictionary[..], *rank), (&[0, 2, 5, 8, 1, 3, 6, 4, 7][..], 5));
    assert_eq!(covered, b"pi");
}

#[test]
fn rank_and_select_hold_in_a_large_dictionary() {
    let block = testkit::text(130_000, 7);
    let context = |at: usize| (Vec::from_iter(block[..at].iter().rev().take(8)), at);
    let mut sorted: Vec<_> = (0..block.len()).collect();
    sorted.sort_by_cached_key(|&at| context(at));
    for index in [Index::Bst, Index::RedBlack, Index::BTree] {
        let mut checked = 0;
        let check = |step: &trace::Step| {
            let now = step.past.len();
            if now / 16_000 > checked {
                let before = |&at: &usize| at < now;
                assert!(sorted.iter().copied().filter(before).eq(step.dictionary()));
                let lower = sorted.iter().copied().take_while(|&at| at != now).filter(before);
                assert_eq!(step.rank(), lower.count().min(now - 1));
                checked += 1;
            }
        };
        trace::encode(&with(|options| options.index = index), &block, check).unwrap();
        assert_eq!(checked, 8);
    }
}

#[test]
fn lcp_copies_more_than_a_length_can_say() {
    let options = with(|options| options.length_bits = 2);
    let triplets = options.triplets(&testkit::text(5000, 1)).unwrap();
    assert!(triplets.iter().all(|triplet| triplet.length <= 3));
    assert!(triplets.iter().any(|triplet| triplet.implied + triplet.length > 6));
}

#[test]
fn every_form_coder_and_index_matches_the_oracle() {
    let block = [testkit::text(700, 2), vec![0; 300], testkit::random(60, 3)].concat();
    for mut options in variants() {
        for &index in Index::ALL {
            options.index = index;
            check_against_the_oracle(&options, &block);
        }
    }
}

#[test]
fn the_indexes_agree_on_large_and_orderly_inputs_within_a_small_stack() {
    let compare = || {
        for input in orderly_inputs(50_000).into_iter().chain([testkit::text(150_000, 4)]) {
            let encode = |&index| with(|options| options.index = index).encode(&input).unwrap();
            let encodings: Vec<_> = Index::ALL.iter().map(encode).collect();
            assert!(encodings.iter().all(|encoded| *encoded == encodings[0]));
            assert!(acb::decode(&encodings[0], Limit::NONE).unwrap() == input);
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(compare).unwrap().join().unwrap();
}

#[test]
fn the_default_index_takes_at_most_16_bytes_for_each_byte() {
    for input in orderly_inputs(150_000).into_iter().chain([testkit::random(50_000, 5)]) {
        let check = |step: &trace::Step| assert!(step.index_bytes() <= 16 * input.len());
        trace::encode(&Acb::default(), &input, check).unwrap();
    }
}

prop_compose! {
    fn any_options()(
        distance_bits in prop_oneof![1..=4u32, 1..=16u32],
        length_bits in prop_oneof![1..=5u32, 1..=16u32],
        depth in prop_oneof![1..=17u32, 1..=70u32, Just(1024)],
        form in select(Form::ALL),
        coder in select(Coder::ALL),
        index in select(Index::ALL),
        length_counts in proptest::collection::vec(1..=u16::MAX, 0..10),
    ) -> Acb {
        with(|options| {
            (options.distance_bits, options.length_bits) = (distance_bits, length_bits);
            (options.depth, options.length_counts) = (depth, length_counts);
            (options.form, options.coder, options.index) = (form, coder, index);
        })
    }
}

proptest! {
    #![proptest_config(testkit::cases(600))]

    #[test]
    fn any_options_match_the_oracle(options in any_options(), block in testkit::bytes(700)) {
        check_against_the_oracle(&options, &block);
    }
}
