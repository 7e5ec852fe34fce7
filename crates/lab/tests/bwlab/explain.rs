//! `bwlab explain`, on the worked examples of the assignment and the papers.

use std::fs;

use crate::{bwlab, printed};

#[track_caller]
fn explain(recipe: &str, text: &str, flags: &[&str]) -> String {
    printed(bwlab(&["explain", recipe, "--text", text]).args(flags), 0)
}

#[test]
fn worked_examples() {
    for (name, recipe, text, flags) in [
        ("princeton", "bwt.mtf.huff", "ABRACADABRA!", &[][..]),
        ("princeton_back", "bwt.mtf.huff", "ABRACADABRA!", &["--decode"]),
        ("periodic", "bwt", "couscous", &[]),
        ("alphabet", "mtf:alphabet=ABCDEF", "CAAABCCCACCF", &[]),
        ("interval", "arith-static", "Hello", &[]),
        ("runs", "rle-pairs.rle-gamma", "aabbbbbcdddeeeeff", &["--rows=6"]),
        ("lzw", "lzw:ascii", "YO! YOU! YOUR YOYO!", &[]),
        ("lzw_back", "lzw:ascii", "CAN BANANAS", &["--decode"]),
        ("acb", "acb:triplets=simple", "mississippi", &[]),
        ("fgk", "fgk", "abracadabra", &[]),
        ("words", "words:top=all", "to be or not to be", &[]),
        ("search", "bwt", "ABRACADABRA!", &["--search=BRA", "--rows=12"]),
        ("cut", "huff", "the quick brown fox jumps over the lazy dog", &["--rows=5"]),
    ] {
        insta::assert_snapshot!(name, explain(recipe, text, flags));
    }
}

#[test]
fn every_stage_is_explained_both_ways_on_any_input() {
    let inputs =
        [vec![], vec![0x1b], vec![0; 300], testkit::random(300, 1), testkit::text(3000, 1)];
    for stage in chain::STAGES {
        let recipe: chain::Recipe = stage.name.parse().unwrap();
        for plain in &inputs {
            let encoded = chain::Stage::encode(&recipe, plain).unwrap();
            for (input, flags) in [(plain, &[][..]), (&encoded, &["--decode"])] {
                let mut command = bwlab(&["explain", stage.name, "-"]);
                let text = printed(command.args(flags).write_stdin(&input[..]), 0);
                assert!(!text.contains(|it: char| it.is_control() && it != '\n'), "{}", stage.name);
                let shows_steps = text.contains("--rows shows more");
                assert!(shows_steps || plain.len() < 3000, "{} shows no working", stage.name);
            }
        }
    }
}

#[test]
fn growth_is_blamed_on_a_header_only_where_there_is_one() {
    for stage in chain::STAGES {
        let text =
            printed(bwlab(&["explain", stage.name, "-"]).write_stdin(testkit::random(500, 1)), 0);
        let why =
            Vec::from_iter(text.split_once("Why 500").unwrap().1.split_whitespace()).join(" ");
        assert!(!why.contains("goes from"), "{why}");
        assert_eq!(why.contains("header"), ["words", "acb"].contains(&stage.name), "{why}");
    }
}

#[test]
fn a_column_is_shown_in_the_stable_order_of_its_predictor() {
    let table = "city,country\nOslo,NO\nLima,PE\nOslo,NO\nCusco,PE\nLima,PE\nBergen,NO\nCusco,PE\nBergen,NO\n";
    let text = explain("table", table, &[]);
    let rows = text.lines().filter(|line| line.starts_with("    "));
    let rows = rows.filter_map(|line| line.split_whitespace().next()?.parse::<u8>().ok());
    assert_eq!(Vec::from_iter(rows), [0, 1, 2, 3, 4, 5, 6, 7, 5, 7, 3, 6, 1, 4, 0, 2], "{text}");
    assert_eq!(text.matches("same as above").count(), 1 + 5, "{text}");
    assert!(printed(&mut bwlab(&["explain", "table"]), 0).contains("same as above"));
    assert!(printed(&mut bwlab(&["explain", "table", "--text=prose"]), 2).contains("no column"));
}

#[test]
fn a_long_file_is_cut_with_a_note() {
    let text = printed(bwlab(&["explain", "mtf", "-"]).write_stdin(vec![7; 2 << 20]), 0);
    assert!(text.contains("standard input, cut to its first 1,048,576 bytes"));
    assert!(text.contains("… 1,048,544 more rows"));
}

#[test]
fn damage_ends_the_way_back_after_the_sound_layers() {
    let mut command = bwlab(&["explain", "bwt.mtf", "--decode", "-"]);
    let text = printed(command.write_stdin(*b"\0\0\0\x09ab"), 2);
    assert!(text.contains("1. mtf") && text.contains("bwlab: row 9 is out of range"), "{text}");

    let two_gigabytes = *b"\xb0\xbf\xff\xff\xff\x80";
    let mut command = bwlab(&["explain", "huff", "--decode", "-"]);
    assert!(printed(command.write_stdin(two_gigabytes), 2).contains("--max-output"));
}

#[test]
fn the_page_has_its_drawings_and_keeps_text_as_text() {
    let folder = tempfile::tempdir().unwrap();
    let (input, page) = (folder.path().join("a&b.txt"), folder.path().join("page.html"));
    fs::write(&input, "<script>alert(1)</script><script>\x1b").unwrap();
    let mut command = bwlab(&["explain", "lzw:width=16.huff.arith", "--html"]);
    assert_eq!(printed(command.args([&page, &input]), 0), "");
    let page = fs::read_to_string(page).unwrap();
    let drawings = ["How often each byte", "The code's trie", "The interval"];
    assert_eq!(drawings.map(|it| page.matches(&format!("aria-label=\"{it}")).count()), [4, 1, 1]);
    assert!(page.contains("&lt;script&gt;alert") && page.contains("a&amp;b.txt"));
    for foreign in ["<s", "\x1b", "href", "src=", "url("] {
        let own = ["<style", "<small", "<svg"]
            .iter()
            .fold(page.clone(), |page, tag| page.replace(tag, ""));
        assert!(!own.contains(foreign), "{foreign}");
    }
}

#[test]
fn what_a_newcomer_types_is_understood() {
    let example = "first = 3, as four bytes, and then t[] = ARD!RCAAAABB";
    for (words, expected) in [
        (&["explain", "bwt", "ABRACADABRA!"][..], example),
        (&["explain", "BWT"], example),
        (&["explain bwt --text 'ABRACADABRA!'"], example),
        (&["explain", "bwt ABRACADABRA!"], example),
        (&["explain", "bwt,mtf,Huffman"], "Why 12 bytes became 19"),
        (&["explain", "bwt", "--first", "3", "--column", "ARD!RCAAAABB"], "  ABRACADABRA!\n"),
        (&["explain", "bwt", "--decode", "3", "ARD!RCAAAABB"], "t[] = ARD!RCAAAABB, as typed"),
        (&["explain", "BurrowsWheeler - | MoveToFront - | Huffman -"], "Why 12 bytes became 19"),
        (&["explain", "MoveToFront + | BurrowsWheeler +"], "Decoding bwt.mtf"),
        (&["explain", "bwt", "--search", "!A"], "wraps round the end"),
        (&["explain", "bwt", "--search", "BAD"], "BAD does not occur"),
    ] {
        let text = printed(&mut bwlab(words), 0);
        assert!(text.contains(expected), "{words:?}: {text}");
    }
    for (words, code, expected) in [
        (&["explain", "bwt", "mtf"][..], 1, "try: bwlab explain bwt.mtf"),
        (&["explain", "bwt", "+"], 1, "try: bwlab explain bwt --decode"),
        (&["explain", "bwt", "abra.txt"], 1, "put --text before it"),
        (&["explain", "mtf", "--first=3", "ab"], 1, "for bwt alone"),
        (&["explain", "mtf", "--search=A"], 1, "needs a recipe with bwt"),
        (&["explain", "bwt", "--decode", "12 ARD!RCAAAABB"], 2, "first = 12 is out of range"),
        (&["explain", "bwt", "--first=12", "ARD!RCAAAABB"], 2, "row 12 is out of range"),
    ] {
        let text = printed(&mut bwlab(words), code);
        assert!(text.contains(expected) && text.lines().count() == 1, "{words:?}: {text}");
    }
}
