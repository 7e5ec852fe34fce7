//! Every reader of `.bwc`, which must agree. Checks always pass here, so any file can be forged.
#![no_main]

use std::io::{Cursor, Write};

use bwc::{DecodeOptions, Decoder, Filters, Level, Options, SeekableDecoder, Threads};
use harness::payloads::{self, Payload};
use harness::seeds::{self, Seed};
use harness::{Decoded, LIMIT, Trickle, accepted, inflate};

/// The data is a file.
const FILE: u8 = 0;
/// The data is a block's kind, length and payload, which may thus change its size freely.
const BLOCK: u8 = 1;
/// The data is a level, a block size and a script for the original.
const ORIGINAL: u8 = 2;
/// The data is a level, a block size and an original that is flushed after each line.
const LINES: u8 = 3;

harness::target!(seeds(), |mode, data: &[u8]| match (mode, data) {
    (FILE, file) => read_every_way(file),
    (BLOCK, &[kind, low, high, ref payload @ ..]) => {
        let file = forge(kind, u16::from_le_bytes([low, high]).into(), payload);
        Decoded::from(Decoder::with_options(&file[..], &limits()));
        bwc::inspect::inspect(&file);
    }
    (ORIGINAL, &[level, size, ref script @ ..]) => round_trip(level, size, &inflate(script)),
    (LINES, &[level, size, ref original @ ..]) => flush_lines(level, size, original),
    _ => {}
});

fn limits() -> DecodeOptions {
    DecodeOptions::new().limit(LIMIT).memory(7 * LIMIT.get())
}

fn read_every_way(file: &[u8]) {
    let decoded = Decoded::from(Decoder::with_options(file, &limits()));
    let listing = bwc::inspect::list(file);
    let summary = accepted(listing.error.map_or(Ok(listing.summary), Err));
    let inspection = bwc::inspect::inspect(file);
    assert!(summary.is_some() || inspection.error.is_some());
    let mut saved = Vec::new();
    let recovery = accepted(bwc::recover(Trickle(file), &mut saved, &limits()));
    let seekable = accepted(SeekableDecoder::with_options(Cursor::new(file), &limits()));
    let range = file.len() as u64 % 97..file.len() as u64 * 3;
    let part = seekable.and_then(|mut seekable| {
        let mut part = Vec::new();
        accepted(seekable.copy_range(range.clone(), &mut part)).map(|_| (part, seekable))
    });

    if let Some(mut cut) = accepted(SeekableDecoder::up_to_fault(Cursor::new(file), &limits())) {
        accepted(cut.copy_range(0..u64::MAX, std::io::sink()));
    }

    let Some(content) = decoded.whole() else { return };
    assert!(inspection.error.is_none());
    assert!(recovery.unwrap().is_intact() && saved == content);
    let (part, seekable) = part.unwrap();
    let [start, end] = [range.start, range.end].map(|at| content.len().min(at as usize));
    assert!(part == content[start..end]);
    // One checksum comes from the blocks and the other from the end record. With checks bypassed,
    // nothing makes them agree.
    let mut summary = summary.unwrap();
    summary.checksum = seekable.summary().checksum;
    assert_eq!(seekable.summary(), summary);
    assert!(Decoded::from(seekable) == decoded);
    let options = limits().threads(Threads::new(2)).memory(14 * LIMIT.get());
    let rest = Decoded::from(Decoder::starting_at(Trickle(file), range.start, &options));
    assert!(rest.whole() == Some(&content[start..]));
}

fn round_trip(level: u8, size: u8, original: &[u8]) {
    let block_size = original.len() / usize::from(size % 4 + 1) + 1;
    let options = Options::new().level(Level::new(level % 9 + 1).unwrap()).block_size(block_size);
    let file = bwc::compress(original, &options).unwrap();
    assert!(bwc::decompress(&file, LIMIT).unwrap() == original);
}

fn flush_lines(level: u8, size: u8, original: &[u8]) {
    let options = Options::new().level(Level::new(level % 9 + 1).unwrap());
    let options = options.block_size(usize::from(size) * 8 + 8).long(usize::from(level % 2) << 12);
    let mut encoder = bwc::Encoder::new(Vec::new(), &options);
    for line in original.split_inclusive(|&byte| byte == b'\n') {
        encoder.write_all(line).and_then(|()| encoder.flush()).unwrap();
    }
    let file = encoder.finish().unwrap();
    assert!(bwc::decompress(&file, LIMIT).unwrap() == original);
    read_every_way(&file);
}

/// The start of a file: the signature and one record.
fn forge(kind: u8, length: usize, payload: &[u8]) -> Vec<u8> {
    let mut file = [&bwc::MAGIC[..], &[1, kind]].concat();
    for number in [0, length, payload.len()] {
        codec::varint::push(&mut file, number as u64);
    }
    [&file[..], &[0; 10], payload].concat()
}

fn seeds() -> Vec<Seed> {
    let mut seeds: Vec<_> = ["bwc", "bwc/sorted", "bwc/tree"]
        .into_iter()
        .flat_map(seeds::samples)
        .map(|file| (FILE, file))
        .collect();
    seeds.push((LINES, [&[4, 60][..], &b"GET /index.html 200\n".repeat(40)].concat()));
    let original = payloads::filterable();
    for level in 1..=9 {
        let options = Options::new().level(Level::new(level).unwrap());
        for options in [options.clone().filters(Filters::Off).block_size(400), options] {
            seeds.push((FILE, bwc::compress(&original, &options).unwrap()));
        }
        seeds.push((ORIGINAL, [&[level, level][..], &original].concat()));
    }
    for Payload { kind, bytes, content, .. } in
        payloads::sorted().into_iter().chain(payloads::trees()).chain(payloads::chained())
    {
        let decoded = Decoded::from(Decoder::new(&forge(kind, content.len(), &bytes)[..]));
        assert!(decoded.bytes == content, "a check was not bypassed: {:?}", decoded.fault);
        let length = (content.len() as u16).to_le_bytes();
        seeds.push((BLOCK, [&[kind][..], &length, &bytes].concat()));
    }
    seeds
}
