//! Parity: what it costs, what it mends, and that it is what docs/spec/container.md says.

mod common;

use std::io::{Cursor, Read, Write};
use std::ops::Range;

use bwc::inspect::{Role, inspect};
use bwc::{DecodeOptions, ErrorKind, Level, Limit, Method, Options, SeekableDecoder, Threads};
use common::{compress, recover, repair};
use testkit::{Rng, random, text};

const SECTOR: usize = 4096;

fn guarded(percent: u8) -> Options {
    Options::new().level(Level::FASTEST).block_size(200_000).parity(percent)
}

fn parity_records(file: &[u8]) -> Vec<Range<usize>> {
    let records = inspect(file).parts.into_iter().filter_map(|part| match part.role {
        Role::Skippable { kind: "parity", size } => {
            Some((part.fields[0].range.start, size as usize))
        }
        _ => None,
    });
    records.map(|(start, size)| start..start + size).collect()
}

fn add_parity(file: &[u8], percent: u8) -> Vec<u8> {
    let mut output = Vec::new();
    bwc::add_parity(file, &mut output, percent).unwrap();
    output
}

fn without(file: &[u8], sectors: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut damaged = file.to_vec();
    for sector in sectors {
        let lost = if sector % 3 == 0 { random(SECTOR, 7) } else { vec![0; SECTOR] };
        damaged[sector * SECTOR..][..SECTOR].copy_from_slice(&lost);
    }
    damaged
}

#[track_caller]
fn assert_mends(damaged: &[u8], file: &[u8]) {
    assert!(repair(&[damaged]).unwrap().0 == file);
}

#[test]
fn a_record_that_does_not_fit_in_memory_is_named_by_its_size() {
    let file = bwc::compress(b"abracadabra", &guarded(5)).unwrap();
    let options = DecodeOptions::new().memory(1000);
    let error = bwc::Decoder::with_options(&file[..], &options).finish().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded(bwc::Bound::Memory));
    assert!(error.to_string().starts_with("a record of 24511 bytes needs"), "{error}");
}

#[test]
fn five_percent_cost_six_at_most() {
    // The worst sizes: those that just need one more shard, or one more page of the table.
    for size in [3_000_000, 740 * SECTOR, 1280 * SECTOR] {
        let content = random(size, 1);
        let (plain, file) = (compress(&content, &guarded(0)), compress(&content, &guarded(5)));
        assert!((plain.len() * 105..=plain.len() * 106).contains(&(file.len() * 100)), "{size}");
    }
}

#[test]
fn every_reader_passes_over_it() {
    let content = [text(50_000, 1), random(50_000, 1)].concat().repeat(3);
    for options in [guarded(5), guarded(100).long(1 << 20), common::princeton().parity(1)] {
        let file = compress(&content, &options.block_size(40_000)).repeat(2);
        assert!(bwc::decompress(&file, Limit::NONE).unwrap() == content.repeat(2));
        let (mut seekable, mut part) =
            (SeekableDecoder::new(Cursor::new(&file)).unwrap(), Vec::new());
        seekable.copy_range(250_000..350_000, &mut part).unwrap();
        assert!(part == content.repeat(2)[250_000..350_000]);
        let size: usize = parity_records(&file).iter().map(Range::len).sum();
        assert_eq!(seekable.summary(), common::summarize(&file[..]).unwrap());
        assert!(size > 0 && seekable.summary().parity == size as u64);
    }
}

#[test]
fn any_sector_or_byte_of_a_small_file_is_mended() {
    for size in [0, 1, 4060, 4075, 9000] {
        let file = compress(&random(size, 1), &guarded(5));
        assert!(file.len().is_multiple_of(SECTOR));
        (0..file.len() / SECTOR).for_each(|sector| assert_mends(&without(&file, [sector]), &file));
        for at in (0..30).chain((30..file.len()).step_by(997)).chain(file.len() - 25..file.len()) {
            let mut damaged = file.clone();
            damaged[at] ^= 0x80;
            assert!(bwc::decompress(&damaged, Limit::NONE).is_err());
            assert_mends(&damaged, &file);
        }
    }
}

#[test]
fn sectors_are_mended_up_to_the_share_wherever_they_lie() {
    let file = compress(&random(199 * SECTOR, 1), &guarded(5));
    let (sectors, mut rng) = (file.len() / SECTOR, Rng(1));
    for first in (0..190).step_by(19).chain(190..=sectors - 10) {
        assert_mends(&without(&file, first..first + 10), &file);
    }
    for _ in 0..15 {
        assert_mends(&without(&file, (0..10).map(|_| rng.below(sectors))), &file);
    }
    let ends = without(&file, (0..5).chain(sectors - 5..sectors));
    assert!(bwc::has_parity(&ends[..]).unwrap());
    let (mended, report) = repair(&[&ends]).unwrap();
    assert!(mended == file && report.mended.iter().any(|it| it.method == Method::Parity));
    assert_eq!(repair(&[&without(&file, 50..61)]).unwrap_err().kind(), ErrorKind::Corrupt);
    assert!(repair(&[&without(&file, 0..60), &without(&file, 50..sectors)]).unwrap().0 == file);
}

#[test]
fn a_cut_is_mended_even_if_another_file_follows() {
    let (file, next) = (compress(&random(800_000, 1), &guarded(5)), compress(b"next", &guarded(0)));
    for lost in [1, 20, 4096, 10_000, file.len() / 20] {
        let cut = &file[..file.len() - lost];
        assert_mends(cut, &file);
        assert_mends(&[cut, &next].concat(), &[&file[..], &next].concat());
    }
    repair(&[&file[..file.len() * 9 / 10]]).unwrap_err();
}

#[test]
fn joined_files_are_mended_each_by_its_own() {
    let inner = compress(&random(60_000, 1), &guarded(20));
    let outer =
        compress(&[&inner[..], &random(200_000, 2)].concat(), &guarded(10).block_size(1000));
    let file = [&inner[..], &outer, &[0; 2 * SECTOR], &inner].concat();
    let [second, third] = [inner.len(), file.len() - inner.len()].map(|at| at / SECTOR);
    assert_mends(&without(&file, [0, second - 1, second, second + 9, third + 1]), &file);
    // The zeros before the third file may then be a fourth that was lost with its start.
    repair(&[&without(&file, [third])]).unwrap_err();

    let unaligned = [compress(b"first", &guarded(0)), outer].concat();
    assert_mends(&without(&unaligned, [1, 2, 40]), &unaligned);
}

#[test]
fn a_long_file_has_groups_and_the_last_is_not_small() {
    let options = guarded(5).memory(64 << 20);
    let content = random((8 << 20) + 600_000, 1);
    let file = compress(&content, &options);
    assert!(file == compress(&content, &options.clone().threads(Threads::new(3))));
    let [first, last] = &parity_records(&file)[..] else { panic!("two groups are due") };
    assert!(last.len() > first.len());
    let (boundary, size) = (first.end / SECTOR, file.len() - 200_000);
    assert_mends(&without(&file, (3..33).chain(boundary - 10..boundary + 2))[..size], &file);

    let mut encoder = bwc::Encoder::new(Vec::new(), &options);
    encoder.write_all(&content[..5 << 20]).and_then(|()| encoder.flush()).unwrap();
    let mut seen = Vec::new();
    bwc::Decoder::new(&encoder.get_ref()[..]).read_to_end(&mut seen).unwrap_err();
    assert!(seen == content[..5 << 20]);
}

#[test]
fn random_damage_gives_the_original_or_a_refusal() {
    let file =
        compress(&[text(60_000, 1), random(90_000, 1)].concat(), &guarded(15).block_size(30_000));
    let (mut rng, mut mended) = (Rng(5), 0);
    for trial in 0..100 {
        let mut damaged = file.clone();
        for _ in 0..=rng.below(5) {
            let at = rng.below(damaged.len());
            let end = damaged.len().min(at + rng.below(9000));
            match rng.below(9) {
                0 => damaged.truncate(damaged.len() - rng.below(9000)),
                1 => drop(damaged.drain(at..end)),
                2 | 3 => damaged[at..end].fill(0),
                4 | 5 => damaged[at..end].copy_from_slice(&random(end - at, trial)),
                _ => damaged[at] ^= 1 << rng.below(8),
            }
        }
        if let Ok((result, _)) = repair(&[&damaged]) {
            assert!(result == file, "trial {trial}");
            mended += 1;
        }
    }
    assert!((40..100).contains(&mended), "{mended}");
}

#[test]
fn recovery_mends_any_sector() {
    for size in [500, 50_000] {
        let content = random(size, 1);
        let file = compress(&content, &guarded(50).block_size(10_000)).repeat(2);
        for sector in 0..file.len() / SECTOR {
            let damaged = without(&file, [sector]);
            let (saved, report) = recover(&damaged);
            assert!(saved == content.repeat(2) && report.lost.is_empty(), "{sector}: {report:?}");
            assert_eq!(report.is_intact(), damaged == file);
        }
    }
}

#[test]
fn recovery_mends_one_group_though_another_is_beyond_it() {
    let content = random(7 << 20, 1);
    let file = compress(&content, &guarded(1).memory(64 << 20));
    let second = parity_records(&file)[0].end / SECTOR;
    let damaged = without(&file, (60..90).chain([second, second + 300]));
    assert!(!bwc::can_repair(Cursor::new(&damaged), &DecodeOptions::new()));
    let (saved, report) = recover(&damaged);
    assert_eq!(common::losses(&report), [(200_000, Some(400_000))]);
    assert!(saved == [&content[..200_000], &content[400_000..]].concat());
    // Bytes that are missing from the first group move the second, which is mended all the same.
    let (saved, _) = recover(&[&damaged[..300_000], &damaged[300_007..]].concat());
    assert!(saved.ends_with(&content[400_000..]));
}

#[test]
fn stray_bytes_at_the_end_are_taken_off() {
    for file in [compress(b"abc", &guarded(5)), compress(b"abc", &guarded(0))] {
        for stray in [&b"\n"[..], b"x", b"\r\n", b"\x1a"] {
            assert_mends(&[&file, stray].concat(), &file);
        }
        // This may be all that is left of another file.
        repair(&[&[&file[..], &bwc::MAGIC[..1]].concat()]).unwrap_err();
    }
}

#[test]
fn it_is_added_changed_and_removed_without_compressing() {
    let [plain, weak, strong] =
        [0, 5, 30].map(|it| compress(&text(300_000, 1), &guarded(it)).repeat(2));
    assert!(add_parity(&plain, 5) == weak && add_parity(&weak, 30) == strong);
    assert!(add_parity(&strong, 0) == plain && !bwc::has_parity(&plain[..]).unwrap());
    bwc::add_parity(&without(&plain, [1])[..], Vec::new(), 5).unwrap_err();
}

/// GF(2^16) as the specification gives it.
mod field {
    const BASIS: [u16; 16] = [
        0x0001, 0xacca, 0x3c0e, 0x163e, 0xc582, 0xed2e, 0x914c, 0x4012, 0x6c98, 0x10d8, 0x6a72,
        0xb900, 0xfdb8, 0xfb34, 0xff38, 0x991e,
    ];

    pub fn element(number: usize) -> u16 {
        (0..16).filter(|bit| number >> bit & 1 == 1).fold(0, |sum, bit| sum ^ BASIS[bit])
    }

    pub fn times(a: u16, b: u16) -> u16 {
        (0..16).rev().fold(0, |sum, bit| ((sum << 1) ^ ((sum >> 15) * 0x2d)) ^ ((a >> bit & 1) * b))
    }
}

#[test]
fn the_shards_are_those_of_the_specification() {
    use field::{element, times};
    let file = compress(&random(9 * SECTOR + 500, 1), &guarded(30));
    let (mut data, rest) = (file[..parity_records(&file)[0].start].to_vec(), &file[10 * SECTOR..]);
    data.resize(10 * SECTOR, 0);
    let symbol = |shard: &[u8], index: usize, mask: u8| {
        let low = index / 32 * 64 + index % 32;
        element(u16::from_le_bytes([shard[low] ^ mask, shard[low + 32] ^ mask]).into())
    };
    // Three shards between four tables of one page, and four points.
    for (j, shard) in rest.chunks(SECTOR).skip(1).step_by(2).take(3).enumerate() {
        for index in (0..SECTOR / 2).step_by(37) {
            let term = |(i, shard): (usize, &[u8])| {
                let factors = (0..4).filter(|&t| t != j).map(|t| element((4 + i) ^ t));
                factors.fold(symbol(shard, index, 0), times)
            };
            let sum = data.chunks(SECTOR).enumerate().map(term).fold(0, |sum, term| sum ^ term);
            assert_eq!(symbol(shard, index, 0xff), sum, "symbol {index} of shard {j}");
        }
    }
}

#[test]
fn the_frozen_sample_is_mended() {
    let file = std::fs::read(testkit::testdata("bwc/parity.bwc")).unwrap();
    assert_mends(&without(&file, [0, 2]), &file);
    assert_mends(&file[..4 * SECTOR], &file);
}
