//! Recipes at work, on slices and on streams.

use std::io::{self, BufReader, Read};

use chain::{Limit, Recipe, STAGES, Stage};
use codec::{Bound, ErrorKind};
use proptest::prelude::*;
use proptest::sample::select;
use testkit::assert_round_trip;

fn recipe(text: &str) -> Recipe {
    text.parse().unwrap()
}

/// Every stage, and the settings that grow data the most.
fn steps() -> Vec<&'static str> {
    let settings = [
        "lzw:width=9",
        "lzw:width=16",
        "words:top=all",
        "words:top=3",
        "acb:coder=bits,distance=16,length=16,triplets=simple",
        "acb:coder=arith",
        "acb:block-size=50",
    ];
    STAGES.iter().map(|info| info.name).chain(settings).collect()
}

#[test]
fn goldens() {
    testkit::assert_goldens(&Recipe::default(), "bwt.mtf.huff");
}

#[test]
fn streams_longer_than_the_queues() {
    assert_round_trip(&recipe("mtf.huff.bwt.mtf"), &testkit::text(1_200_000, 1));
}

/// The input never ends, so only a recipe that streams can fill the output.
#[test]
fn one_pass_steps_stream_and_stop_with_their_writer() {
    let (mut endless, mut room) = (BufReader::new(io::repeat(7)), vec![0; 1 << 20]);
    let error = recipe("mtf.mtf.mtf").encode_stream(&mut endless, &mut &mut room[..]).unwrap_err();
    assert_eq!(error.io_error().map(io::Error::kind), Some(io::ErrorKind::WriteZero));
}

#[test]
fn a_failed_read_is_not_taken_for_the_end() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("bad sector"))
        }
    }
    let (mut input, mut output) = (BufReader::new(b"abc".chain(Broken)), Vec::new());
    let error = Recipe::default().encode_stream(&mut input, &mut output).unwrap_err();
    assert_eq!((&*error.to_string(), &output[..]), ("bad sector", &[][..]));
}

#[test]
fn a_failed_step_is_the_one_reported() {
    let encoded = Recipe::default().encode(&testkit::text(400_000, 2)).unwrap();
    let (mut cut, mut output) = (&encoded[..encoded.len() - 9], Vec::new());
    let error = Recipe::default().decode_stream(&mut cut, &mut output, Limit::NONE).unwrap_err();
    assert_eq!((error.kind(), error.stage()), (ErrorKind::Truncated, Some("huff")));
    assert!(output.is_empty());
}

#[test]
fn an_inner_layer_is_bounded_by_the_callers_limit() {
    let (claims_2_gib, limit) = (b"\xb0\xbf\xff\xff\xff\x80", Limit::bytes(1000));
    let recipe = recipe("huff.bwt.huff");
    let streamed = recipe.decode_stream(&mut &claims_2_gib[..], &mut io::sink(), limit);
    for error in [recipe.decode(claims_2_gib, limit).unwrap_err(), streamed.unwrap_err()] {
        assert_eq!(error.kind(), ErrorKind::LimitExceeded(Bound::Output));
        assert_eq!(error.to_string(), "the output would pass the limit of 1000 bytes (huff)");
    }
}

#[test]
fn no_stage_outgrows_its_bound() {
    const LENGTH: usize = 20_000;
    // Hard cases for bit runs, byte runs, and adaptive codes that have learnt something else.
    let patterns: [&[u8]; 6] = [b"\x55", b"\x33", b"\0\x01", b"aabb", b"aaaabbbb", b"a "];
    let mut inputs = Vec::from(patterns.map(|pattern| testkit::periodic(pattern, LENGTH)));
    inputs.push([vec![0; LENGTH / 2], testkit::random(LENGTH / 2, 3)].concat());
    inputs.push(testkit::random(LENGTH, 4).iter().map(|byte| byte | 0x40).collect());
    inputs.extend([0, 1, 300, LENGTH].map(|length| testkit::random(length, 5)));
    for recipe in steps().into_iter().map(recipe) {
        for input in &inputs {
            let length = recipe.encode(input).unwrap().len() as u64;
            assert!(length <= recipe.max_layer_len(input.len() as u64), "{recipe}: {length}");
        }
    }
}

#[test]
fn survives_damage() {
    let encoded = Recipe::default().encode(&testkit::text(1000, 6)).unwrap();
    testkit::assert_survives_damage(&Recipe::default(), &encoded);
}

proptest! {
    #![proptest_config(testkit::cases(150))]

    #[test]
    fn random_recipes_round_trip(
        names in proptest::collection::vec(select(steps()), 1..6),
        input in testkit::bytes(1500),
    ) {
        let encoded = assert_round_trip(&recipe(&names.join(".")), &input);
        let piped = names.iter().fold(input, |layer, name| recipe(name).encode(&layer).unwrap());
        prop_assert_eq!(encoded, piped);
    }
}
