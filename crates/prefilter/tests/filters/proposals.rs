//! Content is offered the filters that suit it, with the right settings.

use prefilter::*;
use testkit::{Rng, content};

use crate::{filtered, picture, proposal};

fn is_offered<F: Filter>(block: &[u8]) -> bool {
    !F::propose(&Survey::new(block, Aim::Size)).is_empty()
}

#[track_caller]
fn assert_offered<F: Filter>(block: &[u8], expected: &str) {
    let (_, description) = filtered(proposal::<F>(block), block);
    assert!(description.contains(expected), "{description}");
}

#[test]
fn settings_are_told_by_the_content() {
    let deep = picture(|level| ((level * 37 + 20_000) as u16).to_be_bytes());
    let mut rng = Rng(5);
    let record =
        |id: u32| [&id.to_le_bytes()[..], b"\xf0\x07name\x80", &[rng.below(256) as u8; 2]].concat();
    assert_offered::<X86>(&content::x86_code(&[b"\xe8"]), "x86 calls");
    assert_offered::<X86>(&content::x86_code(&[b"\xe8", b"\x48\x8b\x0d"]), "x86-64 calls and data");
    assert_offered::<BranchTargets>(&content::arm64_code(), "ARM64 branches");
    assert_offered::<BranchTargets>(&content::risc_v_code(), "RISC-V branches");
    let records = Vec::from_iter((0..4000).flat_map(record));
    assert_offered::<Columns>(&records, "columns of 13-byte records");
    assert_offered::<Samples>(&deep, "16-bit big-endian samples");
    assert_offered::<LinearPrediction>(&deep, "big-endian signed samples, in rows of 300");
    let (sound, grid) = (content::stereo_sound(3000), content::float_grid());
    assert_offered::<LinearPrediction>(&sound, "little-endian signed samples, in 2 channels");
    assert_offered::<LinearPrediction>(&grid, "32-bit big-endian floats, in rows of 64");
    assert_offered::<WrappedLines>(&content::fasta(), "wrapped lines of 60 bytes");
    assert_offered::<Numbers>(&content::counter_csv(500), "in 2 of their columns");
}

#[test]
fn a_loud_sound_is_read_in_its_own_byte_order() {
    for seed in 0..16 {
        // A tone so loud and high that neighbours differ in their high bytes.
        let (mut rng, mut recent) = (Rng(seed), [6000, 0]);
        let next = |_| {
            recent = [recent[0] * 1945 / 1024 - recent[1] + rng.below(5) as i32 - 2, recent[0]];
            recent[0] as i16
        };
        let sound = Vec::from_iter((0..6000).map(next));
        let little = Vec::from_iter(sound.iter().flat_map(|sample| sample.to_le_bytes()));
        let big = Vec::from_iter(sound.iter().flat_map(|sample| sample.to_be_bytes()));
        assert_offered::<LinearPrediction>(&little, "16-bit little-endian");
        assert_offered::<LinearPrediction>(&big, "16-bit big-endian");
    }
}

#[test]
fn unrelated_floats_are_offered_columns_of_their_width() {
    let mut rng = Rng(9);
    let weights = Vec::from_iter((0..9000).map(|_| (rng.next_u64() as i64) as f64 * 1e-20));
    let singles = Vec::from_iter(weights.iter().flat_map(|&it| (it as f32).to_le_bytes()));
    let doubles = Vec::from_iter(weights.iter().flat_map(|it| it.to_be_bytes()));
    assert_offered::<Columns>(&singles, "of 4-byte");
    assert_offered::<Columns>(&doubles, "of 8-byte");
}

#[test]
fn plain_content_is_offered_only_what_needs_no_structure() {
    let for_structure = [
        is_offered::<X86>,
        is_offered::<BranchTargets>,
        is_offered::<Columns>,
        is_offered::<Samples>,
        is_offered::<LinearPrediction>,
        is_offered::<WrappedLines>,
        is_offered::<Numbers>,
        is_offered::<Fastq>,
    ];
    for (block, is_text) in [(content::prose(50_000), true), (testkit::random(500_000, 3), false)] {
        assert_eq!(for_structure.map(|is_offered| is_offered(&block)), [false; _]);
        assert!(is_offered::<LongMatches>(&block) && is_offered::<LzMixing>(&block));
        assert_eq!(is_offered::<Words>(&block), is_text);
    }
}

#[test]
fn the_blank_calls_of_an_object_file_are_left_so() {
    assert!(!is_offered::<X86>(&testkit::periodic(b"\x90\xe8\0\0\0\0", 20_000)));
}

#[test]
fn rows_that_differ_only_in_level_are_offered_a_plane() {
    let (mut rng, mut level, mut block) = (Rng(2), 0, Vec::new());
    let mut wander = |most: usize| {
        level += rng.below(2 * most + 1) as i32 - most as i32;
        level
    };
    let columns = Vec::from_iter((0..300).map(|_| wander(4)));
    for row in (0..200).map(|_| wander(2) - columns[299]) {
        block.extend(columns.iter().flat_map(|at| (((128 + row + at) * 37) as u16).to_be_bytes()));
    }
    let (_, description) = filtered(proposal::<Samples>(&block), &block);
    assert_eq!(description, "16-bit big-endian samples, less a plane over rows of 300");
}
