//! Streams at the edges of the format, each with the verdict that bzip2 1.0.8 gives it.

mod common;

use std::fs;

use bz2::ErrorKind::{self, Corrupt, Truncated, Unsupported};
use common::by_hand::{Block, stream};
use common::{assert_decodes, assert_fails, bzip2_decodes, decode};
use proptest::collection::vec;
use proptest::prelude::*;

const TEXT: &[u8] = b"abracadabra";

fn plain() -> Block {
    Block::of(TEXT)
}

fn bent(change: impl FnOnce(&mut Block)) -> Vec<u8> {
    plain().with(change).stream()
}

/// `length` bytes that alternate, and their block.
fn alternating(length: usize) -> (Vec<u8>, Block) {
    let text = testkit::periodic(b"ab", length);
    let column = [vec![b'b'; length / 2], vec![b'a'; length / 2]].concat();
    let block = Block::column(&column, 0, &text);
    (text, block)
}

fn randomised() -> (Vec<u8>, Vec<u8>) {
    let text = testkit::periodic(b"bdfhj", 2000);
    let mut flipped = text.clone();
    [617, 1337, 1464, 1945].into_iter().for_each(|at| flipped[at] ^= 1);
    (Block::packed(&flipped, &text).with(|block| block.is_randomised = true).stream(), text)
}

/// Name, file, and what it holds.
fn must_decode() -> Vec<(&'static str, Vec<u8>, Vec<u8>)> {
    let same_text = [
        ("plain", plain().stream()),
        ("spare selectors", bent(|block| block.selectors.resize(32_767, 1))),
        ("20-bit codes", bent(|block| block.tables[0].fill(20))),
        ("codes of every size", bent(|block| block.tables[0] = vec![1, 20, 2, 10, 11, 19, 15])),
        ("too many codes in an idle table", bent(|block| block.tables[1].fill(1))),
        ("too many codes", bent(|block| block.too_many_codes())),
        ("code lengths that wander for megabytes", bent(|block| block.detours = 200_000)),
        ("empty streams", [stream(1, &[]), plain().stream(), stream(9, &[])].concat()),
        ("joined streams", [Block::of(b"abra").stream(), Block::of(b"cadabra").stream()].concat()),
        ("several blocks", stream(1, &[Block::of(b"a"), Block::of(b"bracad"), Block::of(b"abra")])),
    ];
    let runs =
        |packed: &[u8], original: Vec<u8>| (Block::packed(packed, &original).stream(), original);
    let (full, full_block) = alternating(100_000);
    let other_text = [
        ("an empty stream", (stream(9, &[]), Vec::new())),
        ("a randomised block", randomised()),
        ("a count of 255", runs(b"aaaa\xffb", [vec![b'a'; 259], vec![b'b']].concat())),
        ("a count like its byte", runs(b"\x02\x02\x02\x02\x02\x02\x02\x02", vec![2; 9])),
        ("a full block", (stream(1, &[full_block]), full)),
        ("a column of two cycles", (Block::column(b"bac", 0, b"aba").stream(), b"aba".to_vec())),
    ];
    let same_text = same_text.map(|(name, file)| (name, file, TEXT.to_vec()));
    same_text.into_iter().chain(other_text.map(|(name, (file, text))| (name, file, text))).collect()
}

impl Block {
    /// Lists three bytes that never occur, the last of which is left without a code.
    fn too_many_codes(&mut self) {
        self.used.extend(b"xyz");
        *self.symbols.last_mut().unwrap() += 3;
        self.tables = vec![vec![3, 3, 3, 3, 3, 3, 3, 4, 4, 3]; 2];
    }
}

/// File, kind of error, and words of its message.
fn must_reject() -> Vec<(Vec<u8>, ErrorKind, &'static str)> {
    let good = plain().stream();
    let flipped = |at: usize| [&good[..at], &[good[at] ^ 0x80], &good[at + 1..]].concat();
    let long_run = [vec![1; 70], vec![6]].concat();
    let many = Block::of(&testkit::text(200, 1));
    vec![
        (Vec::new(), Truncated, "signature"),
        (b"BZh9".to_vec(), Truncated, "block magic"),
        (b"plain text".to_vec(), Unsupported, "not a bzip2 file"),
        (stream(0, &[]), Unsupported, "not a bzip2 file"),
        ([&good[..], b"BZ"].concat(), Truncated, "signature"),
        ([&good[..], b"BZh9 and so on"].concat(), Corrupt, "neither a block nor the end"),
        (flipped(4), Corrupt, "neither a block nor the end"),
        (flipped(10), Corrupt, "block CRC mismatch"),
        (flipped(good.len() - 2), Corrupt, "stream CRC mismatch"),
        (bent(|block| block.row = 11), Corrupt, "row 11 is out of range"),
        (bent(|block| block.used.clear()), Corrupt, "no byte values"),
        (bent(|block| block.tables.truncate(1)), Corrupt, "table count 1"),
        (bent(|block| block.tables.resize(7, vec![9; 7])), Corrupt, "table count 7"),
        (bent(|block| block.selectors.clear()), Corrupt, "no selectors"),
        (bent(|block| block.selectors.push(2)), Corrupt, "names none of the 2 tables"),
        (many.with(|block| block.selectors.truncate(1)).stream(), Corrupt, "after its 1 selectors"),
        (bent(|block| block.tables[1][3] = 0), Corrupt, "code length 0"),
        (bent(|block| block.tables[1][3] = 21), Corrupt, "code length 21"),
        (bent(|block| block.symbols[2] = usize::MAX), Corrupt, "stands for no symbol"),
        (bent(|block| block.symbols = vec![6]), Corrupt, "a block of 0 bytes"),
        (
            bent(|block| (block.symbols, block.selectors) = (long_run, vec![0; 2])),
            Corrupt,
            "longer",
        ),
        (stream(1, &[alternating(100_002).1]), Corrupt, "longer than its level's 100000 bytes"),
        (Block::of(b"baaaa").stream(), Corrupt, "before the count of a run"),
    ]
}

#[test]
fn odd_but_sound_streams_decode() {
    for (name, file, original) in must_decode() {
        println!("{name}");
        assert_decodes(&file, &original);
    }
}

#[test]
fn faults_are_named() {
    for (file, kind, cause) in must_reject() {
        println!("{cause}");
        assert_fails(&file, kind, cause);
    }
}

#[test]
fn bzip2_gives_the_same_verdicts() {
    for (name, file, original) in must_decode() {
        let Some(output) = bzip2_decodes(file) else { return };
        assert!(output.status.success() && output.stdout == original, "{name}");
    }
    for (file, _, cause) in must_reject() {
        assert_eq!(bzip2_decodes(file).unwrap().status.code(), Some(2), "{cause}");
    }
}

#[test]
fn trailing_garbage_is_ignored_and_reported() {
    let good = plain().stream();
    for garbage in [&b"\0"[..], b"BZx", b"BZh0", &[b"gap", &good[..]].concat()] {
        let outcome = decode(&[&good, garbage].concat());
        assert_eq!((&outcome.bytes[..], outcome.ending), (TEXT, Ok(Some(good.len() as u64))));
    }
}

#[test]
fn by_default_only_zeros_may_follow_a_stream() {
    let good = plain().stream();
    let decode = |tail: &[u8]| bz2::decompress(&[&good, tail].concat(), bz2::Limit::NONE);
    assert_eq!(decode(&[0; 100_000]).unwrap(), TEXT);
    for lost in 1..good.len() - 4 {
        let error = decode(&[&vec![0; lost], &good[lost..]].concat()).unwrap_err();
        assert_eq!(error.kind(), bz2::ErrorKind::Corrupt);
    }
}

#[test]
fn files_written_by_bzip2_decode() {
    for name in ["prose.txt", "disc.pbm", "disc.png", "zeros.bin"] {
        let file = fs::read(testkit::testdata(&format!("bz2/{name}.bz2"))).unwrap();
        assert_decodes(&file, &fs::read(testkit::testdata("reference").join(name)).unwrap());
    }
}

#[test]
fn the_block_magic_inside_a_block_fools_nobody() {
    let file = fs::read(testkit::testdata("bz2/false-magic.bz2")).unwrap();
    let original = bz2::decompress(&file, bz2::Limit::NONE).unwrap();
    assert_eq!(original.len(), 1000);
    assert_decodes(&file, &original);
    let (decoy, honest) = (Block::of(&original), plain());
    let blocks = [decoy.clone(), honest.clone(), decoy.clone(), decoy, honest];
    let expected = [&original[..], TEXT, &original, &original, TEXT].concat();
    assert_decodes(&stream(9, &blocks), &expected);
    assert_decodes(&file.repeat(30), &original.repeat(30));

    // The decoy is the map of used bytes, so every block over this alphabet has it.
    let mut rng = testkit::Rng(1);
    let mut long: Vec<_> = (0..450_000).map(|_| original[rng.below(original.len())]).collect();
    long.dedup();
    assert_decodes(&common::compress(&long), &long);
}

proptest! {
    #![proptest_config(testkit::cases(100))]

    #[test]
    fn any_tables_and_selectors_decode(
        text in vec(prop_oneof![0..4u8, any::<u8>()], 1..1500),
        tables in 2..=6usize,
        seed: u64,
    ) {
        let mut text = text;
        text.dedup();
        let mut rng = testkit::Rng(seed);
        let mut block = Block::of(&text);
        block.selectors.fill_with(|| rng.below(tables));
        let mut length = |symbol| if symbol < 3 { 2 + rng.below(3) } else { 10 + rng.below(11) } as u8;
        block.tables = (0..tables).map(|_| (0..block.used.len() + 2).map(&mut length).collect()).collect();
        assert_decodes(&block.stream(), &text);
    }
}
