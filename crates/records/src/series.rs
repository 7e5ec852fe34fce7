//! A series is a list of integers, each of which belongs to a record. Every column is made of a few.

use std::sync::Arc;

/// The numbers of some records, in rising order.
pub(crate) type Rows = Arc<[u32]>;

/// What a series' integers are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Dictionary indices, which are assigned from 0 upwards in order of first appearance.
    Ids,
    /// Quantities.
    Numbers,
}

/// Integers, which take one byte each if they all fit.
pub(crate) enum Values {
    Narrow(Vec<u8>),
    Wide(Vec<i64>),
}

impl Values {
    pub(crate) fn new(values: Vec<i64>) -> Self {
        if values.iter().fold(0, |bits, &value| bits | value) as u64 > 255 {
            return Self::Wide(values);
        }
        Self::Narrow(values.iter().map(|&value| value as u8).collect())
    }

    /// Like [`new`](Self::new), but makes no wide list on the way to a narrow one.
    pub(crate) fn collect(values: impl Iterator<Item = i64> + Clone) -> Self {
        if values.clone().all(|value| value as u64 <= 255) {
            return Self::Narrow(values.map(|value| value as u8).collect());
        }
        Self::Wide(values.collect())
    }

    /// The memory that each takes.
    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Narrow(_) => 1,
            Self::Wide(_) => 8,
        }
    }

    /// The value at `index`, or 0 if there is none.
    #[inline(always)]
    pub(crate) fn get(&self, index: usize) -> i64 {
        match self {
            Self::Narrow(values) => values.get(index).map_or(0, |&value| value.into()),
            Self::Wide(values) => values.get(index).copied().unwrap_or(0),
        }
    }
}

pub(crate) struct Series {
    pub(crate) kind: Kind,
    pub(crate) rows: Rows,
    pub(crate) values: Values,
}

/// Some of the values of a series, by their indices.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a> {
    pub(crate) rows: &'a Rows,
    pub(crate) pieces: &'a [std::ops::Range<usize>],
}

impl Selection<'_> {
    pub(crate) fn len(self) -> usize {
        self.pieces.iter().map(ExactSizeIterator::len).sum()
    }
}

impl Series {
    pub(crate) fn empty() -> Self {
        Self { kind: Kind::Numbers, rows: Rows::default(), values: Values::Narrow(Vec::new()) }
    }

    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = i64> {
        (0..self.len()).map(|index| self.values.get(index))
    }

    pub(crate) fn select(&self, pieces: &[std::ops::Range<usize>]) -> Vec<i64> {
        let mut selected = Vec::with_capacity(pieces.iter().map(ExactSizeIterator::len).sum());
        for piece in pieces {
            match &self.values {
                Values::Narrow(values) => {
                    selected.extend(values[piece.clone()].iter().map(|&value| i64::from(value)))
                }
                Values::Wide(values) => selected.extend_from_slice(&values[piece.clone()]),
            }
        }
        selected
    }

    /// Calls `visit` for each selected value of another series, with its member of `outputs` and the
    /// index of this series' latest value in the same record or before. That index is `usize::MAX`
    /// if there is none yet.
    #[inline(always)]
    pub(crate) fn align<T>(
        &self,
        selection: Selection,
        outputs: &mut [T],
        mut visit: impl FnMut(&mut T, usize),
    ) {
        let (mut rest, mut passed) = (outputs, 0);
        // A series that has a value in each of the first so many records needs no search.
        let is_dense = self.rows.last().is_some_and(|&last| last as usize + 1 == self.len());
        for piece in selection.pieces {
            let outputs;
            (outputs, rest) = rest.split_at_mut(piece.len());
            let rows = selection.rows[piece.clone()].iter();
            if Arc::ptr_eq(&self.rows, selection.rows) {
                piece.clone().zip(outputs).for_each(|(index, output)| visit(output, index));
            } else if is_dense {
                rows.zip(outputs)
                    .for_each(|(&row, output)| visit(output, (row as usize).min(self.len() - 1)));
            } else {
                for (&row, output) in rows.zip(outputs) {
                    passed = count_up_to(&self.rows, row, passed);
                    visit(output, passed.wrapping_sub(1));
                }
            }
        }
    }

    /// For a series of ids, the records in which each first appears.
    pub(crate) fn first_rows(&self) -> Rows {
        let mut firsts = Vec::new();
        for (id, &row) in self.iter().zip(self.rows.iter()) {
            if id == firsts.len() as i64 {
                firsts.push(row);
            }
        }
        if firsts.len() == self.len() { self.rows.clone() } else { firsts.into() }
    }
}

/// How many of `rows` are at most `row`, given that at least `passed` are.
#[inline(always)]
pub(crate) fn count_up_to(rows: &[u32], row: u32, passed: usize) -> usize {
    let is_passed = |index: usize| rows.get(index).is_some_and(|&other| other <= row);
    if !is_passed(passed + 1) {
        return passed + usize::from(is_passed(passed));
    }
    // Search with doubling steps, so that aligning a short series with a long one does not scan the
    // long one.
    let mut step = 4;
    while is_passed(passed + step) {
        step *= 2;
    }
    let window = &rows[passed..rows.len().min(passed + step)];
    passed + window.partition_point(|&other| other <= row)
}
