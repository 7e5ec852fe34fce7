//! The bytes are those of docs/spec/container.md, and old files open for good.

mod common;

use std::fs;
use std::io::Cursor;

use bwc::inspect::{Role, inspect};
use bwc::{Limit, Options, SeekableDecoder};
use common::{compress, crc32c, frame, mixed, number, princeton, record};

#[test]
fn the_documented_example_is_what_we_write() {
    assert_eq!(crc32c(b"123456789"), 0xe306_9283);
    let blocks =
        [record(0xb9, [0, 4, 4], b"abra", b"abra"), record(0xb9, [4, 3, 3], b"cad", b"cad")];
    let end = record(0xbf, [7, 35, 2], b"abracad", &[18, 4]);
    let file = compress(b"abracad", &Options::new().block_size(4));
    assert_eq!(file, frame(&[blocks.concat(), end, vec![16]]));

    let manual = fs::read_to_string(testkit::testdata("../docs/spec/container.md")).unwrap();
    let example = manual.split("```hex").nth(1).unwrap().split("```").next().unwrap();
    let digits: String = example.lines().flat_map(|line| line.split('#').next()).collect();
    assert_eq!(digits.replace(' ', ""), hex::encode(file));
}

#[test]
fn a_chain_payload_is_the_recipe_and_the_bytes_of_the_pipeline() {
    let read = |name: &str| fs::read(testkit::testdata("reference").join(name)).unwrap();
    let (prose, golden) = (read("prose.txt"), read("prose.txt.bwt.mtf.huff"));
    let payload = [&number(12)[..], b"bwt.mtf.huff", &golden].concat();
    let block = record(0xb2, [0, prose.len() as u64, payload.len() as u64], &prose, &payload);
    assert!(compress(&prose, &princeton()).starts_with(&frame(&[block])));
}

#[test]
fn frozen_files_decode() {
    let samples = [
        ("empty", Vec::new()),
        ("stored", testkit::random(200, 1)),
        ("chain", testkit::text(2000, 1)),
        ("many-blocks", testkit::periodic(b"abracadabra", 9000)),
        ("joined", [mixed(), testkit::text(2000, 1)].concat()),
        ("stored-two-checks", testkit::random(1100, 1)),
        ("linked", common::versions(&testkit::text(1500, 1), 6)),
        ("parity", testkit::random(9000, 1)),
    ];
    for (name, content) in samples {
        let file = fs::read(testkit::testdata(&format!("bwc/{name}.bwc"))).unwrap();
        assert!(bwc::decompress(&file, Limit::NONE).unwrap() == content, "{name}");
        let mut by_index = Vec::new();
        let mut decoder = SeekableDecoder::new(Cursor::new(file)).unwrap();
        decoder.copy_range(0..u64::MAX, &mut by_index).unwrap();
        assert!(by_index == content, "{name}");
    }
}

#[test]
fn inspection_labels_every_byte_and_says_where_it_stopped() {
    let file = compress(&mixed(), &princeton().block_size(400));
    let whole = inspect(&file);
    let fields = whole.parts.iter().flat_map(|part| &part.fields);
    let labelled: Vec<usize> = fields.flat_map(|field| field.range.clone()).collect();
    assert!(whole.error.is_none() && labelled == Vec::from_iter(0..file.len()));

    let cut = inspect(&file[..9]);
    let last = cut.parts.last().unwrap();
    let shown: Vec<_> = last.fields.iter().map(|field| (field.label, &*field.value)).collect();
    assert_eq!(shown, [("kind", "chain"), ("position", "0"), ("length", "400")]);
    assert_eq!((last.role, cut.error.unwrap().offset()), (Role::Broken, Some(9)));
}
