//! Files to test with, and where their records lie.
#![allow(dead_code)]

pub mod payloads;

use std::io::Cursor;
use std::ops::Range;

use bwc::inspect::{Role, inspect};
use bwc::{Level, Limit, Options};

pub fn levels() -> impl Iterator<Item = Options> {
    (1..=9).map(|level| Options::new().level(Level::new(level).unwrap()))
}

pub fn princeton() -> Options {
    Options::new().chain("bwt.mtf.huff".parse().unwrap())
}

pub fn compress(input: &[u8], options: &Options) -> Vec<u8> {
    bwc::compress(input, options).unwrap()
}

/// What `file` holds, or the first fault that listing it finds.
pub fn summarize(file: &[u8]) -> bwc::Result<bwc::Summary> {
    let listing = bwc::inspect::list(file);
    listing.error.map_or(Ok(listing.summary), Err)
}

/// Compresses `input`, and asserts that it comes back within a limit of its own length.
#[track_caller]
pub fn check(input: &[u8], options: &Options) -> Vec<u8> {
    let packed = compress(input, options);
    assert!(bwc::decompress(&packed, Limit::bytes(input.len() as u64)).unwrap() == input);
    packed
}

/// Text, then noise, then text: at 400 bytes a block, the second of three is stored.
pub fn mixed() -> Vec<u8> {
    [testkit::text(400, 1), testkit::random(400, 2), testkit::periodic(b"abracadabra", 300)]
        .concat()
}

/// The bytes of each block's record.
pub fn block_records(file: &[u8]) -> Vec<Range<usize>> {
    let blocks = inspect(file).parts.into_iter().filter_map(|part| match part.role {
        Role::Block { size, .. } => Some((part.fields[0].range.start, size as usize)),
        _ => None,
    });
    blocks.map(|(start, size)| start..start + size).collect()
}

/// CRC-32C, a bit at a time.
pub fn crc32c(bytes: &[u8]) -> u32 {
    crc(0x82f6_3b78, bytes)
}

fn crc(reflected_polynomial: u32, bytes: &[u8]) -> u32 {
    let shift = |crc: u32, _| (crc >> 1) ^ ((crc & 1) * reflected_polynomial);
    !bytes.iter().fold(!0, |crc, &byte| (0..8).fold(crc ^ u32::from(byte), shift))
}

pub fn number(value: u64) -> Vec<u8> {
    match value {
        0..0x80 => vec![value as u8],
        _ => [vec![value as u8 | 0x80], number(value >> 7)].concat(),
    }
}

/// A record as docs/spec/container.md describes it, whatever its fields say.
pub fn record(kind: u8, numbers: [u64; 3], content: &[u8], payload: &[u8]) -> Vec<u8> {
    let mut bytes = vec![kind];
    bytes.extend(numbers.into_iter().flat_map(number));
    bytes.extend(crc32c(content).to_be_bytes());
    let polynomial = if matches!(kind, 0xb3 | 0xb9 | 0xba) { 0xedb8_8320 } else { 0x82f6_3b78 };
    bytes.extend(crc(polynomial, &[&bytes, payload].concat()).to_be_bytes());
    bytes.extend((crc32c(&bytes) as u16).to_be_bytes());
    [&bytes, payload].concat()
}

/// A frame that starts with `records`.
pub fn frame(records: &[Vec<u8>]) -> Vec<u8> {
    [b"\x89BWC\x01".to_vec(), records.concat()].concat()
}

/// `count` versions of `base`, joined. Each has a few more bytes than the one before.
pub fn versions(base: &[u8], count: u64) -> Vec<u8> {
    let (mut version, mut rng) = (base.to_vec(), testkit::Rng(count));
    let edited = |seed| {
        let at = rng.below(version.len());
        version.splice(at..at, testkit::random(20, seed));
        version.clone()
    };
    (0..count).flat_map(edited).collect()
}

/// A frame that starts with a chain block.
pub fn chain_block(recipe: &str, length: u64, coded: &[u8]) -> Vec<u8> {
    let payload = [&number(recipe.len() as u64), recipe.as_bytes(), coded].concat();
    frame(&[record(0xb2, [0, length, payload.len() as u64], b"", &payload)])
}

/// The file that `copies` are mended into.
pub fn repair(copies: &[&[u8]]) -> bwc::Result<(Vec<u8>, bwc::Repair)> {
    let (mut copies, mut mended) = (Vec::from_iter(copies.iter().map(Cursor::new)), Vec::new());
    let report = bwc::repair(&mut copies, &mut mended, &bwc::DecodeOptions::new())?;
    Ok((mended, report))
}

/// Lines in the manner of a web server's log.
pub fn log_lines(count: usize, seed: u64) -> Vec<Vec<u8>> {
    let mut rng = testkit::Rng(seed);
    let line = |number: usize| {
        let (host, page, size) = (rng.below(40), rng.below(25), rng.below(9000));
        let time = format!("{:02}:{:02}", number / 180 % 60, number / 3 % 60);
        format!(
            "10.0.3.{host} - - [17/May/2015:10:{time} +0000] \"GET /p/{page} HTTP/1.1\" 200 {size}\n"
        )
    };
    (0..count).map(line).map(String::into_bytes).collect()
}

/// An encoder that has been flushed after each of `pieces`.
pub fn flushed(pieces: &[Vec<u8>], options: &Options) -> bwc::Encoder<Vec<u8>> {
    use std::io::Write;
    let mut encoder = bwc::Encoder::new(Vec::new(), options);
    for piece in pieces {
        encoder.write_all(piece).and_then(|()| encoder.flush()).unwrap();
    }
    encoder
}

pub fn recover(file: &[u8]) -> (Vec<u8>, bwc::Recovery) {
    let mut saved = Vec::new();
    let report = bwc::recover(file, &mut saved, &bwc::DecodeOptions::new()).unwrap();
    assert_eq!(report.saved, saved.len() as u64);
    (saved, report)
}

pub fn losses(report: &bwc::Recovery) -> Vec<(u64, Option<u64>)> {
    report.lost.iter().map(|loss| (loss.start, loss.end)).collect()
}

/// `file` with more wrong bytes at `at` than a checksum can locate.
pub fn garbled(file: &[u8], at: usize) -> Vec<u8> {
    let mut damaged = file.to_vec();
    damaged[at..at + 2].iter_mut().for_each(|byte| *byte ^= 0x11);
    damaged
}
