//! Small payloads for every coder, filter and stage, most of which the encoder would choose only
//! for long blocks. The fuzz targets start from them too.

use bwc::Recipe;
use chain::{STAGES, Stage};
use codec::BitWriter;
use entropy::Coder;
use prefilter::{Aim, Applied, Filter, Kind};
use testkit::content;

const SORTED: u8 = 0xb1;
const CHAIN: u8 = 0xb2;
const TREE: u8 = 0xb3;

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

/// A filter's record, the bytes that it left, and the length that it restores them to.
pub struct Filtered {
    pub record: Vec<u8>,
    pub bytes: Vec<u8>,
    pub length: usize,
}

fn applied(filter: Filter, mut bytes: Vec<u8>) -> Filtered {
    let (length, mut record) = (bytes.len(), Vec::new());
    filter.apply(&mut bytes, &prefilter::Pool::serial()).unwrap().write(&mut record);
    Filtered { record, bytes, length }
}

/// Short content for each filter that has no constructor.
pub fn examples() -> Vec<(Kind, Vec<u8>)> {
    vec![
        (Kind::Words, content::prose(12_000)),
        (Kind::WrappedLines, content::wrapped_prose(2000, b"\r\n ")),
        (Kind::WrappedLines, content::fasta()[..2000].to_vec()),
        (Kind::Numbers, content::counter_csv(100)),
        (Kind::Numbers, content::counter_json()[..2000].to_vec()),
        (Kind::Fastq, content::fastq()[..2000].to_vec()),
        (Kind::BranchTargets, content::arm64_code()[..2000].to_vec()),
        (Kind::BranchTargets, content::risc_v_code()[..2000].to_vec()),
        (Kind::LinearPrediction, content::stereo_sound(1100)),
        (Kind::LinearPrediction, content::float_grid()[..10_000].to_vec()),
        (Kind::LzMixing, content::similar_functions(3000)),
    ]
}

/// Each filter in each of its variants.
pub fn filtered() -> Vec<Filtered> {
    let samples = (0..9).map(|kind| vec![3, kind / 3, kind % 3, kind % 2, 2, 0, 16, 0]);
    let records = [vec![1, 0], vec![1, 1], vec![2, 5, 0]].into_iter().chain(samples);
    let length = filterable().len();
    let mut all =
        Vec::from_iter(records.map(|record| Filtered { record, bytes: filterable(), length }));
    all.push(applied(Filter::long_matches(32), filterable()));
    for (kind, example) in examples() {
        all.push(applied(Filter::proposals(&example, &[kind], Aim::Size)[0], example));
    }
    let has = |kind: &Kind| all.iter().any(|filtered| filtered.record[0] == kind.number());
    assert!(Kind::ALL.iter().all(has), "a filter has no example");
    all
}

/// Every filter, with the coders taking turns behind them.
pub fn sorted() -> Vec<Payload> {
    let mut payloads = Vec::new();
    // The first filters leave a column that even the fast coder, with its tables, shortens.
    let coders = Coder::all().chain(Coder::all().filter(|&coder| coder != Coder::Fast).cycle());
    for (filtered, coder) in filtered().into_iter().zip(coders) {
        let Filtered { record, bytes: mut column, length } = filtered;
        let filter = Applied::read(&mut &record[..], length).unwrap();
        let mut content = column.clone();
        filter.undo(&mut content, &prefilter::Pool::serial()).unwrap();
        let start = |coder: u8| [&[1 << 5 | coder][..], &record].concat();
        let mut add = |coder: &str, bytes| {
            let name = format!("{coder}, {filter}");
            payloads.push(Payload { name, kind: SORTED, bytes, content: content.clone() });
        };
        if 1 + record.len() + column.len() < length {
            add("unsorted", [start(0), column.clone()].concat());
        }
        if !column.is_empty() {
            let starts = bwt::Forward::default().transform_with_starts(&mut column).unwrap();
            let mut bits = BitWriter::appending_to(start(coder.number()));
            bits.write(starts.origin.into(), column.len().next_power_of_two().ilog2());
            let mut bytes = bits.finish();
            coder.encode(&entropy::Pool::serial(), &column, &mut bytes).unwrap();
            add(coder.name(), bytes);
        }
    }
    payloads
}

/// The trees that the encoder makes of each example, and of a text as Windows saves it.
pub fn trees() -> Vec<Payload> {
    let contents = examples().into_iter().map(|(_, content)| content).chain([windows_text()]);
    let payload = |content: Vec<u8>| {
        let plan = tree::Plan::new(tree::Price::percent(0.001));
        let bytes = tree::pack(&mut content.clone(), plan, &Default::default()).unwrap().unwrap();
        Payload { name: format!("a tree with the root {}", bytes[0]), kind: TREE, bytes, content }
    };
    contents.map(payload).collect()
}

/// Prose in UTF-16, with CRLF line ends.
pub fn windows_text() -> Vec<u8> {
    let text = content::wrapped_prose(2000, b"\r\n");
    String::from_utf8_lossy(&text).encode_utf16().flat_map(u16::to_le_bytes).collect()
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
