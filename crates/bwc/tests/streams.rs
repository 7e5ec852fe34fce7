//! The cores and their adapters: any split, any stall, and exact ends.

mod common;

use std::io::{self, BufRead, Cursor, Read, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use bwc::{
    Compress, DecodeOptions, Decoder, Decompress, Encoder, ErrorKind, Flush, Limit, Options,
    SeekableDecoder, Status, Threads,
};
use common::{block_records, compress, frame, mixed, princeton, record};
use proptest::prelude::*;
use testkit::{Flaky, resumed, run_in_pieces};

fn on_threads(count: usize) -> DecodeOptions {
    DecodeOptions::new().threads(Threads::new(count))
}

fn read_resuming(mut reader: impl Read) -> Vec<u8> {
    let mut output = Vec::new();
    resumed(|| reader.read_to_end(&mut output)).unwrap();
    output
}

fn write_resuming(writer: &mut impl Write, mut bytes: &[u8]) {
    while !bytes.is_empty() {
        bytes = &bytes[resumed(|| writer.write(bytes)).unwrap()..];
    }
}

proptest! {
    #![proptest_config(testkit::cases(40))]

    #[test]
    fn no_split_changes_a_byte(
        input in testkit::bytes(3000), block_size in 200..2000usize, threads in 1..4usize,
        window in prop::sample::select(vec![0, 5000]), seed in 0..4u64,
    ) {
        let input = input.repeat(2);
        let options = Options::new().block_size(block_size).long(window);
        let file = compress(&input, &options);
        let mut core = Compress::new(&options.threads(Threads::new(threads)).verify(seed == 1));
        prop_assert_eq!(&run_in_pieces(&mut core, &input, seed).unwrap().0, &file);

        let followed = [&file[..], &[0, 0], &file].concat();
        let one = run_in_pieces(&mut Decompress::new(&on_threads(threads)), &followed, seed);
        prop_assert_eq!(one.unwrap(), (input.clone(), file.len()));
        let all = run_in_pieces(&mut Decompress::joined(&on_threads(threads)), &followed, seed);
        prop_assert_eq!(all.unwrap(), (input.repeat(2), followed.len()));
    }
}

#[test]
fn no_split_changes_a_fault() {
    let file = compress(&mixed(), &princeton().block_size(400));
    for damaged in testkit::damaged(&file).take(200) {
        let whole = bwc::decompress(&damaged, Limit::NONE).map_err(|error| error.to_string());
        let split = run_in_pieces(&mut Decompress::joined(&on_threads(1)), &damaged, 0);
        assert_eq!(split.map(|(output, _)| output).map_err(|error| error.to_string()), whole);
    }
}

#[test]
fn every_adapter_resumes_after_a_passing_error() {
    let (input, options) = (mixed(), princeton().block_size(400));
    let file = compress(&input, &options);
    for seed in 0..10 {
        assert_eq!(read_resuming(Decoder::new(Flaky::new(&file[..], seed))), input);
        assert_eq!(
            read_resuming(bwc::read::Encoder::new(Flaky::new(&input[..], seed), &options)),
            file
        );

        let mut encoder = Encoder::new(Flaky::new(Vec::new(), seed), &options);
        write_resuming(&mut encoder, &input);
        resumed(|| Ok(encoder.try_finish()?)).unwrap();
        assert_eq!(encoder.get_ref().inner, file);

        let mut decoder = bwc::write::Decoder::new(Flaky::new(Vec::new(), seed), &on_threads(2));
        write_resuming(&mut decoder, &file);
        resumed(|| Ok(decoder.try_finish()?)).unwrap();
        assert_eq!(decoder.get_ref().inner, input);
    }
}

#[test]
fn a_buffered_decoder_stops_at_the_end_of_its_file() {
    let followed = [compress(b"first", &Options::new()), b"\0rest".to_vec()].concat();
    let mut decoder = bwc::bufread::Decoder::new(&followed[..], &on_threads(2));
    assert_eq!(decoder.fill_buf().unwrap(), b"first");
    assert_eq!(decoder.finish().unwrap(), b"\0rest");
}

#[test]
fn whole_blocks_come_out_when_the_input_stalls() {
    let (input, mut output) = (mixed(), [0; 2000]);
    let options = princeton().block_size(400).threads(Threads::new(4));
    let file = compress(&input, &options);
    let two_blocks = block_records(&file)[1].end;

    let progress =
        Compress::new(&options).run(&input[..900], &mut output, Flush::InFlight).unwrap();
    assert_eq!(output[..progress.produced], file[..two_blocks]);
    let mut core = Decompress::new(&on_threads(4));
    let progress = core.run(&file[..two_blocks + 20], &mut output, Flush::InFlight).unwrap();
    assert_eq!(
        (&output[..progress.produced], progress.status),
        (&input[..800], Status::NeedsInput)
    );
}

#[test]
fn a_reset_core_forgets_a_half_done_file_and_its_error() {
    let options = princeton().block_size(400).threads(Threads::new(2));
    let file = compress(&mixed(), &options);
    let (mut encoder, mut decoder) = (Compress::new(&options), Decompress::new(&on_threads(2)));
    encoder.run(&testkit::text(1000, 7), &mut [0; 9], Flush::None).unwrap();
    assert!(decoder.run(&file[..30], &mut [], Flush::Finish).is_err());
    for _ in 0..2 {
        encoder.reset();
        assert_eq!(run_in_pieces(&mut encoder, &mixed(), 1).unwrap().0, file);
        decoder.reset();
        decoder.run(&file, &mut [0; 9], Flush::None).unwrap();
        decoder.reset();
        assert_eq!(run_in_pieces(&mut decoder, &file, 1).unwrap().0, mixed());
    }
}

/// What every reader makes of a file that they must all accept.
#[track_caller]
fn read_every_way(file: &[u8]) -> Vec<u8> {
    let content = bwc::decompress(file, Limit::NONE).unwrap();
    let (mut by_index, mut saved) = (Vec::new(), Vec::new());
    let mut seekable = SeekableDecoder::new(Cursor::new(file)).unwrap();
    seekable.copy_range(0..u64::MAX, &mut by_index).unwrap();
    assert!(bwc::recover(file, &mut saved, &on_threads(1)).unwrap().is_intact());
    assert!(by_index == content && saved == content);
    assert_eq!(seekable.summary(), common::summarize(file).unwrap());
    assert_eq!(seekable.summary().compressed, file.len() as u64);
    assert!(bwc::inspect::inspect(file).error.is_none());
    content
}

#[test]
fn zeros_may_follow_a_frame_and_nothing_else_may() {
    let file = compress(b"abc", &Options::new());
    for zeros in [1, 9000, 200_000] {
        let padded = [file.clone(), vec![0; zeros]].concat();
        assert_eq!(read_every_way(&padded), b"abc");
        assert_eq!(read_every_way(&padded.repeat(2)), b"abcabc");
        for refused in [[&padded[..], b"x"].concat(), [&[0], &padded[..]].concat()] {
            assert_eq!(common::summarize(&refused[..]).unwrap_err().kind(), ErrorKind::Corrupt);
            assert!(SeekableDecoder::new(Cursor::new(&refused)).is_err());
            assert!(!bwc::recover(&refused[..], io::sink(), &on_threads(1)).unwrap().is_intact());
        }
    }
}

#[test]
fn a_skippable_record_of_a_later_release_is_passed_over() {
    let note = record(0xc7, [3, 99, 4], b"", b"note");
    let records = [
        record(0xb0, [0, 3, 3], b"abc", b"abc"),
        note.repeat(2),
        record(0xb0, [3, 1, 1], b"d", b"d"),
    ];
    let end = record(0xbf, [4, 17 + 36 + 15, 4], b"abcd", &[17, 3, 36, 0]);
    let mut file = frame(&[records.concat(), end, vec![18]]);
    assert!(bwc::decompress(&file, Limit::NONE).is_err());
    file[4] = 0x81;
    assert_eq!(read_every_way(&file), b"abcd");
}

#[test]
fn timings_come_from_the_lent_clock_alone() {
    static TICKS: AtomicU64 = AtomicU64::new(0);
    let ticking = || Duration::from_secs(TICKS.fetch_add(1, Ordering::Relaxed));
    for (options, seconds) in [(Options::new(), 0), (Options::new().clock(ticking), 1)] {
        let mut core = Compress::new(&options);
        run_in_pieces(&mut core, &testkit::text(2000, 1), 1).unwrap();
        assert_eq!(core.timings().sort, Duration::from_secs(seconds));
    }
}

#[test]
fn the_adapters_can_still_move_between_threads() {
    fn is_send<T: Send + Unpin>() {}
    is_send::<(Encoder<Vec<u8>>, Decoder<&[u8]>, SeekableDecoder<Cursor<Vec<u8>>>)>();
    fn is_shared<T: Send + Sync>() {}
    is_shared::<(Options, DecodeOptions)>();
}
