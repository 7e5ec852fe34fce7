//! Any bytes come back exactly, in any layout.

use blocks::{Pool, Threads};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use records::{Demand, Effort, Settings};

use crate::{COMMAS, LAYOUTS, checked_split, samples, streams};

/// Fields that are nearly of one type, with every doubtful spelling.
fn fields() -> impl Strategy<Value = Vec<String>> {
    let patterns = [
        r"[-+]?[0-9]{0,3}([.,][0-9]{0,4})?",
        r"[-+]?0{0,3}[0-9]{0,20}(\.[0-9]{0,22})?",
        r"-?0?\.0{0,20}[019]{1,3}",
        r"-?922337203685477580[0-9]|-?[0-3]000000000000000000|NA",
        r"[0-9]{4}-[01][0-9]-[0-3][0-9]([T ][0-2]?[0-9]:[0-6][0-9](:[0-6][0-9](\.[0-9]{1,10})?)?)?Z?",
        r"[01]?[0-9]/[0-3]?[0-9]/(19|20)?[0-9]{2}( [01]?[0-9]:[0-5][0-9])?",
        r"(Jan|Feb|Dec) {1,2}[0-3]?[0-9](,? 202[34])? [01][0-9]:[0-5][0-9]:[0-5][0-9],[0-9]{3}",
        r"\[[0-3][0-9]/(Feb|Oct)/[12][09]0[0-4]:[0-2][0-9]:00:[0-5][0-9] \+0000\]",
        r"(0x)?([0-9a-f]{1,17}|[0-9A-F]{4}|[0-9aA]{3})",
        r"[12]?[0-9]{1,2}(\.[12]?[0-9]){3}",
        r"(2001|0):([0a]:){0,5}(:|0:1|:F|:0f)",
        r#""?[a-c\x00-\x05]{0,6}"?"#,
        r"[0-9A-Za-z]{20,22}|[0-9A-Za-z]{130}|",
    ];
    select(patterns.to_vec()).prop_flat_map(|pattern| vec(pattern, 2..120))
}

proptest! {
    #![proptest_config(testkit::cases(150))]

    #[test]
    fn every_spelling_is_kept(first in fields(), second in fields()) {
        let rows = first.iter().zip(second.iter().cycle()).map(|(first, second)| format!("{first}\t{second} \t<{first}>\n"));
        let text = String::from_iter(rows);
        checked_split(text.as_bytes(), crate::TABS, Effort::Usual);
        checked_split(text.as_bytes(), records::Layout::Log, Effort::Usual);
    }

    #[test]
    fn floats_are_kept_however_they_were_rounded(floats in vec((-1e5f32..1e5, 0..40, 8..24usize), 9..60), odd in fields()) {
        let spell = |&(float, shift, places): &(f32, i32, usize)| {
            let float = f64::from(float / (1u64 << shift) as f32);
            format!("{float:.places$}\t{float:+}\n")
        };
        let text = String::from_iter(floats.iter().map(spell)) + &odd[0] + "\t" + &odd[1];
        checked_split(text.as_bytes(), crate::TABS, Effort::Usual);
    }

    #[test]
    fn any_punctuation_is_kept(text in r#"([\[\]{}(),:;"'\\\r\n ]|[01a]|VALUES|COPY |12:30){0,200}"#) {
        for layout in LAYOUTS {
            checked_split(text.as_bytes(), layout, Effort::Usual);
        }
    }

    #[test]
    fn any_bytes_are_kept(bytes in testkit::bytes(1500), layout in select(LAYOUTS.to_vec())) {
        checked_split(&bytes, layout, Effort::Usual);
    }
}

#[test]
fn damaged_and_cut_records_are_kept() {
    for ((_, text), layout) in samples::all(40).into_iter().zip(LAYOUTS) {
        for (round, damaged) in testkit::damaged(text.as_bytes()).take(40).enumerate() {
            checked_split(&damaged[round.min(damaged.len())..], layout, Effort::Usual);
        }
    }
}

#[test]
fn the_output_does_not_depend_on_the_threads() {
    let pool = Pool::new(Threads::new(3));
    for ((name, text), layout) in samples::all(600).into_iter().zip(LAYOUTS) {
        for effort in [Effort::Usual, Effort::Best] {
            let alone = checked_split(text.as_bytes(), layout, effort).unwrap();
            let shared = records::split(
                text.as_bytes(),
                Settings { layout, effort, demand: Demand::None },
                &pool,
            );
            assert!(shared.as_ref() == Some(&alone), "{name}");
            assert!(
                records::join(&alone.parameters, &streams(&alone), text.len(), &pool).unwrap()
                    == text.as_bytes()
            );
        }
    }
}

#[test]
fn fields_past_the_last_column_stay_in_the_templates() {
    let row = |row: usize| {
        String::from_iter((0..5000).map(|column| format!("{},", (row * column + row) % 7))) + "\n"
    };
    let table = crate::described(&String::from_iter((0..4).map(row)), COMMAS);
    assert!((3000..=4096).contains(&table.columns.len()));
}
