//! The shared plumbing, against naive models.

use std::io::{self, BufReader};

use codec::{BitReader, BitWriter, Bound, Error, ErrorKind, Limit, Sink, parse_size, read_all};
use proptest::prelude::*;

proptest! {
    #![proptest_config(testkit::cases(200))]

    #[test]
    fn bits_match_a_bit_at_a_time_model(
        fields in prop::collection::vec((any::<u64>(), 0..=56u32), 0..60),
        buffer in 1..20usize,
    ) {
        let fields: Vec<_> = fields.iter().map(|&(v, count)| (v & ((1 << count) - 1), count)).collect();
        let (mut writer, mut bits) = (BitWriter::new(), Vec::new());
        for &(value, count) in &fields {
            writer.write(value, count);
            bits.extend((0..count).rev().map(|bit| (value >> bit & 1) as u8));
        }
        prop_assert_eq!(writer.bit_len(), bits.len() as u64);
        let pack = |bits: &[u8]| bits.iter().zip((0..8).rev()).map(|(bit, at)| bit << at).sum();
        let bytes = writer.finish();
        prop_assert_eq!(&bytes, &bits.chunks(8).map(pack).collect::<Vec<u8>>());

        let mut reader = BitReader::new(BufReader::with_capacity(buffer, &bytes[..]));
        for &(value, count) in &fields {
            prop_assert_eq!(reader.read(count, "a field").unwrap(), value);
        }
        prop_assert_eq!(reader.bit_position(), bits.len() as u64);
        prop_assert_eq!(reader.read(8, "a field").unwrap_err().kind(), ErrorKind::Truncated);
        prop_assert!(reader.expect_end().is_ok());
    }
}

#[test]
fn a_spare_byte_is_trailing_data() {
    let mut reader = BitReader::new(&[0xa0, 0][..]);
    reader.read(3, "a field").unwrap();
    assert_eq!(reader.expect_end().unwrap_err().offset(), Some(1));
}

#[test]
fn a_sink_keeps_order_and_stops_at_its_limit() {
    let fill = |output: &mut Vec<u8>, limit| {
        let mut sink = Sink::new(output, Limit::bytes(limit));
        sink.push(1)?;
        sink.repeat(2, 100_000)?;
        sink.extend(&[3; 70_000])?;
        sink.push(4)?;
        sink.finish()
    };
    let mut output = Vec::new();
    fill(&mut output, 170_002).unwrap();
    assert_eq!(output, [vec![1], vec![2; 100_000], vec![3; 70_000], vec![4]].concat());
    for limit in [0, 100_000, 170_001] {
        let mut output = Vec::new();
        let error = fill(&mut output, limit).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded(Bound::Output));
        assert!(output.len() as u64 <= limit);
    }
}

#[test]
fn read_all_stops_one_byte_past_the_format_limit() {
    for length in [0, 1, 65_535, 65_536, 65_537, 300_000] {
        let input = testkit::random(length, 1);
        assert_eq!(read_all(&mut &input[..], length).unwrap(), input);
        assert_eq!(read_all(&mut &input[..], usize::MAX).unwrap(), input);
        let error = read_all(&mut BufReader::new(io::repeat(7)), length).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::LimitExceeded(Bound::Format));
    }
}

#[test]
fn an_error_survives_the_io_traits() {
    let error = Error::truncated("the trie").at(3).in_stage("huff").in_stage("outer");
    let error = Error::from(io::Error::from(error));
    assert_eq!(error.kind(), ErrorKind::Truncated);
    assert_eq!(error.to_string(), "truncated input: the trie is cut short (huff, byte 3)");
}

#[test]
fn sizes() {
    for (text, size) in [("0", 0), ("12B", 12), ("900k", 921_600), (" 1.5 GiB", 3 << 29)] {
        assert_eq!(parse_size(text).unwrap(), size, "{text}");
    }
    for text in ["", "M", "-1", "+1", "5X", "1.5", "1,5M", "1.2.3M", "99999999999T", "５M"] {
        assert_eq!(parse_size(text).unwrap_err().kind(), ErrorKind::InvalidOption, "{text}");
    }
}
