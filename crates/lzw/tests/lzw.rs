//! LZW against goldens, the lecture's examples and a table of whole strings.

use std::collections::HashMap;
use std::fs;

use codec::{BitWriter, ErrorKind};
use lzw::{Alphabet, Limit, Lzw, Stage, Width, trace};
use proptest::prelude::*;
use testkit::{assert_goldens, assert_round_trip, assert_survives_damage, testdata};

fn stage(width: u32, alphabet: Alphabet) -> Lzw {
    Lzw::new(Width::new(width).unwrap(), alphabet)
}

fn pack(codes: &[u64], width: u32) -> Vec<u8> {
    let mut bits = BitWriter::new();
    codes.iter().for_each(|&code| bits.write(code, width));
    bits.finish()
}

fn naive(stage: Lzw, mut input: &[u8]) -> Vec<u8> {
    let highest = (1 << stage.width.bits()) - 1;
    let (mut free, end) = match stage.alphabet {
        Alphabet::Ascii => (128..=highest - 1, highest),
        _ => (257..=highest, 256),
    };
    let (mut table, mut codes) = (HashMap::new(), Vec::new());
    while let Some(&first) = input.first() {
        let length = 1 + (2..=input.len()).take_while(|&n| table.contains_key(&input[..n])).count();
        codes.push(table.get(&input[..length]).copied().unwrap_or(u64::from(first)));
        table.extend(input.get(..=length).zip(free.next()));
        input = &input[length..];
    }
    codes.push(end);
    pack(&codes, stage.width.bits())
}

#[track_caller]
fn check(stage: Lzw, input: &[u8]) -> Vec<u8> {
    let encoded = assert_round_trip(&stage, input);
    assert!(encoded == naive(stage, input), "{stage:?} differs");
    encoded
}

#[test]
fn worked_examples() {
    assert_eq!(hex::encode(check(Lzw::default(), b"")), "1000");
    let ascii = stage(12, Alphabet::Ascii);
    let codes = [89, 79, 33, 32, 128, 85, 130, 132, 82, 131, 79, 128, 33, 4095];
    assert_eq!(check(ascii, b"YO! YOU! YOUR YOYO!"), pack(&codes, 12));
    let bananas = pack(&[67, 65, 78, 32, 66, 129, 133, 83, 4095], 12);
    assert_eq!(ascii.decode(&bananas, Limit::NONE).unwrap(), b"CAN BANANAS");
}

#[test]
fn goldens_and_frozen_samples() {
    assert_goldens(&Lzw::default(), "lzw");
    let prose = fs::read(testdata("frozen/prose.txt")).unwrap();
    for (name, stage) in [
        ("width-9", stage(9, Alphabet::Bytes)),
        ("width-16", stage(16, Alphabet::Bytes)),
        ("ascii", stage(12, Alphabet::Ascii)),
        ("ascii-width-9", stage(9, Alphabet::Ascii)),
    ] {
        assert_eq!(check(stage, &prose), fs::read(testdata(&format!("lzw/prose-{name}"))).unwrap());
    }
}

#[test]
fn every_width_fills_its_table() {
    let noise: Vec<u8> = testkit::random(120_000, 1).iter().map(|byte| byte % 128).collect();
    let input = [vec![0; 30_000], noise, testkit::text(20_000, 2)].concat();
    for width in 9..=16 {
        check(stage(width, Alphabet::Bytes), &input);
        check(stage(width, Alphabet::Ascii), &input);
    }
}

#[test]
fn a_full_table_parses_periodic_input_from_where_it_stands() {
    // On this input, walks of the automaton that start in different states never converge.
    for period in [&b"a"[..], b"abc"] {
        let input = testkit::periodic(period, 200_003);
        check(stage(9, Alphabet::Bytes), &input);
        let mut spelt = Vec::new();
        trace::encode(&stage(9, Alphabet::Ascii), &input, |step| spelt.extend(step.used.string))
            .unwrap();
        assert!(spelt == input);
    }
}

#[test]
fn the_longest_strings_fit() {
    let codes: Vec<u64> = [0].into_iter().chain(257..4096).chain([4095; 40]).chain([256]).collect();
    let zeros = lzw::decode(&pack(&codes, 12), Limit::NONE).unwrap();
    assert!(zeros == vec![0; 3840 * 3841 / 2 + 40 * 3840]);
    assert_eq!(lzw::encode(&zeros).unwrap(), pack(&codes, 12));
}

#[test]
fn every_cut_is_an_error() {
    for stage in [Lzw::default(), stage(9, Alphabet::Ascii)] {
        let encoded = check(stage, &testkit::text(900, 3));
        for length in 0..encoded.len() {
            let error = stage.decode(&encoded[..length], Limit::NONE).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Truncated);
        }
        assert_survives_damage(&stage, &encoded);
    }
}

#[test]
fn faults_are_named() {
    let message = |codes| lzw::decode(&pack(codes, 12), Limit::NONE).unwrap_err().to_string();
    assert_eq!(message(&[257, 256]), "code 257 is not in the table yet (lzw, byte 0)");
    assert_eq!(message(&[65, 66, 259, 256]), "code 259 is not in the table yet (lzw, byte 3)");
    assert!(message(&[256, 0]).starts_with("trailing bytes"));
    let foreign = stage(12, Alphabet::Ascii).encode("café".as_bytes()).unwrap_err();
    assert_eq!(foreign.to_string(), "byte 0xc3 is not ASCII (lzw, byte 3)");
    for width in ["8", "17", "-1", "twelve", ""] {
        assert_eq!(width.parse::<Width>().unwrap_err().kind(), ErrorKind::InvalidOption);
    }
}

#[test]
fn the_decoder_adds_each_entry_one_step_later() {
    let (stage, mut forth, mut back) = (stage(12, Alphabet::Ascii), Vec::new(), Vec::new());
    let encoded = trace::encode(&stage, b"CAN BANANAS", |step| forth.push(step)).unwrap();
    trace::decode(&stage, &encoded, Limit::NONE, |step| back.push(step)).unwrap();
    assert!(forth.iter().map(|step| &step.used).eq(back.iter().map(|step| &step.used)));
    assert!(forth[..8].iter().map(|step| &step.added).eq(back[1..].iter().map(|step| &step.added)));
    assert_eq!((back[6].used.code, &back[6].used.string[..]), (133, &b"ANA"[..]));
    assert_eq!(back[6].added.as_ref(), Some(&back[6].used));
}

#[cfg(feature = "bin")]
#[test]
fn the_command_takes_its_options() {
    let command = || assert_cmd::cargo::cargo_bin_cmd!("LZW");
    let encoded = command().args(["-", "--ascii", "--width", "16"]).write_stdin("AAA").assert();
    encoded.success().stdout(pack(&[65, 128, 65535], 16));
    command()
        .args(["-", "--width", "8"])
        .assert()
        .code(1)
        .stderr(predicates::str::contains("9 to 16"));
}

proptest! {
    #![proptest_config(testkit::cases(128))]

    #[test]
    fn codes_match_the_definition(input in testkit::bytes(4000), width in 9..=12u32) {
        check(stage(width, Alphabet::Bytes), &input);
    }
}
