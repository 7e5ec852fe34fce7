//! Tests the refinement against naively sorted rotations, and the packed forms at their limits.

use proptest::prelude::*;

use super::intervals::{Intervals, Tally};
use super::queue::{Child, Queue};
use super::refine::refine;
use super::split::{Cell, Model};
use super::{decode, encode};

/// Count, rows left in the smaller half and the larger, and share.
type Table = [u32; 4];

impl Model for &mut Vec<Table> {
    fn code(&mut self, cell: &Cell, share: u32) -> u32 {
        self.push([cell.count, cell.small, cell.large, share]);
        share
    }

    fn is_out_of_input(&self) -> bool {
        false
    }
}

/// Halves sorted rotations at their first differing bit, and lists the tables that are not forced.
fn naive_tables(rows: &[Vec<u8>], tables: &mut Vec<Table>) {
    let (top, bottom) = (&rows[0], &rows[rows.len() - 1]);
    let Some(order) = (0..top.len()).find(|&at| top[at] != bottom[at]) else { return };
    let bit = (top[order] ^ bottom[order]).ilog2();
    let (left, right) = rows.split_at(rows.partition_point(|row| row[order] >> bit & 1 == 0));
    let lesser = if left.len() > right.len() { right } else { left };
    let count =
        |rows: &[Vec<u8>], byte| rows.iter().filter(|row| row.last() == Some(&byte)).count();
    let mut bytes: Vec<_> = (0..=255).map(|byte| (count(rows, byte), byte)).collect();
    bytes.sort_unstable();
    let (mut small, mut large) = (lesser.len(), rows.len() - lesser.len());
    for (total, byte) in bytes.into_iter().rev() {
        let share = count(lesser, byte);
        if total.saturating_sub(large) < total.min(small) {
            tables.push([total, small, large, share].map(|number| number as u32));
        }
        (small, large) = (small - share, large - (total - share));
    }
    naive_tables(left, tables);
    naive_tables(right, tables);
}

proptest! {
    #![proptest_config(testkit::cases(60))]

    #[test]
    fn the_walk_meets_the_contexts_of_the_sorted_rotations(text in testkit::bytes(200)) {
        prop_assume!(!text.is_empty());
        let mut rows: Vec<_> = (0..text.len()).map(|at| [&text[at..], &text[..at]].concat()).collect();
        rows.sort();
        let column: Vec<_> = rows.iter().map(|row| row[text.len() - 1]).collect();
        let (mut totals, mut walked, mut expected) = ([0; 256], Vec::new(), Vec::new());
        column.iter().for_each(|&byte| totals[usize::from(byte)] += 1);
        refine(&totals, &column, &mut walked);
        naive_tables(&rows, &mut expected);
        walked.sort_unstable();
        expected.sort_unstable();
        prop_assert_eq!(walked, expected);
    }

    #[test]
    fn every_path_writes_and_reads_the_same_bytes(column in testkit::bytes(3000)) {
        simd::compare_paths(|| {
            let (mut coded, mut decoded) = (Vec::new(), vec![0; column.len()]);
            encode(&column, &mut coded).unwrap();
            decode(&coded, &mut decoded).unwrap();
            assert!(decoded == column);
            coded
        });
    }
}

#[test]
fn large_numbers_survive_packing() {
    let sizes = [1, 2, 255, 256, 1 << 20, (1 << 24) - 2, (1 << 24) - 1, i32::MAX as u32];
    let (mut intervals, mut queue, mut end) = (Intervals::new(30), Queue::default(), 0);
    for rows in sizes {
        intervals.write(&mut end, Tally::new(7, rows, !rows));
        [0, 255].into_iter().for_each(|label| queue.push_child(Child { label, rows }));
        assert!(queue.close(rows, 15));
    }
    let (mut at, mut children) = (0, queue.children());
    for (rows, context) in sizes.into_iter().zip(queue.contexts()) {
        let tally = intervals.read(&mut at);
        assert!((tally.byte(), tally.count()) == (7, rows) && (rows == 1 || tally.image == !rows));
        assert_eq!((context.start, context.children, context.forced), (rows, 2, 15));
        let pair = [children.take(), children.take()].map(|child| (child.label, child.rows));
        assert_eq!(pair, [(0, rows), (255, rows)]);
    }
    assert_eq!(at, end);
}

#[test]
fn counts_of_over_16_million_come_back() {
    let mut column = vec![b'b'; 17 << 20];
    column[..3].copy_from_slice(b"bab");
    let (mut coded, mut decoded) = (Vec::new(), vec![0; column.len()]);
    encode(&column, &mut coded).unwrap();
    decode(&coded, &mut decoded).unwrap();
    assert!(decoded == column && coded.len() < 40, "{} bytes", coded.len());
}
