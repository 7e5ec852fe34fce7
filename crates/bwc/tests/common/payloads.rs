//! Small payloads for every coder, filter and stage, most of which the encoder would choose only
//! for long blocks. The fuzz targets start from them too.

use bwc::Recipe;
use chain::{STAGES, Stage};
use codec::BitWriter;
use entropy::Coder;
use prefilter::{Applied, Filter};

const SORTED: u8 = 0xb1;
const CHAIN: u8 = 0xb2;

/// What a block's record holds.
pub struct Payload {
    pub name: String,
    pub kind: u8,
    pub bytes: Vec<u8>,
    /// What the bytes decode to.
    pub content: Vec<u8>,
}

/// Some bytes with work for every filter: calls, loads, a ramp and long repeats.
pub fn filterable() -> Vec<u8> {
    let code = (0..8).flat_map(|i| [0xe8, 200 - 12 * i, 0, 0, 0, 0x48, 0x8b, 0x05, i, 1, 0, 0]);
    Vec::from_iter(code.chain(0..32)).repeat(12)
}

/// The record of each kind of filter, with bytes that it restores to the length of [`filterable`].
pub fn filtered() -> Vec<(Vec<u8>, Vec<u8>)> {
    let samples = (0..9).map(|kind| vec![3, kind / 3, kind % 3, kind % 2, 2, 0, 16, 0]);
    let records = [vec![1, 0], vec![1, 1], vec![2, 5, 0]].into_iter().chain(samples);
    let (mut matches, mut kept) = (Vec::new(), filterable());
    Filter::long_matches(32).apply(&mut kept).unwrap().write(&mut matches);
    records.map(|record| (record, filterable())).chain([(matches, kept)]).collect()
}

/// Every coder behind every filter.
pub fn sorted() -> Vec<Payload> {
    let mut payloads = Vec::new();
    for (record, mut column) in filtered() {
        let filter = Applied::read(&mut &record[..], filterable().len()).unwrap();
        let mut content = column.clone();
        filter.undo(&mut content).unwrap();
        let start = |coder: u8| [&[1 << 5 | coder][..], &record].concat();
        let mut add = |coder: &str, bytes| {
            let name = format!("{coder}, {filter}");
            payloads.push(Payload { name, kind: SORTED, bytes, content: content.clone() });
        };
        if column.len() < content.len() {
            add("Unsorted", [start(0), column.clone()].concat());
        }
        let starts = bwt::Forward::new().transform_with_starts(&mut column).unwrap();
        for (number, coder) in (1..).zip([Coder::Fast, Coder::Adaptive, Coder::Mixing]) {
            let mut bits = BitWriter::appending_to(start(number));
            bits.write(starts.origin.into(), column.len().next_power_of_two().ilog2());
            let mut bytes = bits.finish();
            coder.encode(&column, &mut bytes).unwrap();
            add(&format!("{coder:?}"), bytes);
        }
    }
    payloads
}

/// Every stage, in a recipe whose output is shorter than the block.
pub fn chained() -> Vec<Payload> {
    let recipes = STAGES.iter().map(|stage| format!("bwt.mtf.rle-zeros.{}", stage.name));
    let payload = |name: String| {
        let content = filterable().repeat(2);
        let coded = name.parse::<Recipe>().unwrap().encode(&content).unwrap();
        let bytes = [&[name.len() as u8], name.as_bytes(), &coded].concat();
        Payload { name, kind: CHAIN, bytes, content }
    };
    recipes.map(payload).collect()
}
