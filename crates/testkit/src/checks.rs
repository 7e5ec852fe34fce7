//! What every stage must satisfy.

use std::fs;
use std::io::BufReader;

use codec::{Bound, ErrorKind, Limit, Stage};

use crate::{Rng, random, testdata};

/// Checks both directions against each `testdata/reference/INPUT.<extension>`.
#[track_caller]
pub fn assert_goldens(stage: &dyn Stage, extension: &str) {
    let mut checked = 0;
    for entry in fs::read_dir(testdata("reference")).unwrap() {
        let path = entry.unwrap().path();
        let Ok(golden) = fs::read(path.with_added_extension(extension)) else { continue };
        let input = fs::read(&path).unwrap();
        assert!(assert_round_trip(stage, &input) == golden, "{} differs", path.display());
        checked += 1;
    }
    assert!(checked > 0, "no golden ends in .{extension}");
}

/// Checks that `input` comes back, however the reads are cut, under an exact limit and under no
/// smaller one. Returns the encoding.
#[track_caller]
pub fn assert_round_trip(stage: &dyn Stage, input: &[u8]) -> Vec<u8> {
    let encoded = stage.encode(input).unwrap();
    let exact = Limit::bytes(input.len() as u64);
    assert!(stage.decode(&encoded, exact).unwrap() == input, "the input did not come back");

    let mut streamed = Vec::new();
    stage.encode_stream(&mut BufReader::with_capacity(13, input), &mut streamed).unwrap();
    assert!(streamed == encoded, "short reads change the encoding");
    streamed.clear();
    let mut trickle = BufReader::with_capacity(13, &encoded[..]);
    stage.decode_stream(&mut trickle, &mut streamed, exact).unwrap();
    assert!(streamed == input, "short reads change the decoding");

    if let Some(smaller) = exact.get().checked_sub(1) {
        let error = stage.decode(&encoded, Limit::bytes(smaller)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded(Bound::Output));
    }
    encoded
}

/// Decodes cuts and mutations of `encoded`, and random bytes. Each must give output within the
/// limit or a one-line complaint about the data.
#[track_caller]
pub fn assert_survives_damage(stage: &dyn Stage, encoded: &[u8]) {
    const LIMIT: u64 = 1 << 18;
    let mut rng = Rng(encoded.len() as u64);
    for round in 0..600 {
        let mut damaged = encoded.to_vec();
        // Headers deserve half of the attention.
        let reach = if round % 2 == 0 { encoded.len() } else { encoded.len().min(24) };
        match round % 5 {
            _ if encoded.is_empty() => damaged = random(round, round as u64),
            0 => damaged.truncate(rng.below(reach)),
            1 => damaged[rng.below(reach)] ^= 1 << rng.below(8),
            2 => damaged[rng.below(reach)] = [0, 0x7f, 0x80, 0xff][rng.below(4)],
            3 => drop(damaged.splice(rng.below(reach).., random(rng.below(200), rng.next_u64()))),
            _ => damaged = random(rng.below(200), rng.next_u64()),
        }
        match stage.decode(&damaged, Limit::bytes(LIMIT)) {
            Ok(output) => assert!(output.len() as u64 <= LIMIT, "the limit was ignored"),
            Err(error) => {
                let blames_data = !matches!(error.kind(), ErrorKind::Io | ErrorKind::InvalidOption);
                assert!(blames_data && !error.to_string().contains('\n'), "{error:?}");
            }
        }
    }
}
