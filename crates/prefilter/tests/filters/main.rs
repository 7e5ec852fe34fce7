//! What each filter writes, when it is proposed, and that it inverts on any bytes.

mod bytes;
mod heap;
mod properties;
mod proposals;

use prefilter::{Aim, Applied, Filter, Kind};

/// Applies `filter`, checks the way back through the stored record, and returns the filtered block
/// and the record's description.
#[track_caller]
fn filtered(filter: Filter, original: &[u8]) -> (Vec<u8>, String) {
    let mut block = original.to_vec();
    let Some(applied) = filter.apply(&mut block, &prefilter::Pool::serial()) else {
        assert!(block == original, "{filter:?} declined a block, and changed it");
        return (block, String::new());
    };
    let record = record(&applied);
    let mut input = &record[..];
    let mut restored = block.clone();
    Applied::read(&mut input, original.len())
        .unwrap()
        .undo(&mut restored, &prefilter::Pool::serial())
        .unwrap();
    assert!(input.is_empty() && restored == original, "{applied} does not invert");
    (block, applied.to_string())
}

fn record(applied: &Applied) -> Vec<u8> {
    let mut record = Vec::new();
    applied.write(&mut record);
    record
}

/// The filter of this kind that `example` is offered.
#[track_caller]
fn proposal(kind: Kind, example: &[u8]) -> Filter {
    Filter::proposals(example, &[kind], Aim::Size).pop().expect("it suits the example")
}

/// A smooth picture, 300 samples wide.
fn picture<const N: usize>(sample: impl Fn(i32) -> [u8; N]) -> Vec<u8> {
    testkit::content::levels(300, 100).flat_map(sample).collect()
}
