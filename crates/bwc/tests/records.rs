//! Tables, logs and dumps: when they are split into columns, and a frozen sample of each layout.

#[path = "../../records/tests/records/samples.rs"]
mod samples;

use std::path::PathBuf;

use bwc::{Filters, Level, Limit, Options};

fn at(level: u8) -> Options {
    Options::new().level(Level::new(level).unwrap())
}

fn compress(text: &str, options: &Options) -> Vec<u8> {
    let file = bwc::compress(text.as_bytes(), options).unwrap();
    assert!(bwc::decompress(&file, Limit::NONE).unwrap() == text.as_bytes());
    file
}

/// The lines about columns in the listing of the first block.
fn columns(file: &[u8]) -> Vec<String> {
    let fields = bwc::inspect::inspect(file).parts.swap_remove(1).fields.into_iter();
    fields.filter(|field| field.label == "column").map(|field| field.value).collect()
}

fn frozen_samples() -> impl Iterator<Item = (PathBuf, String)> {
    let samples = samples::all(300).into_iter().chain([("survey", samples::survey(2000))]);
    samples.map(|(name, text)| (testkit::testdata(&format!("bwc/records/{name}.bwc")), text))
}

#[test]
#[ignore = "run it once, to freeze a new sample"]
fn write_missing_samples() {
    for ((path, text), level) in frozen_samples().zip([5, 9].into_iter().cycle()) {
        if !path.exists() {
            std::fs::write(path, compress(&text, &at(level))).unwrap();
        }
    }
}

#[test]
fn frozen_samples_decode() {
    for (path, text) in frozen_samples() {
        let file = std::fs::read(&path).unwrap();
        assert!(columns(&file).len() > 3, "{path:?}");
        assert!(bwc::decompress(&file, Limit::NONE).unwrap() == text.as_bytes(), "{path:?}");
    }
}

#[test]
fn records_are_split_by_default_and_that_pays() {
    for (name, text) in samples::all(1000) {
        let file = compress(&text, &Options::new());
        let sorted_whole = compress(&text, &Options::new().filters(Filters::Off));
        assert!(file.len() * 10 < sorted_whole.len() * 9, "{name}: {:#?}", columns(&file));
    }
}

#[test]
fn records_are_split_from_level_3_up() {
    let text = samples::orders(18_000);
    assert!(text.len() > 1 << 20, "a short input gets more time for each byte");
    assert_eq!([2, 3].map(|level| columns(&compress(&text, &at(level))).len()), [0, 8]);
}

#[test]
fn the_listing_gives_each_column_its_share_type_and_predictor() {
    let listed = columns(&compress(&samples::orders(2000), &Options::new()));
    assert!(
        listed[1].starts_with("time: ")
            && listed[1].ends_with("%, time, difference from row above"),
        "{listed:#?}"
    );
    let share = |line: &String| line.split(' ').nth(1).unwrap().parse::<f64>().unwrap();
    assert!((95.0..=100.5).contains(&listed.iter().map(share).sum::<f64>()), "{listed:#?}");
}

#[test]
fn a_table_as_people_save_it_costs_under_3_percent_more() {
    let clean = samples::orders(3000);
    let by_line = |change: fn(usize, &str) -> String| {
        String::from_iter(clean.lines().enumerate().map(|(row, line)| change(row, line) + "\n"))
    };
    let mut tar_header = "orders.csv".to_owned() + &"\0".repeat(247) + "ustar";
    tar_header += &"\0".repeat(512 - tar_header.len());
    let variants = [
        ("decimal commas", clean.replace(',', ";").replace('.', ",")),
        ("quoted", by_line(|_, line| format!("\"{}\"", line.replace(',', "\",\"")))),
        ("CRLF", clean.replace('\n', "\r\n")),
        ("byte-order mark", format!("\u{feff}{clean}")),
        ("title", format!("Orders, 2024\n\n{clean}")),
        (
            "empty rows",
            by_line(|row, line| line.to_owned() + if row % 400 == 9 { "\n\n,,,,,,," } else { "" }),
        ),
        (
            "ragged rows",
            by_line(|row, line| line.to_owned() + if row % 90 == 9 { ",late" } else { "" }),
        ),
        ("tar", format!("{tar_header}{clean}{}", "\0".repeat(3000))),
        ("cut", clean[70..clean.len() - 20].to_owned()),
    ];
    let size = compress(&clean, &Options::new()).len();
    for (name, text) in variants {
        let file = compress(&text, &Options::new());
        assert!(
            file.len() * 100 < size * 103,
            "{name}: {} for {size}: {:#?}",
            file.len(),
            columns(&file)
        );
    }
}
