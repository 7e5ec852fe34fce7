//! What every stage must satisfy.

use std::fs;
use std::io::BufReader;

use codec::{Bound, ErrorKind, Limit, Result, Stage};

use crate::{damaged, testdata};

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

/// Checks that `input` survives a round trip however the reads are split, and that it decodes under
/// a limit of its exact length but not under a smaller one. Returns the encoding.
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
    const LIMIT: Limit = Limit::bytes(1 << 18);
    for damaged in damaged(encoded).take(600) {
        assert_orderly(stage.decode(&damaged, LIMIT), LIMIT);
    }
}

/// Checks that a decoder gave output within `limit`, or a one-line complaint about the data.
#[track_caller]
pub fn assert_orderly(outcome: Result<Vec<u8>>, limit: Limit) {
    match outcome {
        Ok(output) => assert!(output.len() as u64 <= limit.get(), "the limit was ignored"),
        Err(error) => {
            let blames_data = !matches!(error.kind(), ErrorKind::Io | ErrorKind::InvalidOption);
            assert!(blames_data && !error.to_string().contains('\n'), "{error:?}");
        }
    }
}
