//! What an explanation is made of, before it is laid out.

use std::ops::Range;

use crate::direction::Direction;
use crate::table::Column::{self, Left, Right};
use crate::table::{Table, grouped};

use super::drawings::{Histogram, Interval, fitted_trie};
use super::film::{Figure, Film, Scene};
use super::trie::{Leaf, Trie};
use crate::show::count;

/// A step of a table is shown with this many rows before it.
const ROWS_BEHIND: usize = 7;

/// How much is shown, and in how much room.
#[derive(Clone, Copy)]
pub struct View<'a> {
    /// The most rows in a table.
    pub rows: usize,
    /// The room for a drawing, in CSS pixels.
    pub width: f64,
    /// What backward search looks for, if it is shown. If this is empty, a pattern is chosen.
    pub pattern: Option<&'a [u8]>,
}

pub struct Explanation {
    pub title: String,
    pub direction: Direction,
    /// A sentence that says what the input is.
    pub source: String,
    pub input: Vec<u8>,
    pub chapters: Vec<Chapter>,
}

/// One stage.
pub struct Chapter {
    pub step: chain::Step,
    pub blocks: Vec<Block>,
    /// What the stage does to the size, as the rest of a sentence that starts with its name.
    pub account: Option<String>,
    pub scenes: Vec<Scene>,
    pub output: Vec<u8>,
}

pub enum Block {
    Prose(String),
    /// Says what was left out.
    Cut(String),
    Table(Table),
    Trie(Trie),
    /// Appears only in HTML. A table beside it has the numbers.
    Intervals {
        intervals: Vec<Interval>,
        width: f64,
    },
    /// Appears only in HTML, in a single step.
    Figure(Figure),
}

impl Explanation {
    /// One with no chapters yet.
    pub fn new(
        recipe: &chain::Recipe,
        direction: Direction,
        source: String,
        input: Vec<u8>,
    ) -> Self {
        let title = format!("{} {recipe}", direction.order("Encoding with", "Decoding").0);
        Self { title, direction, source, input, chapters: Vec::new() }
    }

    /// Why encoding gave the size that it did.
    pub fn why(&self) -> Option<String> {
        let last = self.chapters.last().filter(|_| self.direction == Direction::Encode)?;
        let (before, after) = (self.input.len(), last.output.len());
        let verb = if before == after { "stayed" } else { "became" };
        let mut text = format!("Why {} {verb} {}:", count(before, "byte"), grouped(after as u64));
        let mut length = before;
        for Chapter { step, account, output, .. } in &self.chapters {
            let sizes = format!("{} to {}", grouped(length as u64), grouped(output.len() as u64));
            text += &match account {
                Some(account) => format!(" {step} {account} ({sizes})."),
                None => format!(" {step} goes from {sizes}."),
            };
            length = output.len();
        }
        Some(text)
    }

    /// The size and entropy of the input, and after each stage.
    pub fn summary(&self) -> Table {
        let figures = ["Bytes", "Distinct", "Entropy, bits/byte", "Entropy, bytes"].map(Right);
        let mut table = Table::new([Left("After")].into_iter().chain(figures));
        let outputs =
            self.chapters.iter().map(|chapter| (chapter.step.to_string(), &chapter.output));
        for (name, bytes) in [("(input)".to_owned(), &self.input)].into_iter().chain(outputs) {
            let histogram = Histogram::of(bytes);
            table.push([
                name,
                grouped(bytes.len() as u64),
                histogram.0.iter().filter(|&&count| count > 0).count().to_string(),
                format!("{:.3}", histogram.entropy()),
                grouped((histogram.entropy() * bytes.len() as f64 / 8.0).ceil() as u64),
            ]);
        }
        table
    }
}

pub const ENTROPY_NOTE: &str =
    "Entropy is the least that a coder can reach if it knows only how often each byte occurs.";

/// One stage's two sides, and the blocks written about it so far.
pub struct Working<'a> {
    pub direction: Direction,
    pub plain: &'a [u8],
    pub encoded: &'a [u8],
    pub view: View<'a>,
    /// As in [`Chapter`].
    pub account: Option<String>,
    pub blocks: Vec<Block>,
    pub film: Film,
    /// The film's wanted step.
    pub frame: Vec<Block>,
}

impl<'a> Working<'a> {
    pub fn new(direction: Direction, plain: &'a [u8], encoded: &'a [u8], view: View<'a>) -> Self {
        let (account, blocks, film, frame) = Default::default();
        Self { direction, plain, encoded, view, account, blocks, film, frame }
    }

    /// The one that suits the direction.
    pub fn either<T>(&self, encoding: T, decoding: T) -> T {
        match self.direction {
            Direction::Encode => encoding,
            Direction::Decode => decoding,
        }
    }

    pub fn say(&mut self, prose: impl Into<String>) {
        self.blocks.push(Block::Prose(prose.into()));
    }

    /// An empty table, to be filled and then [shown](Self::show).
    pub fn table(&self, columns: impl IntoIterator<Item = Column>) -> Rows {
        Rows { table: Table::new(columns), kept: 0..self.view.rows, offered: 0 }
    }

    /// The same for a table that has a row for each step, to be [played](Self::play).
    pub fn steps(&self, columns: impl IntoIterator<Item = Column>) -> Rows {
        let so_far = |step: usize| step.saturating_sub(ROWS_BEHIND)..step.saturating_add(1);
        Rows { kept: self.film.ahead().map_or(0..self.view.rows, so_far), ..self.table(columns) }
    }

    /// Shows a table and makes it a scene, whose steps come with what was last said and drawn.
    pub fn play(&mut self, mut rows: Rows) {
        if self.film.add("Steps", rows.offered).is_none() {
            return self.show(rows);
        }
        let said = self.blocks.iter().rposition(|block| matches!(block, Block::Prose(_)));
        rows.table.mark_last();
        self.frame = self.blocks.split_off(said.unwrap_or(0));
        self.frame.push(Block::Table(rows.table));
    }

    /// Adds a scene. `draw` gives a step's caption and figures, and is called only if it is wanted.
    pub fn scene(
        &mut self,
        title: &'static str,
        steps: usize,
        draw: impl FnOnce(usize) -> (String, Vec<Figure>),
    ) {
        if let Some((caption, figures)) = self.film.add(title, steps).map(draw) {
            self.frame.push(Block::Prose(caption));
            self.frame.extend(figures.into_iter().map(Block::Figure));
        }
    }

    pub fn show(&mut self, rows: Rows) {
        if !rows.table.is_empty() {
            self.blocks.push(Block::Table(rows.table));
        }
        if rows.offered > rows.kept.end {
            self.blocks.push(Block::Cut(count(rows.offered - rows.kept.end, "more row")));
        }
    }

    pub fn draw_trie(&mut self, leaves: Vec<Leaf>) {
        let View { rows, width, .. } = self.view;
        self.blocks.extend(fitted_trie(&leaves, rows, width, &[]).map(Block::Trie));
    }

    pub fn draw_intervals(&mut self, intervals: Vec<Interval>) {
        self.blocks.push(Block::Intervals { intervals, width: self.view.width });
    }
}

/// A table that keeps some of its rows and counts the others.
pub struct Rows {
    table: Table,
    kept: Range<usize>,
    offered: usize,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.offered
    }

    pub fn is_empty(&self) -> bool {
        self.offered == 0
    }

    pub fn has_room(&self) -> bool {
        self.kept.contains(&self.offered)
    }

    /// `cells` gets the row's number, and is called only if the row is kept.
    pub fn offer<C: IntoIterator<Item = String>>(&mut self, cells: impl FnOnce(usize) -> C) {
        if self.has_room() {
            self.table.push(cells(self.offered));
        }
        self.offered += 1;
    }

    /// Makes the row that was last offered stand out.
    pub fn mark(&mut self) {
        if self.offered <= self.kept.end {
            self.table.mark_last();
        }
    }
}
