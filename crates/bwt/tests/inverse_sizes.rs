//! The inverse at the lengths where its links, lanes and tiles change shape, on any number of threads.

use bwt::{Forward, Inverse, Pool, Row, Threads};

fn inverters() -> [Inverse; 3] {
    [1, 2, 7].map(|threads| Inverse::new(&Pool::new(Threads::new(threads))))
}

fn assert_inverts(original: &[u8], inverters: &mut [Inverse]) {
    let mut column = original.to_vec();
    let starts = Forward::default().transform_with_starts(&mut column).unwrap();
    for inverse in inverters {
        let mut block = column.clone();
        inverse.invert_from(&mut block, &starts).unwrap();
        assert!(block == original, "from starts, at {} bytes", original.len());
        block.copy_from_slice(&column);
        inverse.invert(&mut block, Row(0)).unwrap();
        block.rotate_right(starts.origin as usize);
        assert!(block == original, "from a row, at {} bytes", original.len());
    }
}

#[test]
fn lengths_around_whole_tiles() {
    let mut inverters = inverters();
    for whole in [256, 1 << 10, 12 << 10, 15 << 10, 16 << 10, 30 << 10, 256 << 10] {
        for length in whole - 2..whole + 2 {
            assert_inverts(&testkit::text(length, 1), &mut inverters);
            assert_inverts(&testkit::periodic(b"ba", length), &mut inverters);
        }
    }
}

#[test]
fn periods_around_the_shortcut_with_plain_and_packed_links() {
    let mut inverters = inverters();
    for (period, copies) in [(255, 200), (256, 200), (257, 200), (1024, 1280), (1025, 1280)] {
        assert_inverts(&testkit::text(period, 2).repeat(copies), &mut inverters);
    }
    assert_inverts(&testkit::text((5 << 18) + 1, 3), &mut inverters);
    assert_inverts(&testkit::random(1_500_001, 4), &mut inverters);
}

#[test]
fn blocks_too_long_for_the_cache() {
    let mut inverters = inverters();
    assert_inverts(&testkit::text((3 << 20) + 1, 5), &mut inverters);
    assert_inverts(&testkit::text(100_003, 6).repeat(32), &mut inverters);
}

/// 255 bytes that open a slot each and use one place of it are the most that a page can waste.
#[test]
fn a_page_with_every_slot_in_use() {
    let page: Vec<_> = (1..=255).chain(std::iter::repeat(0)).take(1 << 15).collect();
    let column = page.repeat(41);
    let mut next: Vec<_> = (0..column.len()).collect();
    next.sort_by_key(|&row| column[row]);
    let rows = std::iter::successors(Some(next[9]), |&row| Some(next[row]));
    let expected: Vec<_> = rows.take(column.len()).map(|row| column[row]).collect();
    for mut inverse in inverters() {
        let mut block = column.clone();
        inverse.invert_any_column(&mut block, Row(9)).unwrap();
        assert!(block == expected);
    }
}
