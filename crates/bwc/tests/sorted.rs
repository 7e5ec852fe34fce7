//! Sorted blocks: which coder and filters content gets, and a frozen sample of each.

use bwc::inspect::{Part, Role};
use bwc::{Filters, Level, Limit, Options};
use testkit::Rng;

struct Sample {
    name: &'static str,
    level: u8,
    filters: Filters,
    input: Vec<u8>,
    /// The start of the block's coder and of each of its filters, as `inspect` words them.
    method: &'static [&'static str],
}

/// Text, noise and long runs: every class of rank and of length.
fn mixture() -> Vec<u8> {
    let runs = (1..90).flat_map(|step: usize| vec![step as u8; step * step / 4]);
    let mut bytes = [testkit::text(6000, 1), testkit::random(1200, 2), runs.collect()].concat();
    bytes.resize(5 << 20, b'~');
    bytes
}

/// Instructions that begin with `opcodes` and refer to one of eight targets.
fn code(opcodes: &[&[u8]]) -> Vec<u8> {
    let (mut code, mut rng) = (Vec::new(), Rng(3));
    for opcode in opcodes.iter().cycle().take(600) {
        code.resize(code.len() + rng.below(5), 0x90);
        code.extend(*opcode);
        code.extend((0x1000 * rng.below(8) as i32 - code.len() as i32 - 4).to_le_bytes());
    }
    code
}

fn records() -> Vec<u8> {
    let mut rng = Rng(4);
    let record =
        |row: usize| [(row / 50) as u8, 0xf0, rng.below(2) as u8, (row / 7 % 3) as u8, 0x80];
    (0..1500).flat_map(record).collect()
}

/// A walk whose steps are at most `reach` either way.
fn walk(length: usize, reach: usize, seed: u64) -> Vec<i32> {
    let (mut rng, mut level) = (Rng(seed), 0);
    let step = |_| {
        level += rng.below(2 * reach + 1) as i32 - reach as i32;
        level
    };
    (0..length).map(step).collect()
}

fn sound() -> Vec<u8> {
    let mut level = 0;
    let sample = |speed| {
        level += speed;
        (level as i16).to_le_bytes()
    };
    [7].into_iter().chain(walk(3000, 2, 5).into_iter().flat_map(sample)).collect()
}

fn picture() -> Vec<u8> {
    let (columns, mut rng) = (walk(64, 9, 6), Rng(7));
    let levels =
        walk(70, 6, 8).into_iter().flat_map(|row| columns.iter().map(move |column| row + column));
    levels.flat_map(|level| ((3000 + level) as u16 + rng.below(4) as u16).to_be_bytes()).collect()
}

fn samples() -> Vec<Sample> {
    let sample =
        |name, level, filters, input, method| Sample { name, level, filters, input, method };
    let filtered = |name, input, method| sample(name, 3, Filters::Auto, input, method);
    let slow_signal = walk(6000, 2, 9).into_iter().map(|level| level as u8).collect();
    let coin_tosses = testkit::random(280_000, 21).iter().map(|byte| byte % 2).collect();
    let twice = [testkit::text(700, 10).repeat(3), vec![0; 9000], testkit::text(2000, 10)].concat();
    vec![
        sample("fast", 1, Filters::Off, mixture(), &["fast"]),
        // In two segments, each about the shortest that the format allows.
        sample("fast-segments", 1, Filters::Off, coin_tosses, &["fast"]),
        sample("adaptive", 5, Filters::Off, mixture(), &["adaptive"]),
        sample("mixing", 9, Filters::Off, mixture(), &["mixing"]),
        filtered("x86", code(&[b"\xe8"]), &["adaptive", "x86 calls"]),
        filtered("x86-64", code(&[b"\xe8", b"\x48\x8d\x05", b"\xff\x15"]), &["adaptive", "x86-64"]),
        filtered("columns", records(), &["adaptive", "columns of 5-byte", "long matches"]),
        filtered("samples-previous", slow_signal, &["adaptive", "8-bit samples, less the one"]),
        filtered(
            "samples-slope",
            sound(),
            &["adaptive", "16-bit little-endian samples, less the slope"],
        ),
        filtered(
            "samples-plane",
            picture(),
            &["adaptive", "16-bit big-endian samples, less a plane"],
        ),
        filtered("long-matches", twice, &["adaptive", "long matches"]),
        filtered("unsorted", testkit::random(17_000, 11).repeat(2), &["none", "long matches"]),
    ]
}

fn compress(input: &[u8], level: u8, filters: Filters) -> Vec<u8> {
    let options = Options::new().level(Level::new(level).unwrap()).filters(filters);
    let file = bwc::compress(input, &options).unwrap();
    assert!(bwc::decompress(&file, Limit::NONE).unwrap() == input);
    file
}

/// The coder and filters of the first block; none if it is stored.
fn method(file: &[u8]) -> Vec<String> {
    let fields = bwc::inspect::inspect(file).parts.swap_remove(1).fields.into_iter();
    fields
        .filter(|field| ["coder", "filter"].contains(&field.label))
        .map(|field| field.value)
        .collect()
}

#[track_caller]
fn assert_method(file: &[u8], sample: &Sample) {
    let found = method(file);
    let agrees = found.iter().zip(sample.method).all(|(found, start)| found.starts_with(start));
    assert!(agrees && found.len() == sample.method.len(), "{}: {found:?}", sample.name);
}

#[test]
fn frozen_samples_decode() {
    for sample in samples() {
        let path = testkit::testdata(&format!("bwc/sorted/{}.bwc", sample.name));
        let file = std::fs::read(path).unwrap();
        assert_method(&file, &sample);
        assert!(bwc::decompress(&file, Limit::NONE).unwrap() == sample.input, "{}", sample.name);
    }
}

#[test]
fn content_chooses_the_filters_and_they_pay() {
    for sample in samples().iter().filter(|sample| sample.filters == Filters::Auto) {
        let file = compress(&sample.input, sample.level, Filters::Auto);
        assert_method(&file, sample);
        let unfiltered = compress(&sample.input, sample.level, Filters::Off);
        assert!(file.len() < unfiltered.len(), "{}", sample.name);
    }
}

#[test]
fn only_true_noise_is_stored_unseen() {
    assert!(method(&compress(&testkit::random(300_000, 12), 5, Filters::Auto)).is_empty());

    // Identifiers look random close up, but recur.
    let (pool, mut rng) = (testkit::random(16 * 12_000, 13), Rng(14));
    let identifiers: Vec<_> =
        (0..40_000).flat_map(|_| pool.as_chunks::<16>().0[rng.below(12_000)]).collect();
    assert!(compress(&identifiers, 5, Filters::Auto).len() < identifiers.len() * 3 / 4);

    let noise_then_text = [testkit::random(200_000, 15), testkit::text(30_000, 16)].concat();
    assert!(compress(&noise_then_text, 5, Filters::Auto).len() < 220_000);
}

#[test]
fn padding_between_short_files_is_left_to_the_coder() {
    let mut rng = Rng(17);
    let padded = |seed| {
        let mut file = testkit::text(20 + rng.below(150), seed);
        file.resize(512, 0);
        file
    };
    let archive: Vec<_> = (0..600).flat_map(padded).collect();
    assert_eq!(method(&compress(&archive, 3, Filters::Auto)), ["adaptive"]);
}

#[test]
fn a_filter_that_wins_on_a_sample_alone_is_dropped() {
    // Neighbouring records are alike, but only the whole table shows that each one recurs.
    let (fields, mut rng) = ([0, 1, 2, 3, 4, 5, 6, 7].map(|seed| walk(30_000, 2, seed)), Rng(19));
    let mut row = 0;
    let record = |_| {
        row = (row + 1 + rng.below(8)) % 30_000;
        fields.each_ref().map(|field| field[row] as u8)
    };
    let table: Vec<_> = (0..250_000).flat_map(record).collect();
    let sizes = [Filters::Auto, Filters::Off].map(|filters| compress(&table, 3, filters).len());
    assert!(sizes[0] <= sizes[1], "{sizes:?}");
}

#[test]
fn only_a_whole_small_input_gets_the_stronger_coder() {
    let text = testkit::text(3000, 20);
    assert_eq!(method(&compress(&text, 5, Filters::Off)), ["mixing"]);
    let in_blocks = bwc::compress(&text, &Options::new().block_size(2000)).unwrap();
    assert_eq!(method(&in_blocks), ["adaptive"]);
}

/// The lengths of the blocks at level 3.
fn block_lengths(input: &[u8]) -> Vec<u64> {
    let parts = bwc::inspect::inspect(&compress(input, 3, Filters::Auto)).parts.into_iter();
    let length = |part: Part| match part.role {
        Role::Block { length, .. } => Some(length),
        _ => None,
    };
    parts.filter_map(length).collect()
}

#[test]
fn blocks_end_where_the_content_changes_unless_it_recurs() {
    const K: usize = 1 << 10;
    let (text, noise) = (testkit::text(320 * K, 22), testkit::random(640 * K, 23));
    let signal: Vec<_> = walk(384 * K, 1, 24).into_iter().map(|level| level as u8 | 0xc0).collect();
    let lengths = [&text, &noise, &signal].map(|part| part.len() as u64);
    assert_eq!(block_lengths(&[&text[..], &noise, &signal].concat()), lengths);

    // The noise at both ends would have to be stored twice.
    assert_eq!(block_lengths(&[&noise[..], &signal, &noise[..300 * K]].concat()).len(), 1);
    assert_eq!(block_lengths(&testkit::text(900 * K, 25)).len(), 1);
}
