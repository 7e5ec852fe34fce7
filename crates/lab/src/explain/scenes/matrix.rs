//! The matrix of rotations, cut down to the rows and columns that a step is about.

use std::ops::Range;

use crate::explain::film::Tone::Label;
use crate::explain::film::{Figure, Tile, around, with_gaps};
use crate::explain::working::Working;

/// A matrix of up to this many rows is shown whole.
pub const ROWS: usize = 24;
/// Where there is room, so many columns are shown before the last.
pub const COLUMNS: usize = 15;
/// In CSS pixels: the rows' numbers and the array beside the matrix, one character of a cell, and
/// what surrounds a cell's text.
const MARGINS: f64 = 125.0;
const CHARACTER: f64 = 8.5;
const PADDING: f64 = 6.0;

#[derive(Clone, Copy)]
pub struct Matrix {
    pub length: usize,
    /// How many columns are shown before the last.
    columns: usize,
    /// The column that must be among them.
    pub focus: usize,
    /// The row that is pointed out as `first`.
    pub first: Option<usize>,
    /// The headings of the last column and of the array beside it.
    pub headings: [&'static str; 2],
}

impl Matrix {
    /// For the rotations of the plain text, with as many columns as there is room for.
    pub fn new(working: &Working, first: Option<usize>, headings: [&'static str; 2]) -> Self {
        let widest = working.plain.iter().map(|byte| byte.escape_ascii().len()).max().unwrap_or(1);
        let room = (working.view.width - MARGINS) / (CHARACTER * widest as f64 + PADDING);
        let length = working.plain.len();
        // If some are left out, the last column and two gaps need room too.
        let columns =
            if length <= room as usize { length } else { (room as usize).saturating_sub(2) };
        Self { length, columns: columns.clamp(2, COLUMNS), focus: 0, first, headings }
    }

    /// The rows around each of `foci`.
    pub fn near(&self, foci: &[usize]) -> Vec<Range<usize>> {
        let reach = if self.length <= ROWS { ROWS } else { 8 / foci.len() };
        foci.iter().map(|&row| around(row, reach)).collect()
    }

    /// `cell` takes a row and a column, and `beside` a row.
    pub fn draw(
        &self,
        rows: &[Range<usize>],
        cell: impl Fn(usize, usize) -> Tile,
        beside: impl Fn(usize) -> Tile,
    ) -> Figure {
        let end = self.columns.max(self.focus + 1);
        let shown = [end - self.columns..end, self.length - 1..self.length];
        let columns = with_gaps(self.length, &shown);
        let blanks = std::iter::repeat_n("", columns.len() - 1);
        let headings = ["i"].into_iter().chain(blanks).chain(self.headings);
        let line = |row: Option<usize>| {
            let Some(row) = row else { return vec![Label.tile("⋮")] };
            let cells = columns.iter().map(|at| at.map_or(Label.tile("…"), |at| cell(row, at)));
            let note = if self.first == Some(row) { "first" } else { "" }.to_owned();
            [Tile { note, ..Label.tile(row) }]
                .into_iter()
                .chain(cells)
                .chain([beside(row)])
                .collect()
        };
        let lines = with_gaps(self.length, rows).into_iter().map(line);
        Figure::Grid(
            [headings.map(|it| Label.tile(it)).collect()].into_iter().chain(lines).collect(),
        )
    }
}
