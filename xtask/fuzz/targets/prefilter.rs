//! The filters of `.bwc`. Filtered data is the original's length, a record and the bytes.
#![no_main]

use harness::payloads::{filterable, filtered};
use harness::seeds::{Seed, scripts};
use harness::stages::ENCODE;
use harness::{accepted, inflate};
use prefilter::{Applied, Filter};

harness::target!(seeds(), |mode, data| {
    if mode & ENCODE == 0 { undo(data) } else { round_trips(mode & !ENCODE, &inflate(data)) }
});

fn seeds() -> Vec<Seed> {
    let length = (filterable().len() as u16).to_le_bytes();
    let stored = filtered().into_iter().map(|(a, b)| (0, [&length[..], &a, &b].concat()));
    let originals = scripts().into_iter().chain([filterable().repeat(4)]);
    stored.chain(originals.map(|script| (ENCODE | 3, script))).collect()
}

fn undo(data: &[u8]) {
    let Some((&length, mut rest)) = data.split_first_chunk() else { return };
    let length = u16::from_le_bytes(length).into();
    let Some(applied) = accepted(Applied::read(&mut rest, length)) else { return };
    assert!(!applied.to_string().is_empty());
    let mut block = rest.to_vec();
    block.resize(applied.filtered_len(), 0);
    if accepted(applied.undo(&mut block)).is_some() {
        assert_eq!(block.len(), length);
    }
}

fn round_trips(setting: u8, original: &[u8]) {
    let mut filters = Filter::for_records(original);
    filters.extend(Filter::for_x86_code(original));
    filters.extend([Filter::columns(setting.into()), Filter::long_matches(setting.into())]);
    for filter in filters {
        let (mut block, mut record) = (original.to_vec(), Vec::new());
        if let Some(applied) = filter.apply(&mut block) {
            applied.write(&mut record);
            Applied::read(&mut &record[..], original.len()).unwrap().undo(&mut block).unwrap();
        }
        assert!(block == original, "{filter:?} does not invert");
    }
}
