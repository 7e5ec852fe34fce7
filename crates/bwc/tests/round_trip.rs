//! What goes in comes out, through every adapter.

mod common;

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use bwc::{DecodeOptions, Decoder, Encoder, Limit, Options, SeekableDecoder, Threads};
use common::{block_records, check, compress, crc32c, levels, princeton};
use proptest::prelude::*;

#[test]
fn every_short_length_comes_back_at_every_level() {
    let text = testkit::periodic(b"a rose is a rose, ", 300);
    for options in levels().chain([princeton()]) {
        for length in 0..=300 {
            check(&text[..length], &options);
        }
    }
}

#[test]
fn no_block_is_lost_at_a_multiple_of_the_block_size() {
    for (length, blocks) in [(4095, 1), (4096, 1), (4097, 2), (8192, 2)] {
        for threads in [1, 3] {
            let options = Options::new().block_size(4096).threads(Threads::new(threads));
            let packed = check(&testkit::text(length, 1), &options);
            assert_eq!(common::summarize(&packed[..]).unwrap().blocks, blocks);
        }
    }
}

#[test]
fn noise_grows_by_a_few_bytes() {
    for (length, growth) in [(0, 20), (1, 34), (100_000, 42), (1_000_000, 42)] {
        assert_eq!(check(&testkit::random(length, 1), &Options::new()).len(), length + growth);
    }
}

#[test]
fn a_flush_makes_all_input_so_far_decodable() {
    let mut encoder = Encoder::new(Vec::new(), &Options::new().threads(Threads::new(2)));
    encoder.write_all(b"so far").unwrap();
    encoder.flush().unwrap();
    let mut seen = Vec::new();
    let error = Decoder::new(&encoder.get_ref()[..]).read_to_end(&mut seen).unwrap_err();
    assert_eq!((&seen[..], error.kind()), (&b"so far"[..], io::ErrorKind::UnexpectedEof));

    encoder.write_all(b", so good").unwrap();
    let packed = encoder.finish().unwrap();
    assert_eq!(bwc::decompress(&packed, Limit::NONE).unwrap(), b"so far, so good");
}

#[test]
fn a_failed_write_is_not_forgotten() {
    struct FailsOnce(bool);
    impl Write for FailsOnce {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if std::mem::take(&mut self.0) {
                Err(io::Error::other("full"))
            } else {
                Ok(bytes.len())
            }
        }
        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let mut encoder = Encoder::new(FailsOnce(true), &Options::new().block_size(4));
    assert!(encoder.write_all(b"abcdefgh").is_err());
    assert_eq!(encoder.finish().err().unwrap().to_string(), "full");
}

#[test]
fn short_and_interrupted_reads_change_nothing() {
    struct Hiccups<'a>(&'a [u8], bool);
    impl Read for Hiccups<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 = !self.1;
            if self.1 {
                Err(io::ErrorKind::Interrupted.into())
            } else {
                self.0.read(&mut buffer[..1])
            }
        }
    }
    let packed = compress(&common::mixed(), &princeton().block_size(400));
    let mut output = Vec::new();
    Decoder::new(Hiccups(&packed, false)).read_to_end(&mut output).unwrap();
    assert_eq!(output, common::mixed());
}

#[test]
fn blocks_keep_their_order_when_memory_allows_fewer_workers() {
    let (small, large) = (testkit::text(3000, 1), testkit::text(30_000, 2));
    let joined = [(&small, 100), (&large, 10_000), (&small, 100)]
        .map(|(input, size)| compress(input, &princeton().block_size(size)))
        .concat();
    let options = DecodeOptions::new().threads(Threads::new(8)).memory(70_000);
    let mut output = Vec::new();
    Decoder::with_options(&joined[..], &options).read_to_end(&mut output).unwrap();
    assert!(output == [&small[..], &large, &small].concat());
}

#[test]
fn a_range_needs_only_its_own_blocks() {
    let text = testkit::text(5000, 3);
    let mut packed = compress(&text, &Options::new().block_size(1000));
    let records = block_records(&packed);
    packed[records[0].end - 1] ^= 1;
    packed[records[3].end - 1] ^= 1;
    let options = DecodeOptions::new().threads(Threads::new(2));

    let mut file = SeekableDecoder::with_options(Cursor::new(&packed), &options).unwrap();
    assert!(file.block_starts().eq([0, 1000, 2000, 3000, 4000]));
    assert!(file.copy_range(999..3000, io::sink()).is_err());
    assert!(file.copy_range(1000..3001, io::sink()).is_err());
    let mut part = Vec::new();
    assert_eq!(file.copy_range(1000..3000, &mut part).unwrap(), 2000);
    assert_eq!(part, text[1000..3000]);
    assert!(file.seek(SeekFrom::End(-5001)).is_err());

    Decoder::starting_at(&packed[..], 1000, &options).read_exact(&mut part).unwrap();
    assert_eq!(part, text[1000..3000]);
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn threads_and_write_sizes_change_no_byte(
        input in testkit::bytes(6000), block_size in 40..3000usize, piece in 1..500usize,
    ) {
        let options = Options::new().block_size(block_size);
        let mut encoder = Encoder::new(Vec::new(), &options.clone().threads(Threads::new(3)));
        input.chunks(piece).try_for_each(|piece| encoder.write_all(piece)).unwrap();
        prop_assert_eq!(encoder.finish().unwrap(), check(&input, &options));
    }

    #[test]
    fn joined_files_read_as_one(
        pieces in prop::collection::vec((testkit::bytes(1500), 100..900usize), 1..5),
        start in 0..4000usize, length in 0..3000usize,
    ) {
        let pack = |(piece, size): &(Vec<u8>, _)| compress(piece, &princeton().block_size(*size));
        let joined: Vec<u8> = pieces.iter().flat_map(pack).collect();
        let whole: Vec<u8> = pieces.iter().flat_map(|(piece, _)| piece.clone()).collect();
        prop_assert_eq!(&bwc::decompress(&joined, Limit::NONE).unwrap(), &whole);

        let options = DecodeOptions::new().threads(Threads::new(3));
        let mut file = SeekableDecoder::with_options(Cursor::new(&joined), &options).unwrap();
        let summary = file.summary();
        prop_assert_eq!(summary, common::summarize(&joined[..]).unwrap());
        prop_assert_eq!(
            (summary.compressed, summary.original, summary.frames, summary.checksum),
            (joined.len() as u64, whole.len() as u64, pieces.len() as u64, crc32c(&whole))
        );

        let (mut copied, mut sought, mut piped) = (Vec::new(), Vec::new(), Vec::new());
        let expected: Vec<u8> = whole.iter().copied().skip(start).take(length).collect();
        let (start, length) = (start as u64, length as u64);
        file.seek(SeekFrom::Start(start)).unwrap();
        file.copy_range(start..start + length, &mut copied).unwrap();
        file.take(length).read_to_end(&mut sought).unwrap();
        let decoder = Decoder::starting_at(&joined[..], start, &options);
        decoder.take(length).read_to_end(&mut piped).unwrap();
        prop_assert_eq!([&copied, &sought, &piped], [&expected; 3]);
    }
}
