//! What the encoder finds in tables whose structure is known.

use records::{ColumnDescription, Description, Layout};

use crate::{COMMAS, TABS, described, samples};

const ROWS: usize = 2000;

fn bits_per_row(table: &Description, names: &[&str]) -> f64 {
    let named: Vec<_> =
        table.columns.iter().filter(|column| names.contains(&&*column.name)).collect();
    assert_eq!(named.len(), names.len(), "{table:#?}");
    named.iter().map(|column| 8 * column.coded_bytes).sum::<usize>() as f64 / ROWS as f64
}

fn kinds(table: &Description) -> Vec<String> {
    let line = |column: &ColumnDescription| format!("{}: {}", column.name, column.kind);
    table.columns.iter().map(line).collect()
}

#[test]
fn columns_cost_little_more_than_their_entropy() {
    let table = described(&samples::orders(ROWS), COMMAS);
    let entropies: [(&[&str], f64); 4] = [
        (&["order"], 0.0),
        (&["time"], 400f64.log2()),
        (&["city", "country", "meter"], (6.0 * 8f64).log2()),
        (&["net", "tip", "total"], (90_000.0 * 3000f64).log2()),
    ];
    for (names, entropy) in entropies {
        let bits = bits_per_row(&table, names);
        assert!(
            bits < entropy * 1.03 + 0.5,
            "{names:?} take {bits} bits for {entropy}: {table:#?}"
        );
    }
}

#[test]
fn each_type_is_recognised() {
    let table = described(&samples::types(ROWS), TABS);
    let expected = [
        "from: IP address",
        "to: IP address",
        "host: IP address dictionary",
        "code: hexadecimal",
        "hash: identifier",
        "level: integer",
        "precise: decimal",
        "day: time",
        "word: text",
        "link: text",
        "item: text",
        "reading: float",
    ];
    for (found, expected) in kinds(&table).iter().zip(expected) {
        assert!(found.starts_with(expected), "{found} is not {expected}");
    }
    assert_eq!(table.columns[9].predictor, "contains word");
    // One range of addresses takes two bits, since it ends just before the next one starts.
    assert!(bits_per_row(&table, &["from", "to"]) < 2.3, "{table:#?}");
    assert!(bits_per_row(&table, &["reading"]) < 30.0, "{table:#?}");
    assert!(bits_per_row(&table, &["hash"]) < 128.0 * 1.01, "{table:#?}");
}

#[test]
fn json_columns_are_paths_however_it_is_laid_out() {
    let lines = samples::events(ROWS);
    let array = format!("[{}]", lines.trim_end().replace('\n', ","));
    let pretty =
        array.replace(",\"", ",\n  \"").replace("\":", "\": ").replace("},{", "\n},\n{\n  ");
    for json in [&lines[..], &array, &pretty] {
        let table = described(json, Layout::Json);
        let names: Vec<_> = table.columns.iter().map(|column| &column.name[..]).collect();
        assert_eq!(names, ["at", "city", "country", "point", "#5", "ok"]);
        assert!(bits_per_row(&table, &["city", "country"]) < 2.9, "{table:#?}");
    }
}

#[test]
fn a_dump_has_columns_for_each_table() {
    let expected = [
        "id: integer",
        "city: text dictionary",
        "country: text dictionary",
        "id: integer",
        "shop: integer",
        "price: decimal",
    ];
    assert_eq!(kinds(&described(&samples::dump(ROWS), Layout::Sql))[..6], expected);
}

#[test]
fn a_log_has_a_template_for_each_message() {
    let table = described(&samples::log(ROWS), Layout::Log);
    assert_eq!((table.records, table.templates), (ROWS, 3));
    assert_eq!(kinds(&table)[..2], ["#1: time", "serve: integer"]);
}

#[test]
fn a_thousand_columns_are_each_predicted() {
    let mut rng = testkit::Rng(1);
    let mut pair = || ["a,x", "b,y", "c,z", "d,w"][rng.below(4)];
    let text = String::from_iter(
        (0..200).map(|_| Vec::from_iter((0..500).map(|_| pair())).join(",") + "\n"),
    );
    let table = described(&text, COMMAS);
    assert_eq!(table.columns.len(), 1000);
    // One of each pair takes 50 bytes, and the other follows from it.
    let cheaper = |pair: &[ColumnDescription]| pair[0].coded_bytes.min(pair[1].coded_bytes);
    assert!(table.columns.chunks(2).map(cheaper).max() < Some(20));
}

#[test]
fn the_example_is_reordered_by_city() {
    let found = records::reorder(records::EXAMPLE_TABLE.as_bytes()).unwrap();
    assert_eq!((found.column, found.predictor, found.runs_before, found.runs_after), (2, 1, 8, 3));
    assert_eq!(found.order, [2, 6, 0, 3, 5, 1, 4, 7]);
    assert_eq!(records::reorder(b"a,b\n1,x\n2,x\n"), None);
    assert_eq!(records::reorder(b"a,b\n1,x,3\n"), None);
}

#[test]
fn the_best_effort_mixes_many_predictors() {
    let text = samples::survey(ROWS);
    let split = crate::checked_split(text.as_bytes(), COMMAS, records::Effort::Best).unwrap();
    let table = records::describe(&split.parameters, &split.streams[0].bytes, text.len()).unwrap();
    assert!(
        table.columns.iter().any(|column| column.predictor.matches(',').count() >= 2),
        "{table:#?}"
    );
}
