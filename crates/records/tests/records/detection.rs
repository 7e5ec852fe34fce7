//! Which blocks are offered to which splitter, and which are sure to gain.

use blocks::Pool;
use records::{Candidate, Demand, Effort, Layout, Settings, detect};

use crate::{COMMAS, LAYOUTS, samples};

#[test]
fn each_layout_is_found_even_in_the_middle_of_a_file() {
    for ((name, text), layout) in samples::all(500).into_iter().zip(LAYOUTS) {
        for start in [0, 1001] {
            assert_eq!(
                detect(&text.as_bytes()[start..]),
                [Candidate { layout, is_uniform: true }],
                "{name}"
            );
        }
    }
}

#[test]
fn a_decimal_comma_is_not_taken_for_the_separator() {
    for separator in [";", "|", "\t", "\x1f"] {
        let text = samples::orders(500).replace(',', separator).replace('.', ",");
        assert_eq!(detect(text.as_bytes())[0].layout, Layout::Delimited(separator.as_bytes()[0]));
    }
}

#[test]
fn padded_numbers_are_records_only_if_all_lines_are_alike() {
    let table = String::from_iter((0..2000).map(|row| format!("{row:9}{:9}\n", row % 77)));
    let sections = String::from_iter(
        (0..2000).map(|row| format!("{row:9}{:1$}\n", row % 77, 9 + row / 15 % 4)),
    );
    assert_eq!([table, sections].map(|text| detect(text.as_bytes()).len()), [1, 0]);
}

#[test]
fn other_data_has_no_candidate() {
    for block in
        [testkit::text(100_000, 1), testkit::random(100_000, 1), vec![0; 100_000], Vec::new()]
    {
        assert_eq!(detect(&block), []);
    }
}

#[test]
fn short_and_repeated_blocks_fall_short_of_the_demands() {
    let meets = |text: &str| {
        let settings = |demand| Settings { layout: COMMAS, effort: Effort::Usual, demand };
        [Demand::Possible, Demand::Sure].map(|demand| {
            records::split(text.as_bytes(), settings(demand), &Pool::serial()).is_some()
        })
    };
    assert_eq!(meets(&samples::orders(1000)), [true, true]);
    assert_eq!(meets(&samples::orders(50)), [true, false]);
    assert_eq!(meets(&samples::orders(1000).repeat(2)), [false, false]);
}
