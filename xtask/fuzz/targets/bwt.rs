//! The stage, the inverse from stored rows, and the sorters on blocks long enough to reach them all.
#![no_main]

use std::sync::LazyLock;

use bwt::{Forward, Inverse, Row, Starts};
use harness::seeds::{Seed, scripts};
use harness::stages::Stages;
use harness::{accepted, inflate};

const SORT: u8 = 1;
const INVERT_FROM_ROWS: u8 = 2;

static STAGE: LazyLock<Stages> = LazyLock::new(|| Stages::new(["bwt"]));

harness::target!(seeds(), |mode, data| match mode {
    SORT => sort(&inflate(data)),
    INVERT_FROM_ROWS => invert_from_rows(data),
    _ => STAGE.check(mode, data),
});

fn seeds() -> Vec<Seed> {
    let long = scripts().into_iter().flat_map(|s| [(SORT, s.clone()), (INVERT_FROM_ROWS, s)]);
    long.chain(STAGE.seeds(&[])).collect()
}

/// The inverse refuses a column that is no text's transform, so a round trip proves the sort.
fn sort(original: &[u8]) {
    let (mut forward, mut inverse) = (Forward::default(), Inverse::default());
    let (mut block, mut other) = (original.to_vec(), original.to_vec());
    let row = forward.transform(&mut block).unwrap();
    let starts = forward.transform_with_starts(&mut other).unwrap();
    assert!(block == other, "the two transforms differ");
    inverse.invert(&mut block, row).unwrap();
    inverse.invert_from(&mut other, &starts).unwrap();
    assert!(block == original && other == original);
}

fn invert_from_rows(data: &[u8]) {
    let Some((numbers, script)) = data.split_first_chunk::<6>() else { return };
    let mut numbers = numbers.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair).into());
    let mut column = inflate(script);
    let origin = numbers.next().unwrap();
    let rows = numbers.take(Starts::row_count(column.len())).map(Row).collect();
    accepted(Inverse::default().invert_any_column(&mut column.clone(), Row(origin)));
    accepted(Inverse::default().invert_from(&mut column, &Starts { origin, rows }));
}
