//! Damage is always found, and forged headers are refused.

mod common;

use std::io::{Cursor, Read};

use bwc::{Bound, DecodeOptions, Decoder, ErrorKind, Limit, Options, SeekableDecoder, Threads};
use common::{block_records, chain_block, compress, frame, levels, mixed, princeton, record};

/// Three blocks of each method and of each coder.
fn samples() -> impl Iterator<Item = Vec<u8>> {
    let options = levels().step_by(4).chain([princeton()]);
    options.map(|options| compress(&mixed(), &options.block_size(400)))
}

fn flips(file: &[u8]) -> impl Iterator<Item = (usize, Vec<u8>)> {
    (0..file.len() * 8).map(|bit| {
        let mut damaged = file.to_vec();
        damaged[bit / 8] ^= 1 << (bit % 8);
        (bit / 8, damaged)
    })
}

/// The output that precedes the expected error.
#[track_caller]
fn read_to_fault(file: &[u8]) -> (Vec<u8>, bwc::Error) {
    let mut output = Vec::new();
    let error = Decoder::new(file).read_to_end(&mut output).unwrap_err();
    (output, error.into())
}

fn read_by_index(file: &[u8]) -> bwc::Result<u64> {
    SeekableDecoder::new(Cursor::new(file))?.copy_range(0..u64::MAX, std::io::sink())
}

#[test]
fn every_flipped_bit_is_found_before_its_block_is_handed_out() {
    let original = mixed();
    for file in samples() {
        let records = block_records(&file);
        for (byte, damaged) in flips(&file) {
            assert!(common::summarize(&damaged[..]).is_err(), "byte {byte}");
            // Decoding is slow, and the line above has tried every bit.
            if damaged[byte] ^ file[byte] == 1 << (byte % 8) {
                let whole_blocks = records.iter().filter(|record| record.end <= byte).count();
                let (output, _) = read_to_fault(&damaged);
                assert!(output == original[..original.len().min(400 * whole_blocks)]);
                assert!(read_by_index(&damaged).is_err(), "byte {byte}");
            }
        }
    }
}

#[test]
fn every_proper_prefix_is_cut_short() {
    // A truncated record never reaches its coder, so testing the fast coder and the recipe is
    // enough.
    for file in samples().step_by(3) {
        for length in 0..file.len() {
            assert_eq!(read_to_fault(&file[..length]).1.kind(), ErrorKind::Truncated);
            assert!(read_by_index(&file[..length]).is_err());
        }
    }
}

#[test]
fn lost_repeated_swapped_and_foreign_blocks_are_found() {
    let options = Options::new().block_size(100);
    let [file, other] = [1, 2].map(|seed| compress(&testkit::random(300, seed), &options));
    let records = block_records(&file);
    let [a, b, c] = [0, 1, 2].map(|block| &file[records[block].clone()]);
    let foreign = &other[records[1].clone()];
    for blocks in [&[a, c][..], &[a, b], &[a, b, b, c], &[b, a, c], &[a, foreign, c]] {
        let spliced = [&file[..5], &blocks.concat(), &file[records[2].end..]].concat();
        assert_eq!(read_to_fault(&spliced).1.kind(), ErrorKind::Corrupt);
        let report = bwc::recover(&spliced[..], std::io::sink(), &DecodeOptions::new());
        let report = report.unwrap();
        assert!(
            !report.is_intact()
                && (report.saved == 300 && blocks.len() == 4 || !report.lost.is_empty())
        );
    }
}

#[test]
fn trailing_bytes_are_an_error() {
    let file = [compress(b"abc", &Options::new()), b"\n".to_vec()].concat();
    let (output, error) = read_to_fault(&file);
    assert_eq!(output, b"abc");
    assert!(error.to_string().starts_with("trailing bytes"), "{error}");
}

#[test]
fn a_half_fed_decoder_drops_and_finish_reports_the_cut() {
    let file = compress(&testkit::text(9000, 1), &Options::new().block_size(1000));
    let half_fed = || {
        let options = DecodeOptions::new().threads(Threads::new(2));
        let mut decoder = Decoder::with_options(&file[..file.len() / 2], &options);
        decoder.read_exact(&mut [0; 10]).unwrap();
        decoder
    };
    drop(half_fed());
    assert_eq!(half_fed().finish().unwrap_err().kind(), ErrorKind::Truncated);

    let mut decoder = half_fed();
    assert!(decoder.read_to_end(&mut Vec::new()).is_err());
    assert_eq!(decoder.finish().unwrap_err().kind(), ErrorKind::Truncated);
}

#[test]
fn what_a_later_release_adds_is_called_so() {
    let unknown_kind = frame(&[record(0xb7, [0, 1, 1], b"a", b"a")]);
    for file in [b"\x89BWC\x02".to_vec(), unknown_kind, chain_block("bwt.zip\n", 100, b"abc")] {
        let (_, error) = read_to_fault(&file);
        assert_eq!(error.kind(), ErrorKind::Unsupported);
        assert!(error.to_string().starts_with("made by a newer bwc"), "{error}");
    }
}

#[test]
fn forged_sizes_are_refused_before_anything_is_allocated() {
    let cases = [
        (0xb1, [0, 1 << 30, 1 << 29], ErrorKind::LimitExceeded(Bound::Memory)),
        (0xb1, [0, 1 << 62, 4], ErrorKind::Corrupt),
        (0xb1, [0, 10, 1 << 62], ErrorKind::Corrupt),
        (0xb0, [0, 0, 0], ErrorKind::Corrupt),
        (0xb0, [0, 5, 4], ErrorKind::Corrupt),
        (0xbf, [0, 0, 1 << 62], ErrorKind::Corrupt),
    ];
    for (kind, numbers, expected) in cases {
        assert_eq!(read_to_fault(&frame(&[record(kind, numbers, b"", b"")])).1.kind(), expected);
    }
}

#[test]
fn a_payload_that_decodes_to_other_bytes_is_found() {
    let (output, error) = read_to_fault(&frame(&[record(0xb0, [0, 3, 3], b"abc", b"abd")]));
    assert!(output.is_empty() && error.to_string().contains("content fails"), "{error}");
    // Six bytes of `huff` that stand for 2^31 - 1.
    let bomb = chain_block("mtf.huff", 100, &[0xb0, 0xbf, 0xff, 0xff, 0xff, 0x80]);
    assert_eq!(read_to_fault(&bomb).1.kind(), ErrorKind::Corrupt);
}

#[test]
fn limits_hold_in_both_directions() {
    let text = testkit::text(50_000, 1);
    let file = compress(&text, &Options::new());
    let error = bwc::decompress(&file, Limit::bytes(49_999)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded(Bound::Output));

    let within = |file: &[u8], bytes| {
        Decoder::with_options(file, &DecodeOptions::new().memory(bytes)).finish().map(drop)
    };
    let too_much = ErrorKind::LimitExceeded(Bound::Memory);
    // What a block needs depends on how it is coded.
    let [fastest, best] = [bwc::Level::FASTEST, bwc::Level::BEST]
        .map(|level| compress(&text, &Options::new().level(level)));
    for (file, too_little, enough) in [(&fastest, 160_000, 240_000), (&best, 240_000, 350_000)] {
        assert_eq!(within(file, too_little).unwrap_err().kind(), too_much);
        within(file, enough).unwrap();
    }
    within(&compress(&testkit::random(50_000, 1), &Options::new()), 50_000).unwrap();

    let frugal = Options::new().memory(70_000);
    within(&compress(&text, &frugal), 70_000).unwrap();
    assert_eq!(bwc::compress(&text, &frugal.block_size(10_001)).unwrap_err().kind(), too_much);
}
