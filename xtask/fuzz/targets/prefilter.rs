//! The filters of `.bwc`. Filtered data is the original's length, a record and the bytes.
#![no_main]

use harness::payloads::{Filtered, examples, filterable, filtered};
use harness::seeds::{Seed, scripts};
use harness::stages::ENCODE;
use harness::{accepted, inflate};
use prefilter::{Aim, Applied, Filter, Kind};

harness::target!(seeds(), |mode, data| {
    if mode & ENCODE == 0 { undo(data) } else { round_trips(mode & !ENCODE, &inflate(data)) }
});

fn seeds() -> Vec<Seed> {
    let stored = filtered().into_iter().map(|Filtered { record, bytes, length }| {
        (0, [&(length as u16).to_le_bytes()[..], &record, &bytes].concat())
    });
    let originals = scripts().into_iter().chain([filterable().repeat(4)]);
    let originals = originals.chain(examples().into_iter().map(|(_, example)| example));
    stored.chain(originals.map(|script| (ENCODE | 3, script))).collect()
}

fn undo(data: &[u8]) {
    let Some((&length, mut rest)) = data.split_first_chunk() else { return };
    let length = u16::from_le_bytes(length).into();
    let Some(applied) = accepted(Applied::read(&mut rest, length)) else { return };
    assert!(!applied.to_string().is_empty());
    let mut block = rest.to_vec();
    block.resize(applied.filtered_len(), 0);
    if accepted(applied.undo(&mut block, &prefilter::Pool::serial())).is_some() {
        assert_eq!(block.len(), length);
    }
}

fn round_trips(setting: u8, original: &[u8]) {
    let aim = if setting.is_multiple_of(2) { Aim::Speed } else { Aim::Size };
    let mut filters = Filter::proposals(original, Kind::ALL, aim);
    filters.extend([Filter::columns(setting.into()), Filter::long_matches(setting.into())]);
    for filter in filters {
        let (mut block, mut record) = (original.to_vec(), Vec::new());
        if let Some(applied) = filter.apply(&mut block, &prefilter::Pool::serial()) {
            applied.write(&mut record);
            Applied::read(&mut &record[..], original.len())
                .unwrap()
                .undo(&mut block, &prefilter::Pool::serial())
                .unwrap();
        }
        assert!(block == original, "{filter:?} does not invert");
    }
}
