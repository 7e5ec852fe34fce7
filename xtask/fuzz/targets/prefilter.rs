//! The filters of `.bwc`. Filtered data is the original's length, the filter's number, its record and
//! the bytes.
#![no_main]

use harness::payloads::{Filtered, examples, filterable, filtered};
use harness::seeds::{Seed, scripts};
use harness::stages::ENCODE;
use harness::{accepted, inflate};
use prefilter::*;

harness::target!(seeds(), |mode, data| {
    if mode & ENCODE == 0 { undo(data) } else { round_trips(mode & !ENCODE, &inflate(data)) }
});

/// `function` for each filter, in the order of their numbers.
macro_rules! for_each_filter {
    ($function:ident) => {
        [
            $function::<X86>,
            $function::<Columns>,
            $function::<Samples>,
            $function::<LongMatches>,
            $function::<Words>,
            $function::<WrappedLines>,
            $function::<Numbers>,
            $function::<Fastq>,
            $function::<BranchTargets>,
            $function::<LinearPrediction>,
            $function::<LzMixing>,
        ]
    };
}

fn seeds() -> Vec<Seed> {
    let stored = filtered().into_iter().map(|Filtered { record, bytes, content, .. }| {
        (0, [&(content.len() as u16).to_le_bytes()[..], &record, &bytes].concat())
    });
    let originals = scripts().into_iter().chain([filterable().repeat(4)]);
    let originals = originals.chain(examples().into_iter().map(|example| example.content));
    stored.chain(originals.map(|script| (ENCODE | 3, script))).collect()
}

fn undo(data: &[u8]) {
    let Some((&[low, high, number], rest)) = data.split_first_chunk() else { return };
    if let Some(undo) = for_each_filter!(undo_with).get(usize::from(number.wrapping_sub(1))) {
        undo(rest, u16::from_le_bytes([low, high]).into());
    }
}

fn undo_with<F: Filter>(mut data: &[u8], length: usize) {
    let Some((record, filtered_len)) = accepted(F::read(&mut data, length)) else { return };
    assert!(filtered_len <= length && !record.to_string().is_empty());
    let mut block = data.to_vec();
    block.resize(filtered_len, 0);
    accepted(F::undo(record, &mut block, length, &Pool::serial()));
}

fn round_trips(setting: u8, original: &[u8]) {
    let aim = if setting.is_multiple_of(2) { Aim::Speed } else { Aim::Size };
    let survey = Survey::new(original, aim);
    for_each_filter!(proposals_invert).iter().for_each(|check| check(&survey, original));
    inverts(Columns { width: setting.into() }, original);
    inverts(LongMatches::all(setting.into()), original);
}

fn proposals_invert<F: Filter>(survey: &Survey, original: &[u8]) {
    F::propose(survey).into_iter().for_each(|filter| inverts(filter, original));
}

fn inverts<F: Filter>(filter: F, original: &[u8]) {
    let mut block = original.to_vec();
    if let Some(record) = filter.encode(&mut block, &Pool::serial()) {
        F::decode(&record, &mut block, original.len(), &Pool::serial()).unwrap();
    }
    assert!(block == original, "{filter:?} does not invert");
}
