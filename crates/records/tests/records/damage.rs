//! The decoder survives any parameters and streams.

use blocks::Pool;
use codec::Limit;
use records::Effort;

use crate::{LAYOUTS, checked_split, samples, streams};

#[test]
fn damage_gives_an_error_or_a_block_of_the_right_length() {
    let mut errors = 0;
    for ((_, text), layout) in samples::all(80).into_iter().zip(LAYOUTS) {
        let split = checked_split(text.as_bytes(), layout, Effort::Best).unwrap();
        let parts = [vec![split.parameters.clone()], streams(&split)].concat();
        for part in 0..parts.len() {
            for damaged in testkit::damaged(&parts[part]).take(150) {
                let mut parts = parts.clone();
                parts[part] = damaged;
                let joined = records::join(&parts[0], &parts[1..], text.len(), &Pool::serial());
                assert!(joined.as_ref().ok().is_none_or(|block| block.len() == text.len()));
                assert!(
                    records::describe(&parts[0], &parts[1], text.len()).is_ok() || joined.is_err()
                );
                errors += usize::from(joined.is_err());
                testkit::assert_orderly(joined, Limit::bytes(text.len() as u64));
            }
        }
    }
    assert!(errors > 2000, "only {errors} of 3,000 were noticed");
}

#[test]
fn a_wrong_length_or_number_of_streams_is_an_error() {
    let text = samples::orders(50);
    let split = checked_split(text.as_bytes(), crate::COMMAS, Effort::Usual).unwrap();
    let join = |streams: &[Vec<u8>], length| {
        records::join(&split.parameters, streams, length, &Pool::serial())
    };
    for length in [0, 1, text.len() - 1, text.len() + 1, usize::MAX] {
        assert!(join(&streams(&split), length).is_err(), "{length}");
    }
    assert!(join(&streams(&split)[1..], text.len()).is_err());
}
