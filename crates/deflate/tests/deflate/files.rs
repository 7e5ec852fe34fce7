use blocks::{Pool, Threads};

use crate::{BUDGET, contains, file, gzip, round_trip, samples, split};

#[test]
fn streams_of_every_encoder_are_inflated_and_restored() {
    let (text, samples) = (testkit::text(3000, 1), samples("streams"));
    assert_eq!(samples.len(), 34);
    for (name, file) in samples {
        let streams = round_trip(&file, None, BUDGET);
        // The checksum and the length follow from the content.
        assert!(streams.expanded.ends_with(&[&text[..], &[0; 8]].concat()), "{name}");
        let is_zlib = ["zlib", "gzip", "java", "pigz"].iter().any(|it| name.starts_with(it));
        let most = if is_zlib && !name.contains("-ng") { 28 } else { file.len() / 4 };
        assert!(streams.corrections.len() <= most, "{name}: {}", streams.corrections.len());
    }
}

#[test]
fn streams_are_found_at_any_offset_and_beside_each_other() {
    let (text, noise) = (testkit::text(3000, 1), testkit::random(70, 2));
    let all = Vec::from_iter(samples("streams").into_iter().map(|(_, file)| file));
    for offset in 0..noise.len() {
        let block = [&noise[..offset], &all[offset % all.len()], &noise[offset..]].concat();
        assert!(contains(&round_trip(&block, None, BUDGET).expanded, &text), "{offset}");
    }
    let expanded = round_trip(&all.concat(), None, BUDGET).expanded;
    assert_eq!(memchr::memmem::find_iter(&expanded, &text).count(), all.len());
}

#[test]
fn a_zip_file_keeps_one_copy_of_each_name() {
    for name in ["headers.zip", "descriptors.zip"] {
        let block = [&testkit::text(77, 1), &file(name)[..]].concat();
        let expanded = round_trip(&block, None, BUDGET).expanded;
        assert!(contains(&expanded, &testkit::text(1000, 2)), "{name}");
        assert_eq!(memchr::memmem::find_iter(&expanded, b"notes/").count(), 6, "{name}");
        for record in memchr::memmem::find_iter(&expanded, b"PK\x01\x02") {
            let [checksum, length, offset] = [16, 24, 42].map(|at| &expanded[record + at..][..4]);
            assert_eq!([checksum, length, offset], [[0; 4]; 3], "{name}");
        }
    }
}

#[test]
fn a_png_file_gives_its_pixels() {
    let pixel =
        |x: usize, y: usize| [0, 1, 2].map(|c| (x * (c + 1) + y * y / 16 + x * y / 64 * c) as u8);
    let pixels = Vec::from_iter((0..60).flat_map(|y| (0..100).flat_map(move |x| pixel(x, y))));
    let streams = round_trip(&file("image.png"), None, BUDGET);
    assert!(streams.images == [pixels]);
    assert!(streams.expanded.len() < 70 && streams.corrections.len() < 30);
}

#[test]
fn copies_of_an_image_stay_in_one_stream() {
    let streams = round_trip(&file("image.png").repeat(2), None, BUDGET);
    let (first, second) = streams.expanded.split_at(streams.expanded.len() / 2);
    assert!(streams.images.is_empty() && first == second && first.len() > 60 * 300);
}

#[test]
fn a_font_gives_its_outlines() {
    let expanded = round_trip(&file("font.pdf"), None, BUDGET).expanded;
    for (glyph, command) in [(4, "RD"), (5, "-|")] {
        let start = format!("/glyph{glyph} {} {command} \0\0\0\0 9 RD ", 70 + glyph);
        assert!(contains(&expanded, &[start.as_bytes(), &testkit::text(60 + glyph, 4)].concat()));
    }
}

#[test]
fn bytes_without_streams_are_declined() {
    let headers = [
        &b"\x78\x9c"[..],
        b"\x1f\x8b\x08\x08",
        b"PK\x03\x04\0\0\0\0\x08\0",
        b"\0\0\0\x02IDAT\x78\x01....",
    ];
    let false_starts = headers.map(|header| testkit::periodic(header, 100_000));
    let others =
        [Vec::new(), testkit::random(2 << 20, 1), testkit::text(100_000, 2), vec![0; 100_000]];
    for block in others.iter().chain(&false_starts) {
        assert!(split(block, None, BUDGET).is_none());
    }
}

#[test]
fn long_blocks_and_long_streams_do_not_depend_on_the_threads() {
    // One deflate block with fixed codes, whose 3,000,000 literals are more than a piece holds.
    let mut block = [&gzip(&[], 1)[..10], &[0x63], &[0x60; 3_000_000], &[0; 20]].concat();
    block.extend(gzip(&testkit::text(1_500_000, 4), 2));
    let streams = round_trip(&block, None, BUDGET);
    assert!(streams.expanded.len() > 4_500_000 && streams.table.len() < 100);
    let [one, three] = [1, 3]
        .map(|threads| deflate::split(&block, None, BUDGET, &Pool::new(Threads::new(threads))));
    assert!(one == three);
}

#[test]
fn what_does_not_fit_the_budget_stays_deflated() {
    let files = [1, 2, 3].map(|seed| gzip(&testkit::text(50_000, seed), 6));
    let expanded = round_trip(&files.concat(), None, 125_000).expanded;
    assert!(contains(&expanded, &testkit::text(50_000, 2)) && contains(&expanded, &files[2]));
    assert!(split(&files.concat(), None, 1000).is_none());
}
