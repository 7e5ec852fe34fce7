//! The stream: blocks, threads, frozen samples and bad data.

use acb::{Acb, Choice, Coder, Form, Limit, Stage, Threads};
use codec::ErrorKind::{self, Corrupt, InvalidOption, Truncated, Unsupported};

use crate::{variants, with};

/// Where the first block begins, if the header has no length counts.
const HEADER: usize = 15;

#[track_caller]
fn assert_refused(stream: &[u8], kind: ErrorKind, cause: &str) {
    let error = acb::decode(stream, Limit::NONE).unwrap_err();
    assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    assert_eq!(error.stage(), Some("acb"));
}

/// `sssss` as fields of a byte each, which begin at byte 28.
fn plain_stream(form: Form) -> Vec<u8> {
    let options = with(|options| {
        (options.form, options.coder, options.block_size) = (form, Coder::Bits, 256);
        (options.distance_bits, options.length_bits, options.depth) = (8, 8, 10);
    });
    options.encode(b"sssss").unwrap()
}

/// Text, long repeats, records and noise. The frozen samples hold this, so it never changes.
fn frozen_input() -> Vec<u8> {
    let records = (0..300u32).flat_map(|n| (n * n).to_be_bytes()).collect();
    let parts = [testkit::text(3000, 1), testkit::fibonacci(2500), vec![0; 700], records];
    [&parts[..], &[testkit::text(900, 1), testkit::random(200, 2)]].concat().concat()
}

#[test]
fn the_layout_is_as_specified() {
    let expected = "414342 01 00 02 08 08 000a 00000100 00  01 00000005 00000006 ab6451c4  000073 030073 \
                    00 0000000000000005";
    assert_eq!(hex::encode(plain_stream(Form::Simple)), expected.replace(' ', ""));
}

#[test]
fn frozen_samples_decode() {
    let sample = |name: &str| std::fs::read(testkit::testdata(&format!("acb/{name}.acb"))).unwrap();
    for options in variants() {
        let name = format!("{}-{}", options.form.name(), options.coder.name());
        assert!(acb::decode(&sample(&name), Limit::NONE).unwrap() == frozen_input(), "{name}");
    }
    for name in ["least-options", "most-options", "length-counts"] {
        assert!(acb::decode(&sample(name), Limit::NONE).unwrap() == frozen_input(), "{name}");
    }
    let mixed = [testkit::text(2000, 3), testkit::random(2000, 4), testkit::text(500, 3)].concat();
    assert!(acb::decode(&sample("stored-block"), Limit::NONE).unwrap() == mixed);
    // Long enough for the model's table to reach its full size.
    assert!(acb::decode(&sample("long"), Limit::NONE).unwrap() == frozen_input().repeat(10));
    assert_eq!(acb::decode(&sample("empty"), Limit::NONE).unwrap(), b"");
}

#[test]
fn every_short_length_round_trips_across_block_boundaries() {
    let text = testkit::text(300, 5);
    for mut options in variants() {
        options.block_size = 100;
        for length in (0..=12).chain([99, 100, 101, 200, 300]) {
            testkit::assert_round_trip(&options, &text[..length]);
        }
    }
    for length in 0..=300 {
        testkit::assert_round_trip(&Acb::default(), &text[..length]);
    }
}

#[test]
fn threads_change_neither_the_bytes_nor_what_precedes_an_error() {
    let input = testkit::text(60_000, 6);
    let outcomes = [1, 2, 7].map(|threads| {
        let options = with(|it| (it.block_size, it.threads) = (5000, Threads::new(threads)));
        let encoded = testkit::assert_round_trip(&options, &input);
        let (mut cut, mut output) = (&encoded[..encoded.len() - 100], Vec::new());
        let error = options.decode_stream(&mut cut, &mut output, Limit::NONE).unwrap_err();
        assert!(error.kind() == Truncated && output == input[..55_000]);
        encoded
    });
    assert!(outcomes[0] == outcomes[1] && outcomes[0] == outcomes[2]);
}

#[test]
fn noise_is_stored() {
    let encoded = testkit::assert_round_trip(&Acb::default(), &testkit::random(20_000, 7));
    assert_eq!(encoded.len(), HEADER + 13 + 20_000 + 9);
}

#[test]
fn joined_streams_decode_whole_under_one_limit() {
    let joined =
        [plain_stream(Form::Simple), acb::encode(b"").unwrap(), acb::encode(b"!").unwrap()];
    assert_eq!(acb::decode(&joined.concat(), Limit::bytes(6)).unwrap(), b"sssss!");
    assert!(acb::decode(&joined.concat(), Limit::bytes(5)).is_err());
}

#[test]
fn every_cut_is_found_and_no_flipped_bit_changes_the_output() {
    let input = testkit::periodic(b"swiss miss is missing", 70);
    for mut options in variants() {
        options.block_size = 40;
        let encoded = options.encode(&input).unwrap();
        for cut in 0..encoded.len() {
            assert_refused(&encoded[..cut], Truncated, "cut short");
        }
        for bit in 0..encoded.len() * 8 {
            let mut damaged = encoded.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            assert!(acb::decode(&damaged, Limit::NONE).ok().is_none_or(|output| output == input));
        }
    }
}

#[test]
fn damage_is_survived() {
    for options in variants() {
        testkit::assert_survives_damage(
            &options,
            &options.encode(&frozen_input()[2700..3400]).unwrap(),
        );
    }
}

#[test]
fn bad_data_is_named() {
    let cases: [(usize, &[u8], _, _); 17] = [
        (0, b"BZh", Corrupt, "not an ACB stream"),
        (3, &[2], Unsupported, "format version 2"),
        (4, &[5], Unsupported, "triplet form 5"),
        (5, &[3], Unsupported, "coder 3"),
        (6, &[0], Corrupt, "distance must be 1 to 16 bits, not 0"),
        (7, &[200], Corrupt, "length must be 1 to 16 bits, not 200"),
        (8, &[255, 255], Corrupt, "depth must be 1 to 1024 bytes, not 65535"),
        (10, &[255; 4], Corrupt, "block size must be 1 to 268435456 bytes"),
        (14, &[1, 0, 0], Corrupt, "length count must not be 0"),
        (15, &[3], Unsupported, "block type 3"),
        (18, &[1], Corrupt, "block must hold 1 to 256 bytes, not 261"),
        (20, &[1], Corrupt, "block of 5 bytes cannot take 16777222"),
        (29, &[1], Corrupt, "distance 1 comes with no match"),
        (31, &[4], Corrupt, "length 4 runs past the end"),
        (32, &[0xfe], Corrupt, "distance -2 is outside the dictionary of size 1"),
        (33, b"t", Corrupt, "checksum"),
        (42, &[6], Corrupt, "end mark counts 6 bytes"),
    ];
    for (offset, bytes, kind, cause) in cases {
        let mut stream = plain_stream(Form::Simple);
        stream[offset..][..bytes.len()].copy_from_slice(bytes);
        assert_refused(&stream, kind, cause);
    }
    assert_refused(&[&plain_stream(Form::Simple)[..], b"\n"].concat(), Corrupt, "trailing bytes");

    let mut stream = plain_stream(Form::Salomon);
    stream[28..30].copy_from_slice(&[0x80, 0]);
    assert_refused(&stream, Corrupt, "a match has length 0");
}

#[test]
fn a_payload_must_be_used_exactly() {
    for mut options in variants() {
        options.length_counts.clear();
        let mut stream = options.encode(b"mississippi").unwrap();
        stream[HEADER + 8] += 1;
        stream.insert(stream.len() - 9, 0);
        assert_refused(&stream, Corrupt, "bytes");
    }
}

#[test]
fn blocks_cannot_be_swapped_or_dropped() {
    let stream = with(|it| (it.block_size, it.coder) = (1, Coder::Bits)).encode(b"ab").unwrap();
    let (header, rest) = stream.split_at(HEADER);
    let (blocks, end) = rest.split_at(rest.len() - 9);
    let (first, second) = blocks.split_at(blocks.len() / 2);
    assert_refused(&[header, second, first, end].concat(), Corrupt, "checksum");
    assert_refused(&[header, first, end].concat(), Corrupt, "end mark");
}

#[test]
fn options_out_of_range_are_refused() {
    let changes: [fn(&mut Acb); 6] = [
        |options| options.distance_bits = 0,
        |options| options.length_bits = 17,
        |options| options.depth = 0,
        |options| options.block_size = 0,
        |options| options.length_counts = vec![1, 0],
        |options| options.length_counts = vec![1; 256],
    ];
    for options in changes.map(with) {
        assert_eq!(options.encode(b"a").unwrap_err().kind(), InvalidOption);
        assert_eq!(options.triplets(b"a").unwrap_err().kind(), InvalidOption);
    }
}
