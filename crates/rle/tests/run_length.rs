//! Every scheme against its definition, written out naively.

use std::fs;

use codec::{BitWriter, Bound, Choice, ErrorKind};
use proptest::prelude::*;
use rle::trace::{self, Run};
use rle::{Limit, RunLength, Scheme, Stage};
use testkit::{assert_goldens, assert_round_trip, assert_survives_damage, testdata};

fn bit_runs(input: &[u8]) -> Vec<(u8, usize)> {
    let bits: Vec<u8> =
        input.iter().flat_map(|byte| (0..8).rev().map(move |n| byte >> n & 1)).collect();
    bits.chunk_by(u8::eq).map(|run| (run[0], run.len())).collect()
}

fn naive_algs4(input: &[u8]) -> Vec<u8> {
    let runs = bit_runs(input);
    let mut output = if runs.first().is_some_and(|run| run.0 == 0) { vec![] } else { vec![0] };
    for (_, mut length) in runs {
        while length > 255 {
            output.extend([255, 0]);
            length -= 255;
        }
        output.push(length as u8);
    }
    output
}

fn naive_gamma(input: &[u8]) -> Vec<u8> {
    let mut bits = BitWriter::new();
    input.iter().take(1).for_each(|byte| bits.write((byte >> 7).into(), 1));
    for (_, length) in bit_runs(input) {
        bits.write(0, length.ilog2());
        bits.write(length as u64, length.ilog2() + 1);
    }
    bits.finish()
}

fn naive(scheme: Scheme, input: &[u8]) -> Vec<u8> {
    let by_runs = |longest, code: fn(&[u8]) -> Vec<u8>| {
        input.chunk_by(u8::eq).flat_map(|run| run.chunks(longest)).flat_map(code).collect()
    };
    fn pair(run: &[u8]) -> Vec<u8> {
        vec![run[0], run.len() as u8]
    }
    fn after<const HEAD: usize>(run: &[u8]) -> Vec<u8> {
        let repeats = run.len().checked_sub(HEAD).map(|repeats| repeats as u8);
        run.iter().copied().take(HEAD).chain(repeats).collect()
    }
    match scheme {
        Scheme::Algs4 => naive_algs4(input),
        Scheme::Gamma => naive_gamma(input),
        Scheme::Pairs => by_runs(255, pair),
        Scheme::Doubled => by_runs(257, after::<2>),
        Scheme::Zeros => by_runs(255, |run| if run[0] == 0 { pair(run) } else { run.to_vec() }),
        Scheme::Bzip2 => by_runs(255, after::<4>),
        _ => unreachable!(),
    }
}

#[track_caller]
fn check(scheme: Scheme, input: &[u8]) -> Vec<u8> {
    let encoded = assert_round_trip(&RunLength::new(scheme), input);
    assert!(encoded == naive(scheme, input), "{scheme:?} differs on {} bytes", input.len());
    encoded
}

fn decode(scheme: Scheme, input: &[u8]) -> rle::Result<Vec<u8>> {
    RunLength::new(scheme).decode(input, Limit::bytes(1 << 20))
}

#[test]
fn worked_examples() {
    assert_eq!(check(Scheme::Algs4, b""), [0]);
    assert_eq!(check(Scheme::Algs4, &[0xff; 33]), [0, 255, 0, 9]);
    assert_eq!(check(Scheme::Pairs, b"aabbbbbcdddeeeeff"), b"a\x02b\x05c\x01d\x03e\x04f\x02");
    assert_eq!(check(Scheme::Doubled, b"aabbbbbc"), b"aa\0bb\x03c");
    assert_eq!(check(Scheme::Zeros, b"aa\0\0\0b\0"), b"aa\0\x03b\0\x01");
    assert_eq!(check(Scheme::Bzip2, b"aaabbbbcccccc"), b"aaabbbb\0cccc\x02");
    assert_eq!(decode(Scheme::Bzip2, b"aaaa\xff").unwrap(), [b'a'; 259]);
}

#[test]
fn the_gamma_example() {
    // Runs of 7, 2, 1, 20 and 11 bits, then 7 more to fill the last byte.
    let input = hex::decode("fe400003ff80").unwrap();
    let bits: String =
        check(Scheme::Gamma, &input).iter().map(|byte| format!("{byte:08b}")).collect();
    assert_eq!(bits, "1 00111 010 1 000010100 0001011 00111 0".replace(' ', ""));
}

#[test]
fn goldens_and_frozen_samples() {
    assert_goldens(&RunLength::default(), "rle");
    for input in ["frozen/prose.txt", "frozen/runs.bin"] {
        let plain = fs::read(testdata(input)).unwrap();
        for &scheme in &Scheme::ALL[1..] {
            let frozen = fs::read(testdata(&format!("{input}.rle-{}", scheme.name()))).unwrap();
            assert_eq!(check(scheme, &plain), frozen);
        }
    }
}

#[test]
fn runs_of_every_length_at_the_end_and_before_it() {
    for &scheme in Scheme::ALL {
        for length in 0..530 {
            let byte = [0, 1, 2, 0xff][length % 4];
            check(scheme, &vec![byte; length]);
            check(scheme, &[vec![0x80 >> (length % 7)], vec![0; length], vec![0x55]].concat());
        }
    }
}

#[test]
fn inputs_longer_than_the_buffers() {
    let input = [testkit::text(70_000, 1), vec![0; 200_000], testkit::random(70_000, 2)].concat();
    Scheme::ALL.iter().for_each(|&scheme| drop(check(scheme, &input)));
}

#[test]
fn cuts_are_found_where_the_format_shows_them() {
    let cuts: [(Scheme, &[u8]); 11] = [
        (Scheme::Algs4, &[]),
        (Scheme::Algs4, &[3, 4]),
        (Scheme::Algs4, &[1, 255, 0]),
        (Scheme::Gamma, &[0x80]),
        (Scheme::Gamma, &[0b0100_0000]),
        (Scheme::Gamma, &[0b0000_1000, 0]),
        (Scheme::Gamma, &[0b0000_1000, 0b0000_0100]),
        (Scheme::Pairs, b"a\x01b"),
        (Scheme::Doubled, b"abb"),
        (Scheme::Zeros, b"a\0"),
        (Scheme::Bzip2, b"abbbb"),
    ];
    for (scheme, cut) in cuts {
        let error = decode(scheme, cut).unwrap_err();
        assert_eq!((error.kind(), error.offset()), (ErrorKind::Truncated, Some(cut.len() as u64)));
    }
}

#[test]
fn faults_are_named() {
    let message = |scheme, input: &[u8]| decode(scheme, input).unwrap_err().to_string();
    assert_eq!(message(Scheme::Pairs, b"a\x01b\0"), "a run has length 0 (rle-pairs, byte 3)");
    assert_eq!(message(Scheme::Zeros, b"\0\0"), "a run has length 0 (rle-zeros, byte 1)");
    assert!(message(Scheme::Gamma, &[0; 20]).contains("more than 64 bits"));
    let longest_run = decode(Scheme::Gamma, &[[0; 8], [0xff; 8]].concat()).unwrap_err();
    assert_eq!(longest_run.kind(), ErrorKind::LimitExceeded(Bound::Output));
}

#[test]
fn damage_is_survived() {
    let input = fs::read(testdata("reference/disc.pbm")).unwrap();
    for &scheme in Scheme::ALL {
        assert_survives_damage(&RunLength::new(scheme), &check(scheme, &input));
    }
}

#[cfg(feature = "bin")]
#[test]
fn the_command_takes_a_scheme() {
    let mut command = assert_cmd::cargo::cargo_bin_cmd!("RunLength");
    command.args(["+", "--scheme", "pairs", "--max-output", "4"]);
    command.write_stdin("a\x04").assert().success().stdout("aaaa");
    command.write_stdin("a\x05").assert().code(2).stderr(predicates::str::contains("limit of 4"));
}

proptest! {
    #![proptest_config(testkit::cases(400))]

    #[test]
    fn schemes_match_their_definitions(scheme in prop::sample::select(Scheme::ALL), input in testkit::bytes(3000)) {
        check(scheme, &input);
    }

    #[test]
    fn the_trace_spells_the_input(scheme in prop::sample::select(Scheme::ALL), input in testkit::bytes(500)) {
        let mut spelt = BitWriter::new();
        let mut position = u64::from(scheme == Scheme::Gamma);
        let stage = RunLength::new(scheme);
        trace::decode(&stage, &stage.encode(&input)?, Limit::NONE,  |step| {
            assert_eq!(std::mem::replace(&mut position, step.code.end), step.code.start);
            match step.run {
                Run::Bits { bit, length } => (0..length).for_each(|_| spelt.write(bit.into(), 1)),
                Run::Bytes { byte, length } => (0..length).for_each(|_| spelt.write(byte.into(), 8)),
                Run::Literal(byte) => spelt.write(byte.into(), 8),
            }
        })?;
        prop_assert_eq!(spelt.finish(), input);
    }
}
