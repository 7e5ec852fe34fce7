//! What each filter writes, when it is chosen, and that it inverts on any bytes.

use codec::ErrorKind;
use prefilter::{Applied, Filter};
use proptest::prelude::*;
use testkit::Rng;

/// Applies `filter`, checks the way back through the stored record, and returns the filtered block
/// and the record's description.
fn filtered(filter: Filter, original: &[u8]) -> (Vec<u8>, String) {
    let mut block = original.to_vec();
    let Some(applied) = filter.apply(&mut block) else {
        assert!(block == original);
        return (block, String::new());
    };
    let mut record = Vec::new();
    applied.write(&mut record);
    let mut input = &record[..];
    let mut restored = block.clone();
    Applied::read(&mut input, original.len()).unwrap().undo(&mut restored).unwrap();
    assert!(input.is_empty() && restored == original, "{applied} does not invert");
    (block, applied.to_string())
}

/// Instructions that begin with `opcodes` and refer to one of eight targets.
fn code(opcodes: &[&[u8]]) -> Vec<u8> {
    let (mut code, mut rng) = (Vec::new(), Rng(1));
    for opcode in opcodes.iter().cycle().take(2000) {
        code.resize(code.len() + rng.below(9), 0x90);
        code.extend(*opcode);
        code.extend((0x1000 * rng.below(8) as i32 - code.len() as i32 - 4).to_le_bytes());
    }
    code
}

/// A smooth picture, 300 samples wide.
fn picture<const N: usize>(sample: impl Fn(f64) -> [u8; N]) -> Vec<u8> {
    let mut rng = Rng(2);
    let columns: Vec<_> = (0..300)
        .scan(0.0, |level, _| {
            *level += rng.below(9) as f64 - 4.0;
            Some(*level)
        })
        .collect();
    let mut level = 0.0;
    let mut row = |_| {
        level += rng.below(5) as f64 - 2.0;
        columns.iter().flat_map(|column| sample(128.0 + level + column)).collect::<Vec<_>>()
    };
    (0..200).flat_map(&mut row).collect()
}

fn descriptions(block: &[u8]) -> Vec<String> {
    Filter::for_records(block).into_iter().map(|filter| filtered(filter, block).1).collect()
}

fn every_kind_of_filter() -> Vec<Filter> {
    let mut filters = vec![Filter::columns(3), Filter::columns(700), Filter::long_matches(32)];
    filters.extend(Filter::for_x86_code(&code(&[b"\xe8"])));
    filters.extend(Filter::for_x86_code(&code(&[b"\xe8", b"\x48\x8d\x05"])));
    filters.extend(Filter::for_records(&picture(|level| [level as u8])));
    filters.extend(Filter::for_records(&picture(|level| ((level * 37.0) as u16).to_le_bytes())));
    filters.extend(Filter::for_records(&picture(|level| ((level * 37.0) as u16).to_be_bytes())));
    filters
}

#[test]
fn calls_of_one_target_become_equal() {
    let filter = Filter::for_x86_code(&code(&[b"\xe8"])).unwrap();
    let calls = hex::decode("e8fb00000090e8f5000000e8ffffff7fe801").unwrap();
    let (block, description) = filtered(filter, &calls);
    assert_eq!(hex::encode(block), "e80000010090e800000100e87fffffffe801");
    assert_eq!(description, "x86 calls");
}

#[test]
fn code_is_told_by_its_content() {
    let wide = code(&[b"\xe8", b"\x48\x8b\x0d"]);
    assert_eq!(filtered(Filter::for_x86_code(&wide).unwrap(), &wide).1, "x86-64 calls and data");
    // In an object file the displacements are blank, and better left so.
    let unlinked = testkit::periodic(b"\x90\xe8\0\0\0\0", 20_000);
    for block in [unlinked, testkit::random(500_000, 3), testkit::text(50_000, 4)] {
        assert_eq!(Filter::for_x86_code(&block), None);
    }
}

#[test]
fn columns_leave_a_partial_record_at_the_end() {
    assert_eq!(filtered(Filter::columns(3), b"a1xb2yc3").0, b"ab12xyc3");
}

#[test]
fn layouts_are_told_by_their_content() {
    let mut rng = Rng(5);
    let record =
        |id: u32| [&id.to_le_bytes()[..], b"\xf0\x07name\x80", &[rng.below(256) as u8; 2]].concat();
    let records: Vec<_> = (0..4000).flat_map(record).collect();
    assert!(descriptions(&records).contains(&"columns of 13-byte records".into()));

    let deep = picture(|level| ((level * 37.0) as u16).to_be_bytes());
    let expected = "16-bit big-endian samples, less a plane over rows of 300";
    assert!(descriptions(&deep).contains(&expected.into()), "{:?}", descriptions(&deep));
    assert!(descriptions(&testkit::text(100_000, 6)).is_empty());
    assert!(descriptions(&testkit::random(100_000, 7)).is_empty());
}

#[test]
fn a_repeat_leaves_one_marker() {
    let [first, second, third] = [8, 9, 10].map(|seed| testkit::random(3000, seed));
    let block = [&first[..], &second, &first, &third].concat();
    let (kept, description) = filtered(Filter::long_matches(64), &block);
    assert_eq!(description, "long matches, 2999 bytes cut");
    assert!(kept[..6000] == block[..6000] && kept[6001..] == third);
    assert!(filtered(Filter::long_matches(256), &vec![0; 1 << 20]).0.len() < 64);
    assert!(filtered(Filter::long_matches(4000), &block).0 == block);
}

#[test]
fn bad_records_are_named() {
    let cases: [(&[u8], _); 6] = [
        (b"", ErrorKind::Truncated),
        (b"\x09", ErrorKind::Unsupported),
        (b"\x01\x02", ErrorKind::Unsupported),
        (b"\x02\0\0", ErrorKind::Corrupt),
        (b"\x04\0\x0b\0\0\0\0\0\0\0", ErrorKind::Corrupt),
        (b"\x04\0\x01\0\0\0\xff\xff\xff\xff", ErrorKind::Truncated),
    ];
    for (mut record, kind) in cases {
        assert_eq!(Applied::read(&mut record, 10).unwrap_err().kind(), kind);
    }
}

#[test]
fn a_damaged_record_gives_an_error_or_a_block_of_the_stated_length() {
    let original = [testkit::text(400, 11).repeat(3), code(&[b"\xe8"])[..900].repeat(2)].concat();
    for filter in every_kind_of_filter() {
        let (mut block, mut record) = (original.clone(), Vec::new());
        filter.apply(&mut block).unwrap().write(&mut record);
        for bit in 0..record.len() * 8 {
            let (mut block, mut record) = (block.clone(), record.clone());
            record[bit / 8] ^= 1 << (bit % 8);
            let undone = Applied::read(&mut &record[..], original.len())
                .and_then(|applied| applied.undo(&mut block));
            assert!(undone.is_err() || block.len() == original.len());
        }
    }
}

#[test]
fn filters_invert_on_any_bytes_cut_anywhere() {
    let filters = every_kind_of_filter();
    let opcodes = prop::sample::select(vec![0xe8u8, 0x8b, 0x8d, 0x05, 0, 0xff]);
    let blocks = prop_oneof![testkit::bytes(5000), prop::collection::vec(opcodes, 0..40)];
    proptest!(testkit::cases(300), |(block in blocks)| {
        for filter in filters.iter().copied().chain(Filter::for_records(&block)) {
            prop_assert!(filtered(filter, &block).0.len() <= block.len());
        }
    });
}
