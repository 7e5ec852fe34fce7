//! Which coder and filters content gets, and a frozen sample of each.

mod common;

use bwc::inspect::{Part, Role};
use bwc::{Filters, Level, Limit, Options, Threads};
use entropy::Coder;
use testkit::Rng;
use testkit::content::{self, walk, x86_code};

struct Sample {
    name: &'static str,
    options: Options,
    input: Vec<u8>,
    /// The start of `inspect`'s description of each method that the block must have.
    methods: &'static [&'static str],
}

/// Text, noise and long runs: every class of rank and of length.
fn mixture() -> Vec<u8> {
    let runs = (1..90).flat_map(|step: usize| vec![step as u8; step * step / 4]);
    let mut bytes = [testkit::text(6000, 1), testkit::random(1200, 2), runs.collect()].concat();
    bytes.resize(5 << 20, b'~');
    bytes
}

fn coin_tosses(length: usize) -> Vec<u8> {
    testkit::random(length, 21).iter().map(|byte| byte % 2).collect()
}

fn records() -> Vec<u8> {
    let mut rng = Rng(4);
    let record =
        |row: usize| [(row / 50) as u8, 0xf0, rng.below(2) as u8, (row / 7 % 3) as u8, 0x80];
    (0..1500).flat_map(record).collect()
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
    let mut rng = Rng(7);
    let sample = |level| ((3000 + level) as u16 + rng.below(4) as u16).to_be_bytes();
    content::levels(64, 70).flat_map(sample).collect()
}

fn at(level: u8) -> Options {
    Options::new().level(Level::new(level).unwrap())
}

fn samples() -> Vec<Sample> {
    let sample = |name, level, input, methods| Sample { name, options: at(level), input, methods };
    let coded = |name, level, input, methods| Sample {
        name,
        options: at(level).filters(Filters::Off),
        input,
        methods,
    };
    let slow_signal = walk(6000, 2, 9).into_iter().map(|level| level as u8).collect();
    let twice = [testkit::text(700, 10).repeat(3), vec![0; 9000], testkit::text(2000, 10)].concat();
    let mut rng = Rng(26);
    let pixel =
        |level: i32| [1, 2, 3].map(|tint| (128 + level * tint / 8 + rng.below(3) as i32) as u8);
    let colours = content::levels(120, 60).flat_map(pixel).collect();
    let short_mixture = [&mixture()[..9000], &testkit::text(20_000, 27)].concat();
    let x86_64 = x86_code(&[b"\xe8", b"\x48\x8d\x05", b"\xff\x15"]);
    let windows_prose = content::wrapped_prose(20_000, b"\r\n  ");
    vec![
        coded("fast", 1, mixture(), &["fast"]),
        // In two segments, each about the shortest that the format allows.
        coded("fast-segments", 1, coin_tosses(280_000), &["fast"]),
        coded("adaptive", 5, mixture(), &["adaptive"]),
        coded("mixing", 7, mixture(), &["mixing"]),
        coded("wavelet", 3, short_mixture, &["wavelet"]),
        // Its first byte leaves this one to the adaptive coder.
        coded("wavelet-runs", 5, mixture(), &["wavelet"]),
        coded("wavelet-segments", 3, coin_tosses(530_000), &["wavelet"]),
        coded("context", 9, mixture(), &["context"]),
        sample("x86", 5, x86_code(&[b"\xe8"]), &["x86 calls"]),
        sample("x86-64", 5, x86_64, &["x86-64"]),
        sample("columns", 5, records(), &["columns of 5-byte"]),
        sample("samples-previous", 5, slow_signal, &["8-bit samples, less the one"]),
        sample("samples-slope", 5, sound(), &["16-bit little-endian samples, less the slope"]),
        sample("samples-plane", 5, picture(), &["16-bit big-endian samples, less a plane"]),
        sample("long-matches", 3, twice, &["long matches"]),
        sample("unsorted", 3, testkit::random(17_000, 11).repeat(2), &["long matches"]),
        sample("words", 9, content::prose(60_000), &["words"]),
        sample("wrapped-prose", 9, windows_prose, &["wrapped lines of prose", "words"]),
        sample("wrapped-sequence", 9, content::fasta(), &["wrapped lines of 60"]),
        // In two segments.
        sample("numbers-place", 7, content::counter_csv(15_000), &["numbers"]),
        sample("numbers-label", 7, content::counter_json(), &["numbers"]),
        sample("reads", 7, content::fastq(), &["FASTQ"]),
        sample("arm64", 7, content::arm64_code(), &["ARM64"]),
        sample("risc-v", 7, content::risc_v_code(), &["RISC-V"]),
        sample(
            "signal-sound",
            3,
            content::stereo_sound(5000),
            &["linear prediction of 16-bit little"],
        ),
        sample(
            "signal-picture",
            3,
            colours,
            &["linear prediction of 8-bit unsigned samples, in 3 channels"],
        ),
        sample(
            "signal-floats",
            3,
            content::float_grid(),
            &["linear prediction of 32-bit big-endian floats"],
        ),
        sample("mixed-matches", 9, content::similar_functions(40_000), &["LZ77"]),
    ]
}

fn compress(input: &[u8], options: &Options) -> Vec<u8> {
    let file = bwc::compress(input, options).unwrap();
    assert!(bwc::decompress(&file, Limit::NONE).unwrap() == input);
    file
}

/// The filters and then the coder of the first block; none if it is stored.
fn methods(file: &[u8]) -> Vec<String> {
    let fields = bwc::inspect::inspect(file).parts.swap_remove(1).fields.into_iter();
    fields
        .filter(|field| ["coder", "filter"].contains(&field.label))
        .map(|field| field.value)
        .collect()
}

fn has_methods(file: &[u8], starts: &[&str]) -> bool {
    let found = methods(file);
    starts.iter().all(|start| found.iter().any(|method| method.starts_with(start)))
}

#[test]
fn frozen_samples_decode() {
    let sorted = samples().into_iter().map(|sample| ("sorted", sample));
    for (folder, sample) in sorted.chain(tree_samples().into_iter().map(|sample| ("tree", sample)))
    {
        let Sample { name, input, methods: expected, .. } = sample;
        let file = std::fs::read(testkit::testdata(&format!("bwc/{folder}/{name}.bwc"))).unwrap();
        assert!(has_methods(&file, expected), "{name}: {:?}", methods(&file));
        assert!(bwc::decompress(&file, Limit::NONE).unwrap() == input, "{name}");
    }
}

/// The filters and coders have the same bytes in a tree as in a sorted block, so a few will do.
fn tree_samples() -> Vec<Sample> {
    let sample = |name, options, input, methods| Sample { name, options, input, methods };
    let versions = [0, 1, 2].map(|extra| testkit::text(6000 + extra, 3)).concat();
    let member = |seed| [testkit::text(100, seed), testkit::random(900, seed)].concat();
    let mut samples = samples();
    samples.retain(|sample| ["unsorted", "signal-sound", "x86"].contains(&sample.name));
    samples.extend([
        sample("windows-text", at(5), common::payloads::windows_text(), &["UTF-16", "CRLF"][..]),
        sample("deflate", at(1), (0..9).flat_map(member).collect(), &["plain deflate"]),
        sample("linked", at(5).block_size(8000).long(1 << 20), versions, &["wavelet"]),
    ]);
    samples
}

#[test]
#[ignore = "run it once, to freeze a new sample"]
fn write_missing_samples() {
    for Sample { name, options, input, .. } in tree_samples() {
        let path = testkit::testdata(&format!("bwc/tree/{name}.bwc"));
        if !path.exists() {
            std::fs::write(path, compress(&input, &options)).unwrap();
        }
    }
}

#[test]
fn content_chooses_the_filters_and_they_pay() {
    let is_coder = |name: &str| Coder::all().any(|coder| coder.name() == name);
    for Sample { name, options, input, methods: expected } in samples() {
        if is_coder(expected[0]) {
            continue;
        }
        let file = compress(&input, &options);
        // Linear prediction beats the fixed predictors wherever the level can afford it, and columns
        // beat the numbers filter.
        let is_bettered = name.starts_with("samples") && has_methods(&file, &["linear prediction"])
            || name.starts_with("numbers") && has_methods(&file, &["records"]);
        assert!(is_bettered || has_methods(&file, expected), "{name}: {:?}", methods(&file));
        let unfiltered = compress(&input, &options.filters(Filters::Off));
        assert!(file.len() < unfiltered.len(), "{name}");
    }
}

#[test]
fn threads_share_a_block_and_its_trials_without_changing_it() {
    for input in [content::wrapped_prose(600_000, b"\n"), content::stereo_sound(50_000)] {
        let on = |threads| compress(&input, &at(3).threads(Threads::new(threads)));
        assert!(on(1) == on(3));
    }
}

#[test]
fn only_true_noise_is_stored_unseen() {
    assert!(methods(&compress(&testkit::random(300_000, 12), &at(5))).is_empty());

    // Identifiers look random close up, but recur.
    let (pool, mut rng) = (testkit::random(16 * 12_000, 13), Rng(14));
    let identifiers: Vec<_> =
        (0..40_000).flat_map(|_| pool.as_chunks::<16>().0[rng.below(12_000)]).collect();
    assert!(compress(&identifiers, &at(5)).len() < identifiers.len() * 3 / 4);

    let noise_then_text = [testkit::random(200_000, 15), testkit::text(30_000, 16)].concat();
    assert!(compress(&noise_then_text, &at(5)).len() < 220_000);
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
    assert_eq!(methods(&compress(&archive, &at(3))).len(), 1);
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
    let sizes = [Filters::Auto, Filters::Off]
        .map(|filters| compress(&table, &at(3).filters(filters)).len());
    assert!(sizes[0] <= sizes[1], "{sizes:?}");
}

#[test]
fn text_whose_lines_follow_each_other_is_coded_by_matches() {
    // Each line is the one before but for a letter, which sorting cannot see.
    let (mut rng, mut line) = (Rng(8), *b"the quick brown fox jumps\n");
    let next = |_| {
        line[rng.below(25)] = b'a' + rng.below(26) as u8;
        line
    };
    let table: Vec<_> = (0..4000).flat_map(next).collect();
    let file = compress(&table, &at(8));
    assert_eq!(methods(&file), ["LZ77 with context mixing"]);
    assert!(file.len() < compress(&table, &at(8).filters(Filters::Off)).len() * 9 / 10);
    assert!(has_methods(&compress(&content::prose(100_000), &at(8)), &["context"]));
}

#[test]
fn words_leaves_hexadecimal_tables_no_larger() {
    let line = |code: usize| format!("{:04X} ; WEIGHT {:04X}\n", 0xa000 + code, 0xb000 + code / 3);
    let table: String = (0..16_000).map(line).collect();
    for level in [5, 7] {
        let size = |filters| compress(table.as_bytes(), &at(level).filters(filters)).len();
        assert!(size(Filters::Auto) <= size(Filters::Off), "level {level}");
    }
}

#[test]
fn long_matches_are_given_up_where_their_list_costs_more() {
    let passages = [0, 1, 2].map(|seed| testkit::text(2500, seed));
    let numbered = |at: usize| [&passages[at % 3][..], format!("<{at}>").as_bytes()].concat();
    for copies in [60, 1000] {
        let input = Vec::from_iter((0..copies).flat_map(numbered));
        let size = |filters| compress(&input, &at(3).filters(filters)).len();
        assert!(size(Filters::Auto) <= size(Filters::Off), "{copies} copies");
    }
}

#[test]
fn only_a_whole_small_input_gets_the_stronger_coder() {
    let coder = |length, options: Options| {
        let file = compress(&testkit::text(length, 20), &options.filters(Filters::Off));
        methods(&file)[0].split(',').next().unwrap().to_owned()
    };
    assert_eq!(
        [1000, 8000, 100_000, 400_000].map(|length| coder(length, at(5))),
        ["context", "context", "mixing", "wavelet"]
    );
    assert_eq!(coder(8000, at(5).block_size(5000)), "wavelet");
}

/// The lengths of the blocks at level 3.
fn block_lengths(input: &[u8]) -> Vec<u64> {
    let parts = bwc::inspect::inspect(&compress(input, &at(3))).parts.into_iter();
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
    let mixed = [&text[..], &noise, &signal].concat();
    assert_eq!(block_lengths(&mixed), lengths);
    let on = |threads| compress(&mixed, &at(3).threads(Threads::new(threads)));
    assert!(on(1) == on(2) && on(1) == on(5));

    // The noise at both ends would have to be stored twice.
    assert_eq!(block_lengths(&[&noise[..], &signal, &noise[..300 * K]].concat()).len(), 1);
    assert_eq!(block_lengths(&testkit::text(900 * K, 25)).len(), 1);
}
