//! From level 7 up, deflate streams are replaced by their content.

use std::fs;
use std::io::Read;

use bwc::{Bound, DecodeOptions, ErrorKind, Filters, Level, Limit, Options, Threads};
use flate2::Compression;
use flate2::read::{GzEncoder, MultiGzDecoder};

fn at(level: u8) -> Options {
    Options::new().level(Level::new(level).unwrap())
}

fn sample(name: &str) -> Vec<u8> {
    fs::read(testkit::testdata("deflate").join(name)).unwrap()
}

fn gzip(content: &[u8]) -> Vec<u8> {
    let mut file = Vec::new();
    GzEncoder::new(content, Compression::default()).read_to_end(&mut file).unwrap();
    file
}

fn compress(input: &[u8], options: &Options) -> Vec<u8> {
    let file = bwc::compress(input, options).unwrap();
    assert!(bwc::decompress(&file, Limit::NONE).unwrap() == input);
    file
}

/// How many nodes of `file` have a description that contains `words`.
fn count(file: &[u8], words: &str) -> usize {
    let fields = bwc::inspect::inspect(file).parts.into_iter().flat_map(|part| part.fields);
    fields.filter(|field| field.value.contains(words)).count()
}

/// The predictor is part of the format, and the checksums of these files fail if its choices
/// change.
#[test]
fn frozen_streams_decode() {
    let (text, file) = (testkit::text(70_000, 1), sample("frozen/encoders.bwc"));
    let (streams, mut content) = (bwc::decompress(&file, Limit::NONE).unwrap(), Vec::new());
    MultiGzDecoder::new(&streams[..]).read_to_end(&mut content).unwrap();
    assert!(content == text.repeat(35));
    assert!(count(&file, "deflate") > 0 && file.len() < streams.len() / 10);
}

#[test]
fn frozen_files_decode() {
    for (name, depth) in [
        ("headers.zip", 1),
        ("descriptors.zip", 1),
        ("image.png", 1),
        ("font.pdf", 1),
        ("nested.zip.gz", 3),
    ] {
        let (original, file) =
            (sample(&format!("files/{name}")), sample(&format!("frozen/{name}.bwc")));
        assert!(bwc::decompress(&file, Limit::NONE).unwrap() == original, "{name}");
        assert_eq!(count(&file, "deflate"), depth, "{name}");
        assert_eq!(count(&compress(&original, &at(7)), "deflate"), depth, "{name}");
    }
}

#[test]
fn a_gzip_file_costs_about_as_much_as_its_content() {
    let streams = bwc::decompress(&sample("frozen/encoders.bwc"), Limit::NONE).unwrap();
    let (mut rest, content) = (&streams[..], compress(&testkit::text(70_000, 1), &at(7)).len());
    // The first members are GNU gzip's at three levels, and zlib's at nine.
    for member in 0..12 {
        let start = rest;
        flate2::bufread::GzDecoder::new(&mut rest).read_to_end(&mut Vec::new()).unwrap();
        let size = compress(&start[..start.len() - rest.len()], &at(7)).len();
        assert!(size < content + 100, "member {member}: {size} against {content}");
    }
}

#[test]
fn streams_are_left_alone_below_level_7_and_where_transforms_are_off() {
    let input = gzip(&testkit::text(20_000, 1));
    for options in [at(6), at(7).filters(Filters::Off), at(7).searchable(true)] {
        assert_eq!(count(&compress(&input, &options), "deflate"), 0);
    }
}

#[test]
fn inflated_content_counts_against_the_memory_on_both_sides() {
    const BLOCK: u64 = 300_000;
    let input = gzip(&testkit::text(1_200_000, 2));
    assert!(input.len() as u64 > BLOCK);
    let decode = |file: &[u8], memory| {
        let mut output = Vec::new();
        let mut decoder = bwc::Decoder::with_options(file, &DecodeOptions::new().memory(memory));
        decoder.read_to_end(&mut output).map(|_| output).map_err(bwc::Error::from)
    };
    let options = at(7).memory(7 * BLOCK);
    let file = compress(&input, &options);
    assert!(count(&file, "deflate") >= 4 && file.len() < input.len() * 9 / 10);
    assert!(file == compress(&input, &options.threads(Threads::new(3))));
    assert!(decode(&file, 7 * BLOCK).unwrap() == input);
    assert_eq!(
        decode(&file, 3 * BLOCK).unwrap_err().kind(),
        ErrorKind::LimitExceeded(Bound::Memory)
    );

    let linked = compress(&input, &at(7).block_size(BLOCK as usize).long(BLOCK as usize));
    assert!(count(&linked, "deflate") >= 4 && linked.len() < input.len() * 9 / 10);
}

#[test]
fn copies_of_a_stream_are_not_cut_apart() {
    let copy = gzip(&testkit::text(200_000, 2));
    let file = compress(&copy.repeat(4), &at(7).block_size(300_000));
    assert!(file.len() < copy.len() + 1000, "{} against {}", file.len(), copy.len());
}

#[test]
fn content_is_cut_where_it_changes() {
    // With the gzip header, the text ends where a cut can fall.
    let samples = testkit::content::stereo_sound(80_000);
    let file = compress(&gzip(&[testkit::text((288 << 10) - 10, 3), samples].concat()), &at(7));
    assert_eq!(count(&file, "2 parts"), 1);
    assert_eq!(count(&sample("frozen/parts.bwc"), "2 parts"), 1);
    bwc::decompress(&sample("frozen/parts.bwc"), Limit::NONE).unwrap();
}
