//! The format, the choice of words, and the optimality of the code.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::fs;
use std::io::{self, BufReader, Read};

use codec::{BitWriter, ErrorKind};
use huffman_words::trace::{self, Kind};
use huffman_words::{Limit, Stage, Top, WordHuffman, decode, encode};
use proptest::prelude::*;
use testkit::{assert_round_trip, assert_survives_damage, testdata};

const TOPS: [Top; 5] = [Top::Auto, Top::All, Top::Count(0), Top::Count(1), Top::Count(10)];

/// A stream of version 1, from fields: binary digits, or a character in quotes.
fn stream(fields: &str) -> Vec<u8> {
    let mut bits = BitWriter::appending_to(vec![1]);
    for field in fields.split_whitespace() {
        match field.as_bytes() {
            [b'\'', byte, b'\''] => bits.write((*byte).into(), 8),
            _ => bits.write(u64::from_str_radix(field, 2).unwrap(), field.len() as u32),
        }
    }
    bits.finish()
}

/// The symbols that the top words cut `text` into, each with whether it is a word.
fn naive_symbols(text: &[u8], top: usize) -> Vec<(bool, Vec<u8>)> {
    let in_word = |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii();
    let pieces: Vec<_> = text.chunk_by(|left, right| in_word(left) && in_word(right)).collect();
    let mut counts = BTreeMap::new();
    for word in pieces.iter().filter(|piece| in_word(&piece[0])) {
        *counts.entry(word).or_insert(0) += 1;
    }
    let mut words: Vec<_> = counts.keys().copied().collect();
    words.sort_by_key(|word| Reverse(counts[word]));
    words.truncate(top);
    let listed = |index: usize| pieces.get(index).is_some_and(|piece| words.contains(&piece));
    let mut symbols = Vec::new();
    for (index, &piece) in pieces.iter().enumerate() {
        if listed(index) {
            symbols.push((true, piece.to_vec()));
        } else if !(piece == b" " && listed(index.wrapping_sub(1)) && listed(index + 1)) {
            symbols.extend(piece.iter().map(|&byte| (false, vec![byte])));
        }
    }
    symbols
}

/// The bits that Huffman's code spends on `symbols`.
fn least_bits(symbols: &[impl Ord + Clone]) -> usize {
    let mut sorted = symbols.to_vec();
    sorted.sort();
    let mut queue: BinaryHeap<_> =
        sorted.chunk_by(|a, b| a == b).map(|run| Reverse(run.len())).collect();
    std::iter::from_fn(|| {
        let joined = queue.pop()?.0 + queue.pop()?.0;
        queue.push(Reverse(joined));
        Some(joined)
    })
    .sum()
}

#[test]
fn worked_examples() {
    assert_eq!(assert_round_trip(&WordHuffman::default(), b""), [0x01, 0xc0]);
    assert_eq!(assert_round_trip(&WordHuffman::default(), b"aaaa"), stream("00101 1 010 'a'"));
    let expected = stream(
        "0001011  00110
         1  1  00101 'o' 00000000 00000010 't'  01 11 00 10 00
         1 1  1 010  010 '!' 010  0 0 11 10",
    );
    assert_eq!(assert_round_trip(&WordHuffman::new(Top::All), b"to to too!"), expected);
}

#[test]
fn frozen_samples() {
    let samples = [
        ("frozen/prose.txt", "frozen/prose.txt.words"),
        ("frozen/runs.bin", "frozen/runs.bin.words"),
        ("frozen/prose.txt", "huffman-words/prose-top-all"),
        ("frozen/prose.txt", "huffman-words/prose-top-10"),
    ];
    for (plain, frozen) in samples {
        let [plain, frozen] = [plain, frozen].map(|name| fs::read(testdata(name)).unwrap());
        assert_eq!(decode(&frozen, Limit::NONE).unwrap(), plain);
    }
}

#[test]
fn any_encoding_of_text_and_any_bytes_come_back() {
    let text = "naïve café, naïve Ελλάδα 日本語 日本語 🦀\r\n".repeat(40);
    let long_words = ["x".repeat(100_000), "x".repeat(99_999) + "y"].join(" ").repeat(2);
    let inputs = [
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.into_bytes(),
        long_words.into_bytes(),
        testkit::random(70_000, 1),
        testkit::text(200_000, 2),
        testkit::periodic(b"a ", 140_001),
        b" a  a ab a ".to_vec(),
    ];
    for (input, top) in inputs.iter().flat_map(|input| TOPS.map(|top| (input, top))) {
        assert_round_trip(&WordHuffman::new(top), input);
    }
}

#[test]
fn an_empty_code_does_not_read_for_each_symbol() {
    struct Counted<'a>(&'a [u8], usize);
    impl Read for Counted<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.1 += 1;
            self.0.read(buffer)
        }
    }
    let encoded = encode(&[0; 10_000]).unwrap();
    let mut input = BufReader::new(Counted(&encoded, 0));
    WordHuffman::default().decode_stream(&mut input, &mut io::sink(), Limit::NONE).unwrap();
    assert!(input.get_ref().1 < 20, "{} reads", input.get_ref().1);
}

#[test]
fn auto_never_loses_much_to_plain_huffman() {
    for entry in fs::read_dir(testdata("reference")).unwrap() {
        let path = entry.unwrap().path();
        if let Ok(huffman) = fs::read(path.with_added_extension("huff")) {
            let words = encode(&fs::read(&path).unwrap()).unwrap();
            assert!(words.len() <= huffman.len() + 16, "{}", path.display());
        }
    }
}

#[test]
fn every_cut_is_an_error() {
    for top in TOPS {
        let encoded = WordHuffman::new(top).encode(&testkit::text(700, 3)).unwrap();
        for cut in (0..encoded.len()).map(|length| &encoded[..length]) {
            assert_eq!(decode(cut, Limit::NONE).unwrap_err().kind(), ErrorKind::Truncated);
        }
        assert_survives_damage(&WordHuffman::default(), &encoded);
    }
}

#[test]
fn faults_are_named() {
    let list_code = "1 011 00000000 'a'";
    let faults = [
        ("1 1 00000000".to_owned(), "trailing bytes"),
        ("0 ".repeat(40), "the text's length is out of range"),
        ("010 00100".to_owned(), "the word list's length is out of range"),
        ("010 1 011".to_owned(), "a level's number of bytes is out of range"),
        ("011 1 1 011 'a' 'a'".to_owned(), "byte 0x61 has two codes"),
        ("1 ".repeat(60).replacen('1', "010", 1), "deeper than 48 bits"),
        ("010 011 010 'a'".to_owned(), "code has one symbol"),
        (format!("010 011 {list_code} 1 1"), "starts inside a word"),
        (format!("010 011 {list_code} 0 0"), "an empty word"),
        (format!("011 00101 {list_code} 0 1 1 1"), "longer than the text"),
        ("010 011 1 011 00000011 'a' 0 1".to_owned(), "shares 3 bytes with one of 0"),
        (format!("010 011 {list_code} 0 1 010 'b' 1"), "leaves out 1 of the listed words"),
        (format!("011 011 {list_code} 0 1 1 010"), "runs past the text's length"),
    ];
    for (fields, cause) in faults {
        let error = decode(&stream(&fields), Limit::NONE).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Corrupt && error.to_string().contains(cause),
            "{cause}: {error}"
        );
    }
    let newer = decode(&[2, 0xc0], Limit::NONE).unwrap_err();
    assert_eq!((newer.kind(), newer.value()), (ErrorKind::Unsupported, Some(2)));
}

#[test]
fn the_option_is_spelt_one_way() {
    TOPS.iter().for_each(|top| assert_eq!(&top.to_string().parse::<Top>().unwrap(), top));
    assert_eq!("most".parse::<Top>().unwrap_err().kind(), ErrorKind::InvalidOption);
}

#[cfg(feature = "bin")]
#[test]
fn the_command_decodes_without_the_option() {
    let command = || assert_cmd::cargo::cargo_bin_cmd!("WordHuffman");
    let encoded = WordHuffman::new(Top::Count(1)).encode(b"to to too!").unwrap();
    command().args(["-", "--top", "1"]).write_stdin("to to too!").assert().stdout(encoded.clone());
    command().arg("+").write_stdin(encoded).assert().success().stdout("to to too!");
    command()
        .arg("+")
        .write_stdin("text")
        .assert()
        .code(2)
        .stderr(predicates::str::contains("version"));
}

proptest! {
    #![proptest_config(testkit::cases(64))]

    #[test]
    fn the_top_words_get_an_optimal_code(input in testkit::bytes(3000), top in 0..60usize) {
        let (stage, mut symbols, mut bits) = (WordHuffman::new(Top::Count(top)), Vec::new(), 0);
        trace::decode(&assert_round_trip(&stage, &input), Limit::NONE,  |step| {
            symbols.push((step.kind != Kind::Byte, step.bytes.to_vec()));
            bits += step.code_length as usize;
        })?;
        prop_assert_eq!(&symbols, &naive_symbols(&input, top));
        prop_assert_eq!(bits, least_bits(&symbols));
    }

    #[test]
    fn auto_is_as_small_as_the_best_trial(input in testkit::bytes(1500)) {
        let size = |top| WordHuffman::new(top).encode(&input).unwrap().len();
        let words = naive_symbols(&input, usize::MAX).iter().filter(|symbol| symbol.0).count();
        prop_assert_eq!(Some(size(Top::Auto)), (0..=words).map(Top::Count).map(size).min());
    }
}
