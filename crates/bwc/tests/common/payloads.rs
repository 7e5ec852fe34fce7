//! Small payloads for every coder, filter and stage, most of which the encoder would choose only
//! for long blocks. The fuzz targets start from them too.

use bwc::Recipe;
use chain::{STAGES, Stage};
use codec::BitWriter;
use entropy::Coder;
use prefilter::*;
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

/// A filter at work.
pub struct Filtered {
    pub name: String,
    /// The filter's number in the format, and then its record.
    pub record: Vec<u8>,
    /// What the filter has left of `content`.
    pub bytes: Vec<u8>,
    pub content: Vec<u8>,
}

/// What `record` restores `bytes` to.
fn undone<F: Filter>(number: u8, record: &[u8], bytes: Vec<u8>, length: usize) -> Filtered {
    let name = F::read(&mut &*record, length).unwrap().0.to_string();
    let mut content = bytes.clone();
    F::decode(record, &mut content, length, &Pool::serial()).unwrap();
    Filtered { name, record: [&[number], record].concat(), bytes, content }
}

fn applied<F: Filter>(number: u8, filter: F, mut bytes: Vec<u8>) -> Filtered {
    let length = bytes.len();
    let record = filter.encode(&mut bytes, &Pool::serial()).unwrap();
    undone::<F>(number, &record, bytes, length)
}

fn proposed<F: Filter>(number: u8, example: &[u8]) -> Filtered {
    applied(number, F::propose(&Survey::new(example, Aim::Size))[0], example.to_vec())
}

/// The filters that need content of their own kind.
pub fn examples() -> Vec<Filtered> {
    vec![
        proposed::<Words>(5, &content::prose(12_000)),
        proposed::<WrappedLines>(6, &content::wrapped_prose(2000, b"\r\n ")),
        proposed::<WrappedLines>(6, &content::fasta()[..2000]),
        proposed::<Numbers>(7, &content::counter_csv(100)),
        proposed::<Numbers>(7, &content::counter_json()[..2000]),
        proposed::<Fastq>(8, &content::fastq()[..2000]),
        proposed::<BranchTargets>(9, &content::arm64_code()[..2000]),
        proposed::<BranchTargets>(9, &content::risc_v_code()[..2000]),
        proposed::<LinearPrediction>(10, &content::stereo_sound(1100)),
        proposed::<LinearPrediction>(10, &content::float_grid()[..10_000]),
        proposed::<LzMixing>(11, &content::similar_functions(3000)),
    ]
}

/// Each filter in each of its variants.
pub fn filtered() -> Vec<Filtered> {
    let length = filterable().len();
    let mut all = Vec::from([0, 1].map(|mode| undone::<X86>(1, &[mode], filterable(), length)));
    all.push(undone::<Columns>(2, &[5, 0], filterable(), length));
    let samples = (0..9).map(|kind| [kind / 3, kind % 3, kind % 2, 2, 0, 16, 0]);
    all.extend(samples.map(|record| undone::<Samples>(3, &record, filterable(), length)));
    all.push(applied(4, LongMatches::all(32), filterable()));
    all.extend(examples());
    all
}

/// Every filter, with the coders taking turns behind them.
pub fn sorted() -> Vec<Payload> {
    let mut payloads = Vec::new();
    // The first filters leave a column that even the fast coder, with its tables, shortens.
    let coders = Coder::all().chain(Coder::all().filter(|&coder| coder != Coder::Fast).cycle());
    for (filtered, coder) in filtered().into_iter().zip(coders) {
        let Filtered { name: filter, record, bytes: mut column, content } = filtered;
        let start = |coder: u8| [&[1 << 5 | coder][..], &record].concat();
        let mut add = |coder: &str, bytes| {
            let name = format!("{coder}, {filter}");
            payloads.push(Payload { name, kind: SORTED, bytes, content: content.clone() });
        };
        if 1 + record.len() + column.len() < content.len() {
            add("unsorted", [start(0), column.clone()].concat());
        }
        if !column.is_empty() {
            let starts = bwt::Forward::default().transform_with_starts(&mut column).unwrap();
            let mut bits = BitWriter::appending_to(start(coder.number()));
            bits.write(starts.origin.into(), column.len().next_power_of_two().ilog2());
            let mut bytes = bits.finish();
            coder.encode(&Pool::serial(), &column, &mut bytes).unwrap();
            add(coder.name(), bytes);
        }
    }
    payloads
}

/// The trees that the encoder makes of each example, and of a text as Windows saves it.
pub fn trees() -> Vec<Payload> {
    let contents = examples().into_iter().map(|example| example.content).chain([windows_text()]);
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
