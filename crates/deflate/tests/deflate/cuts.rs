use deflate::Cutter;

use crate::{gzip, round_trip, split};

const BUDGET: usize = 300_000;

/// Cuts `input` into buffers and those into parts. Returns how many bytes each part is inflated to.
fn inflated_lengths(input: &[u8], buffer_length: usize) -> Vec<usize> {
    let (mut cutter, mut lengths) = (Cutter::default(), Vec::new());
    for buffer in input.chunks(buffer_length) {
        let mut end = 0;
        for part in cutter.cut(buffer, BUDGET) {
            assert_eq!(std::mem::replace(&mut end, part.range.end), part.range.start);
            let streams = round_trip(&buffer[part.range], part.resume.as_ref(), BUDGET);
            lengths.push(streams.expanded.len() + streams.images.concat().len());
        }
        assert_eq!(end, buffer.len());
    }
    lengths
}

#[test]
fn a_stream_is_followed_through_every_cut() {
    let file = gzip(&testkit::text(700_000, 1), 6);
    for buffer_length in [file.len(), file.len() / 2 + 1, file.len() / 7 + 1] {
        let lengths = inflated_lengths(&file, buffer_length);
        // Each part but the first starts with the window.
        let content = lengths.iter().sum::<usize>() - (lengths.len() - 1) * (32 << 10);
        assert!(lengths.len() >= 3 && (695_000..701_000).contains(&content), "{lengths:?}");
    }
}

#[test]
fn an_image_is_followed_through_its_chunks() {
    let rows = testkit::text(500_000, 2);
    let gzipped = gzip(&rows, 6);
    let stream = [b"\x78\x9c", &gzipped[10..]].concat();
    let chunk =
        |data: &[u8]| [&(data.len() as u32).to_be_bytes()[..], b"IDAT", data, b"crc?"].concat();
    let file = Vec::from_iter(stream.chunks(50).flat_map(chunk));
    // These ends fall into every part of a seam.
    for buffer_length in (0..5).map(|step| file.len() / 4 + 13 * step + 1) {
        let lengths = inflated_lengths(&file, buffer_length);
        assert!(lengths.iter().sum::<usize>() > 495_000 + 3 * (32 << 10), "{lengths:?}");
    }
}

#[test]
fn short_streams_are_not_cut() {
    let files = Vec::from_iter((0..20).map(|seed| gzip(&testkit::text(40_000, seed), 6)));
    let lengths = inflated_lengths(&files.concat(), usize::MAX);
    assert_eq!(lengths, [7, 7, 6].map(|count| count * 40_018));
}

#[test]
fn parts_leave_room_for_streams_inside_streams() {
    let inner = Vec::from_iter((0..20).flat_map(|seed| gzip(&testkit::text(100_000, seed), 6)));
    let (file, budget) = (gzip(&inner, 6), 1_000_000);
    assert!(inner.len() < budget);
    assert_eq!(Cutter::default().cut(&file, budget).len(), 3);
}

#[test]
fn a_long_run_is_cut_within_the_budget_and_left_deflated() {
    let (file, budget) = (gzip(&vec![0; 8 << 20], 6), 2 << 20);
    let parts = Cutter::default().cut(&file, budget);
    assert_eq!(parts.len(), 5);
    for part in &parts[..4] {
        assert!(split(&file[part.range.clone()], part.resume.as_ref(), budget).is_none());
    }
}

#[test]
fn a_buffer_without_streams_is_one_part() {
    let parts = Cutter::default().cut(&testkit::random(2 * BUDGET, 1), BUDGET);
    assert!(
        matches!(&parts[..], [only] if !only.may_have_streams && only.range.len() == 2 * BUDGET)
    );
}
