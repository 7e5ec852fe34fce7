//! The inverse at the lengths where its lanes, tiles and strips change shape.

use bwt::{Forward, Inverse, Row};

fn assert_inverts(original: &[u8], inverse: &mut Inverse) {
    let mut column = original.to_vec();
    let starts = Forward::new().transform_with_starts(&mut column).unwrap();
    let mut block = column.clone();
    inverse.invert_from(&mut block, &starts).unwrap();
    assert!(block == original, "from starts, at {} bytes", original.len());
    inverse.invert(&mut column, Row(0)).unwrap();
    column.rotate_right(starts.origin as usize);
    assert!(column == original, "from a row, at {} bytes", original.len());
}

#[test]
fn lengths_around_whole_strips() {
    let mut inverse = Inverse::new();
    for whole in [256, 1 << 10, 8 << 10, 16 << 10, 24 << 10, 64 << 10] {
        for length in whole - 2..whole + 2 {
            assert_inverts(&testkit::text(length, 1), &mut inverse);
            assert_inverts(&testkit::periodic(b"ba", length), &mut inverse);
        }
    }
}

#[test]
fn periods_around_the_shortcut_in_blocks_near_and_far() {
    let mut inverse = Inverse::new();
    for (period, copies) in [(255, 200), (256, 200), (257, 200), (1024, 1024), (1025, 1024)] {
        assert_inverts(&testkit::text(period, 2).repeat(copies), &mut inverse);
    }
    assert_inverts(&testkit::text((1 << 20) + 1, 3), &mut inverse);
}
