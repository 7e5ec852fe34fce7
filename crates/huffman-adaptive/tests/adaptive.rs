//! Both schemes against goldens and naive trees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fs;

use codec::{BitWriter, ErrorKind};
use huffman_adaptive::{AdaptiveHuffman, Limit, Scheme, Stage, trace};
use proptest::prelude::*;
use testkit::{assert_goldens, assert_round_trip, assert_survives_damage, testdata};

const NAYUKI: AdaptiveHuffman = AdaptiveHuffman::new(Scheme::Nayuki);
const FGK: AdaptiveHuffman = AdaptiveHuffman::new(Scheme::Fgk);

/// Packs a string of binary digits; anything else is layout.
fn pack(digits: &str) -> Vec<u8> {
    let mut bits = BitWriter::new();
    digits.chars().filter_map(|digit| digit.to_digit(2)).for_each(|bit| bits.write(bit.into(), 1));
    bits.finish()
}

/// Each symbol's code, by joining sorted sets of symbols.
fn naive_codes(counts: &[u64]) -> Vec<String> {
    let mut codes = vec![String::new(); counts.len()];
    let mut sets: Vec<_> =
        counts.iter().enumerate().map(|(symbol, &n)| (n, vec![symbol])).collect();
    while sets.len() > 1 {
        sets.sort();
        let (left, right) = (sets.remove(0), sets.remove(0));
        left.1.iter().for_each(|&symbol| codes[symbol].insert(0, '0'));
        right.1.iter().for_each(|&symbol| codes[symbol].insert(0, '1'));
        let mut symbols = [left.1, right.1].concat();
        symbols.sort();
        sets.push((left.0 + right.0, symbols));
    }
    codes
}

fn naive_nayuki(input: &[u8]) -> Vec<u8> {
    let mut counts = [1; 257];
    let (mut codes, mut digits) = (naive_codes(&counts), String::new());
    for (number, &byte) in (1usize..).zip(input) {
        digits += &codes[usize::from(byte)];
        counts[usize::from(byte)] += 1;
        if number < 262_144 && number.is_power_of_two() || number % 262_144 == 0 {
            codes = naive_codes(&counts);
        }
        if number % 262_144 == 0 {
            counts = [1; 257];
        }
    }
    pack(&(digits + &codes[256]))
}

/// FGK as docs/stages.md states it, with a search for everything.
fn naive_fgk(input: &[u8]) -> Vec<u8> {
    #[derive(Clone, Copy, PartialEq)]
    enum Node {
        Leaf(usize),
        Escape,
        /// The parent of the nodes at 2n + 1 and 2n + 2.
        Parent(usize),
    }
    let find = |list: &[(u64, Node)], node| list.iter().position(|entry| entry.1 == node);
    let parent = |list: &[_], n: usize| find(list, Node::Parent(n.checked_sub(1)? / 2));
    let (mut list, mut digits) = (vec![(0, Node::Escape)], String::new());
    for symbol in input.iter().map(|&byte| usize::from(byte)).chain([256]) {
        let (known, escape) = (find(&list, Node::Leaf(symbol)), list.len() - 1);
        let (mut node, start) = (known.unwrap_or(escape), digits.len());
        while let Some(above) = parent(&list, node) {
            digits.insert(start, if node % 2 == 1 { '1' } else { '0' });
            node = above;
        }
        if known.is_none() {
            digits += &format!("{symbol:09b}");
            list[escape].1 = Node::Parent(escape / 2);
            list.extend([(0, Node::Leaf(symbol)), (0, Node::Escape)]);
        }
        let mut next = known.or(Some(escape + 1));
        while let Some(mut node) = next {
            let first = list.iter().position(|entry| entry.0 == list[node].0).unwrap();
            if Some(first) != parent(&list, node) {
                list.swap(first, node);
                node = first;
            }
            list[node].0 += 1;
            next = parent(&list, node);
        }
    }
    pack(&digits)
}

fn huffman_cost(weights: impl Iterator<Item = u64>) -> u64 {
    let (mut queue, mut cost) = (weights.map(Reverse).collect::<BinaryHeap<_>>(), 0);
    while let (Some(Reverse(left)), Some(Reverse(right))) = (queue.pop(), queue.pop()) {
        cost += left + right;
        queue.push(Reverse(left + right));
    }
    cost
}

/// Byte n occurs about 1.62^n times, which makes a tree as deep as it can be.
fn skewed(symbols: u8) -> Vec<u8> {
    (0..symbols).flat_map(|byte| vec![byte; 1.62f64.powi(byte.into()) as usize]).collect()
}

#[test]
fn worked_examples() {
    assert_eq!(assert_round_trip(&NAYUKI, b""), [0xfe]);
    assert_eq!(assert_round_trip(&FGK, b""), [0x80, 0x00]);
    let abba = "001100001  0 001100010  01  01  00 100000000";
    assert_eq!(assert_round_trip(&FGK, b"abba"), pack(abba));
}

#[test]
fn goldens_and_frozen_samples() {
    assert_goldens(&NAYUKI, "ahuff");
    for input in ["frozen/prose.txt", "frozen/runs.bin"] {
        let frozen = fs::read(testdata(&format!("{input}.fgk"))).unwrap();
        assert_eq!(assert_round_trip(&FGK, &fs::read(testdata(input)).unwrap()), frozen);
    }
}

#[test]
fn counts_start_again_after_each_period() {
    let mut input = [skewed(25), testkit::random(1000, 1), testkit::text(300_000, 2)].concat();
    for length in [2 * 262_144 + 100, 262_144] {
        input.truncate(length);
        assert!(assert_round_trip(&NAYUKI, &input) == naive_nayuki(&input));
    }
}

#[test]
fn fgk_takes_a_deep_tree_and_a_full_one() {
    let input = [skewed(20), (0..=255).cycle().take(1000).collect()].concat();
    assert!(assert_round_trip(&FGK, &input) == naive_fgk(&input));
}

#[test]
fn every_cut_is_an_error() {
    for stage in [NAYUKI, FGK] {
        let encoded = stage.encode(&testkit::text(400, 3)).unwrap();
        for cut in (0..encoded.len()).map(|length| &encoded[..length]) {
            assert_eq!(stage.decode(cut, Limit::NONE).unwrap_err().kind(), ErrorKind::Truncated);
        }
        assert_survives_damage(&stage, &encoded);
    }
}

#[test]
fn faults_are_named() {
    let error =
        |stage: AdaptiveHuffman, digits| stage.decode(&pack(digits), Limit::NONE).unwrap_err();
    let trailing = error(NAYUKI, "11111110 00000000").to_string();
    assert_eq!(trailing, "trailing bytes follow the end of the stream (ahuff, byte 1)");
    let twice = error(FGK, "001100001 0 001100001").to_string();
    assert_eq!(twice, "byte 0x61 is introduced twice (fgk, byte 1)");
    let reserved = error(FGK, "100000001");
    assert_eq!((reserved.kind(), reserved.value()), (ErrorKind::Unsupported, Some(257)));
}

#[test]
fn the_trace_accounts_for_every_bit() {
    for stage in [NAYUKI, FGK] {
        let (encoded, mut steps) = (stage.encode(b"mississippi").unwrap(), Vec::new());
        trace::decode(&stage, &encoded, Limit::NONE, |step| steps.push(step.bits())).unwrap();
        let bits =
            steps.into_iter().flat_map(|(code, literal)| [code, literal.unwrap_or_default()]);
        let digits: String = bits.flatten().map(|bit| if bit { '1' } else { '0' }).collect();
        assert_eq!(pack(&digits), encoded);
    }
}

#[cfg(feature = "bin")]
#[test]
fn the_command_takes_a_scheme() {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("AdaptiveHuffman");
    command.args(["+", "--scheme", "fgk"]);
    command.write_stdin(FGK.encode(b"abba").unwrap()).assert().success().stdout("abba");
    command.write_stdin("0").assert().code(2).stderr(predicates::str::contains("cut short"));
}

proptest! {
    #![proptest_config(testkit::cases(48))]

    #[test]
    fn schemes_match_their_definitions(input in testkit::bytes(1000)) {
        prop_assert_eq!(assert_round_trip(&NAYUKI, &input), naive_nayuki(&input));
        prop_assert_eq!(assert_round_trip(&FGK, &input), naive_fgk(&input));
    }

    #[test]
    fn the_fgk_tree_is_optimal_after_every_byte(input in testkit::bytes(500)) {
        trace::decode(&FGK, &FGK.encode(&input)?, Limit::NONE, |step| {
            let leaves = step.leaves();
            let cost: u64 = leaves.iter().map(|leaf| leaf.weight * leaf.code.len() as u64).sum();
            assert_eq!(cost, huffman_cost(leaves.iter().map(|leaf| leaf.weight)));
        })?;
    }
}
