//! What each filter writes, when it is proposed, and that it inverts on any bytes.

mod bytes;
mod heap;
mod properties;
mod proposals;

use prefilter::{Aim, Filter, Pool, Survey};

/// Applies `filter`, checks the way back through the stored record, and returns the filtered block
/// and the record's description.
#[track_caller]
fn filtered<F: Filter>(filter: F, original: &[u8]) -> (Vec<u8>, String) {
    let mut block = original.to_vec();
    let Some(record) = filter.encode(&mut block, &Pool::serial()) else {
        assert!(block == original, "{filter:?} declined a block, and changed it");
        return (block, String::new());
    };
    let (mut rest, mut restored) = (&record[..], block.clone());
    let description = F::read(&mut rest, original.len()).unwrap().0.to_string();
    F::decode(&record, &mut restored, original.len(), &Pool::serial()).unwrap();
    assert!(rest.is_empty() && restored == original, "{description} does not invert");
    (block, description)
}

/// The settings that `example` is offered.
#[track_caller]
fn proposal<F: Filter>(example: &[u8]) -> F {
    F::propose(&Survey::new(example, Aim::Size)).pop().expect("it suits the example")
}

/// A smooth picture, 300 samples wide.
fn picture<const N: usize>(sample: impl Fn(i32) -> [u8; N]) -> Vec<u8> {
    testkit::content::levels(300, 100).flat_map(sample).collect()
}
