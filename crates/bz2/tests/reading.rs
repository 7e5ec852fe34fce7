//! How the decoder behaves towards its caller and its reader.

mod common;

use std::cell::Cell;
use std::io::{self, BufRead, Read};

use bz2::trace::{self, Label};
use bz2::{Bound, Decoder, ErrorKind, Limit};
use common::by_hand::Block;
use common::{assert_fails, compress, decode_with, fields, on_threads};

/// Counts what is taken from it.
struct Meter<'a, R>(R, &'a Cell<usize>);

impl<R: Read> Read for Meter<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1.set(self.1.get() + count))
    }
}

struct Broken;

impl Read for Broken {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        Err(io::Error::other("the disk is on fire"))
    }
}

#[test]
fn a_single_stream_from_a_pipe_is_read_ahead_only_on_several_threads() {
    let file = compress(&testkit::random(1_500_000, 1));
    let taken_for_one_block = |threads| {
        let taken = Cell::new(0);
        Decoder::with_options(Meter(&file[..], &taken), &on_threads(threads)).fill_buf().unwrap();
        taken.get()
    };
    assert!(taken_for_one_block(1) < 200_000);
    assert!((600_000..900_000).contains(&taken_for_one_block(3)));
}

#[test]
fn endless_garbage_is_not_read_to_its_end() {
    let file = compress(b"text");
    let outcome = decode_with(file.chain(io::repeat(0)), &on_threads(4));
    assert_eq!((&outcome.bytes[..], outcome.ending), (&b"text"[..], Ok(Some(file.len() as u64))));
}

#[test]
fn a_few_bytes_that_stand_for_46_mb_come_in_pieces() {
    let original = vec![0xff; 180_000 * 259];
    let file = Block::column(&[0xff; 900_000], 899_999, &original).stream();
    assert!(file.len() < 64);
    for threads in [1, 2] {
        let mut decoder = Decoder::with_options(&file[..], &on_threads(threads));
        let mut total = 0;
        while let piece @ [_, ..] = decoder.fill_buf().unwrap() {
            let length = piece.len();
            assert!(length <= 2 << 20 && *piece == original[..length]);
            decoder.consume(length);
            total += length;
        }
        assert_eq!(total, original.len());
    }
}

#[test]
fn no_byte_of_a_block_comes_before_its_crc_passes() {
    let (first, long) = (testkit::text(1000, 2), vec![7; 5_000_000]);
    let mut second = compress(&long);
    second[10] ^= 1;
    let file = [compress(&first), second].concat();
    assert!(assert_fails(&file, ErrorKind::Corrupt, "block CRC") == first);
}

#[test]
fn the_limit_is_exact() {
    let file = compress(&testkit::text(250_000, 3));
    assert_eq!(bz2::decompress(&file, Limit::bytes(250_000)).unwrap().len(), 250_000);
    let outcome = decode_with(&file[..], &on_threads(2).limit(Limit::bytes(249_999)));
    assert_eq!(outcome.ending.unwrap_err().0, ErrorKind::LimitExceeded(Bound::Output));
    assert!((190_000..210_000).contains(&outcome.bytes.len()));
}

#[test]
fn a_half_fed_decoder_can_be_dropped_and_finish_reports_the_cut() {
    let file = compress(&testkit::text(450_000, 4));
    for threads in [1, 3] {
        let start = |length: usize| {
            let mut decoder = Decoder::with_options(&file[..length], &on_threads(threads));
            decoder.read_exact(&mut [0; 10]).unwrap();
            decoder
        };
        drop(start(file.len() / 2));
        assert_eq!(start(file.len() / 2).finish().unwrap_err().kind(), ErrorKind::Truncated);
        assert_eq!(start(file.len()).finish().unwrap(), b"");
    }
}

#[test]
fn an_error_is_never_followed_by_a_clean_end() {
    let mut file = compress(b"text");
    file[10] ^= 1;
    let mut decoder = Decoder::new(&file[..]);
    let first = decoder.read(&mut [0]).unwrap_err();
    assert_eq!(decoder.read(&mut [0]).unwrap_err().to_string(), first.to_string());
    assert_eq!(decoder.finish().unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn a_failing_reader_loses_no_block_that_it_delivered() {
    let text = testkit::text(250_000, 5);
    let file = compress(&text);
    for threads in [1, 4] {
        let outcome = decode_with(file[..file.len() - 5].chain(Broken), &on_threads(threads));
        assert_eq!(outcome.ending, Err((ErrorKind::Io, "the disk is on fire".into())));
        assert!(outcome.bytes == text);
    }
}

#[test]
fn the_signature_is_recognised() {
    assert!(bz2::is_bzip2(b"BZh1") && bz2::is_bzip2(&compress(b"text")));
    assert!(!bz2::is_bzip2(b"BZh") && !bz2::is_bzip2(b"BZh0") && !bz2::is_bzip2(b"BZ3v1"));
}

#[test]
fn fields_tile_the_file() {
    let file =
        [compress(&testkit::text(150_000, 6)), compress(b"banana"), b"junk".to_vec()].concat();
    let mut end = 0;
    let length = trace::fields(&file, |field| {
        assert_eq!(field.bit_offset, end, "{}", field.label);
        end += field.bit_length;
    });
    assert_eq!((length.unwrap(), end), (150_006, file.len() as u64 * 8));
    assert_eq!(fields(&file, Label::Row)[2].value, 3);
    assert_eq!(fields(&file, Label::TrailingGarbage)[0].value, 4);

    let stop = trace::fields(&file[..15], |_| {}).unwrap_err();
    assert_eq!(stop.bit_offset, 32 + 48 + 32 + 1);
    assert!(stop.error.to_string().contains("the row of the original is cut short"));
}
