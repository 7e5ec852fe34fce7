//! Every decoder in the workspace survives random and mutated input in little memory.

#[path = "../common/mod.rs"]
mod common;
mod heap;

use std::io::Cursor;

use bwc::{DecodeOptions, Decoder, Limit, Recipe, Result, SeekableDecoder};
use chain::{STAGES, Stage};
use common::payloads::{self, Payload};
use common::{compress, frame, levels, mixed, princeton, record};
use testkit::{Rng, damaged};

const LIMIT: Limit = Limit::bytes(1 << 16);

/// Room for a `.bz2` block, which may be this long before its length is known.
const MEMORY_CAP: usize = 8 << 20;

#[track_caller]
fn assert_survives(name: &str, input: &[u8], decode: impl FnOnce(&[u8]) -> Result<Vec<u8>>) {
    let (outcome, peak) = heap::peak_of(|| decode(input));
    assert!(peak <= MEMORY_CAP, "{name} took {peak} bytes for {}", hex::encode(input));
    testkit::assert_orderly(outcome, LIMIT);
}

/// What `write` wrote, if it succeeds.
fn written<T>(write: impl FnOnce(&mut Vec<u8>) -> Result<T>) -> Result<Vec<u8>> {
    let mut output = Vec::new();
    write(&mut output).map(|_| output)
}

#[test]
#[should_panic(expected = "greedy took")]
fn the_cap_catches_a_decoder_that_trusts_its_header() {
    assert_survives("greedy", &[9], |header| Ok(Vec::with_capacity(usize::from(header[0]) << 20)));
}

#[test]
fn every_stage() {
    let with_options = [
        "lzw:width=9",
        "lzw:width=16",
        "words:top=all",
        "acb:coder=arith,triplets=salomon",
        "acb:coder=bits,triplets=simple,block-size=300",
    ];
    for name in STAGES.iter().map(|stage| stage.name).chain(with_options) {
        let recipe: Recipe = name.parse().unwrap();
        for input in damaged(&recipe.encode(&mixed()).unwrap()).take(300) {
            assert_survives(name, &input, |input| recipe.decode(input, LIMIT));
        }
    }
}

#[test]
fn every_reader_of_bwc() {
    let limits = DecodeOptions::new().limit(LIMIT);
    for options in levels().step_by(4).chain([princeton()]) {
        for input in damaged(&compress(&mixed(), &options.block_size(400))).take(100) {
            assert_survives("decoding", &input, |file| bwc::decompress(file, LIMIT));
            assert_survives("listing", &input, |file| written(|_| common::summarize(file)));
            assert_survives("recovery", &input, |file| written(|o| bwc::recover(file, o, &limits)));
            assert_survives("seeking", &input, |file| {
                let mut decoder = SeekableDecoder::with_options(Cursor::new(file), &limits)?;
                written(|output| decoder.copy_range(0..u64::MAX, output))
            });
        }
    }
}

/// Checks stop damage before it reaches a coder, so here they are forged.
#[test]
fn every_coder_filter_and_recipe_of_bwc() {
    let mut rng = Rng(1);
    for Payload { name, kind, bytes, content } in
        payloads::sorted().into_iter().chain(payloads::trees()).chain(payloads::chained())
    {
        let file = |length: usize, payload: &[u8]| {
            frame(&[record(kind, [0, length as u64, payload.len() as u64], &content, payload)])
        };
        let first_block = |file: &[u8]| {
            let mut decoder = Decoder::with_options(file, &DecodeOptions::new().limit(LIMIT));
            Ok(std::io::BufRead::fill_buf(&mut decoder)?.to_vec())
        };
        assert!(first_block(&file(content.len(), &bytes)).unwrap() == content, "{name}");
        for (round, payload) in damaged(&bytes).take(60).enumerate() {
            let length = if round % 7 == 0 { rng.below(1 << 16) } else { content.len() };
            assert_survives(&name, &file(length, &payload), first_block);
        }
    }
}

#[test]
fn every_reader_of_bz2() {
    let limits = bz2::DecodeOptions::new().limit(LIMIT);
    let file = bz2::compress(&mixed(), &bz2::Options::new()).unwrap();
    for input in damaged(&file.repeat(2)).take(600) {
        assert_survives("decoding", &input, |file| bz2::decompress(file, LIMIT));
        assert_survives("recovery", &input, |file| written(|o| bz2::recover(file, o, &limits)));
    }
}
