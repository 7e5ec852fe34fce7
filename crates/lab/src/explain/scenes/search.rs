//! Backward search, as in an FM-index: finding a pattern from `t[]` alone, without decoding.
//!
//! The rows that start with a string are neighbours. Those among them whose `t[]` is `c` have `c`
//! just before that string, and equal bytes keep their order from the last column to the first. So
//! counting `c` in `t[]` gives the rows that start with the string one byte longer.

use std::ops::Range;

use super::matrix::Matrix;
use crate::explain::film::Tone::{Done, Focus, Label, Plain};
use crate::explain::film::{Figure, Tone, around, with_gaps};
use crate::explain::working::Working;
use crate::rotations;
use crate::show::{count, symbol, symbols};
use crate::table::Column::{Left, Right};

const PATTERN_SHOWN: usize = 24;
const POSITIONS_SHOWN: usize = 12;

/// One byte of the pattern.
struct Step {
    /// Where it is in the pattern.
    at: usize,
    /// The rows that start with the rest of the pattern after it.
    before: Range<usize>,
    /// How many bytes of `t[]` are smaller.
    smaller: usize,
    /// How often it occurs in `t[]` above the start and above the end of `before`.
    ranks: Range<usize>,
}

impl Step {
    fn after(&self) -> Range<usize> {
        self.smaller + self.ranks.start..self.smaller + self.ranks.end
    }
}

/// The steps from the pattern's last byte to its first, or until no row is left.
fn search(column: &[u8], pattern: &[u8]) -> Vec<Step> {
    let (mut steps, mut rows) = (Vec::new(), 0..column.len());
    for (at, &byte) in pattern.iter().enumerate().rev() {
        let rank = |row: usize| memchr::memchr_iter(byte, &column[..row]).count();
        let smaller = column.iter().filter(|&&other| other < byte).count();
        let step = Step { at, ranks: rank(rows.start)..rank(rows.end), before: rows, smaller };
        rows = step.after();
        steps.push(step);
        if rows.is_empty() {
            break;
        }
    }
    steps
}

/// Adds the table and the scene, if the view asks for a search.
pub fn show(working: &mut Working, column: &[u8]) {
    let (text, Some(pattern)) = (working.plain, working.view.pattern) else { return };
    let pattern = if pattern.is_empty() { &text[..text.len().min(3)] } else { pattern };
    // The inverse accepts any column, but only a real last column has sorted rows to search.
    let index = rotations::sort(text).map(|(_, index)| index).unwrap_or_default();
    if !index.iter().map(|start| &text[(start + text.len() - 1) % text.len()]).eq(column) {
        return working
            .say("This t[] is not the last column of any text, so it cannot be searched.");
    }
    let steps = search(column, pattern);
    let found = steps.last().map_or(0..0, Step::after);
    let result = result(pattern, &index[found], text.len());
    table(working, pattern, &steps);
    working.say(&result);
    film(working, column, pattern, &steps, result);
}

fn table(working: &mut Working, pattern: &[u8], steps: &[Step]) {
    working.say(format!(
        "Backward search finds {} without decoding. It keeps the range of rows, from top up to but \
         not including bottom, that start with the part of the pattern read so far. It reads the \
         pattern from its last byte. For a byte c, C[c] counts the smaller bytes in t[], and \
         rank(c, i) counts c in t[] above row i. The new range runs from C[c] + rank(c, top) to \
         C[c] + rank(c, bottom).",
        symbols(pattern, PATTERN_SHOWN)
    ));
    let figures = ["top", "bottom", "C[c]", "rank(c, top)", "rank(c, bottom)"].map(Right);
    let columns =
        [Left("c")].into_iter().chain(figures).chain([Left("New rows"), Left("Start with")]);
    let mut rows = working.table(columns);
    for step @ Step { at, before, smaller, ranks } in steps {
        rows.offer(|_| {
            let figures = [before.start, before.end, *smaller, ranks.start, ranks.end];
            let found = [listed(step.after()), symbols(&pattern[*at..], PATTERN_SHOWN)];
            [symbol(pattern[*at])].into_iter().chain(figures.map(|it| it.to_string())).chain(found)
        });
    }
    working.show(rows);
}

fn listed(rows: Range<usize>) -> String {
    match rows.len() {
        0 => "none".to_owned(),
        1 => rows.start.to_string(),
        _ => format!("{} to {}", rows.start, rows.end - 1),
    }
}

/// `starts` are the entries of `index[]` in the rows that were found.
fn result(pattern: &[u8], starts: &[usize], length: usize) -> String {
    let mut inside = Vec::from_iter(starts.iter().filter(|&start| start + pattern.len() <= length));
    inside.sort_unstable();
    let pattern = symbols(pattern, PATTERN_SHOWN);
    let mut text = match inside.len() {
        0 => format!("{pattern} does not occur in the text."),
        found => {
            let shown =
                Vec::from_iter(inside.iter().take(POSITIONS_SHOWN).map(|it| it.to_string()));
            let more = if found > POSITIONS_SHOWN { ", …" } else { "" };
            format!(
                "{pattern} occurs {}. For the rows found, index[] gives the starts: {}{more}. An \
                 FM-index stores only some of index[], and walks from row to row to reach an entry \
                 that it has.",
                count(found, "time"),
                shown.join(", ")
            )
        }
    };
    if starts.len() > inside.len() {
        let wrapped = count(starts.len() - inside.len(), "row");
        text += &format!(
            " In {wrapped} the match wraps round the end of the text, so it does not count."
        );
    }
    text
}

/// Each byte takes two frames: its occurrences in `t[]`, and then the rows that they lead to.
fn film(working: &mut Working, column: &[u8], pattern: &[u8], steps: &[Step], result: String) {
    let matrix = Matrix::new(working, None, ["t[i]", ""]);
    let mut first_column = column.to_vec();
    working.scene("Search", 2 * steps.len(), |frame| {
        first_column.sort_unstable();
        let (step, has_moved) = (&steps[frame / 2], frame % 2 == 1);
        let (byte, name) = (pattern[step.at], symbol(pattern[step.at]));
        let (rows, matched) = match has_moved {
            false => (step.before.clone(), &pattern[step.at + 1..]),
            true => (step.after(), &pattern[step.at..]),
        };
        let cell = |row: usize, at: usize| match matched.get(at).filter(|_| rows.contains(&row)) {
            _ if at + 1 == column.len() => {
                let is_counted = !has_moved && rows.contains(&row) && column[row] == byte;
                if is_counted { Focus } else { Plain }.tile(symbol(column[row]))
            }
            Some(&known) => if has_moved && at == 0 { Focus } else { Done }.tile(symbol(known)),
            None if at == 0 => Plain.tile(symbol(first_column[row])),
            None => Label.tile("·"),
        };
        let counted = rows.clone().find(|&row| !has_moved && column[row] == byte);
        let foci = [counted.unwrap_or(rows.start), rows.end.saturating_sub(1)];
        let grid = matrix.draw(&matrix.near(&foci), cell, |_| Label.tile(""));
        let shown = with_gaps(pattern.len(), &[around(step.at, 6)]);
        let strip = Figure::strip("Pattern", shown, |at| Tone::in_turn(step.at, at).tile(symbol(pattern[at])));
        let Step { smaller, ranks, .. } = step;
        let caption = if has_moved {
            let ending = if frame + 1 == 2 * steps.len() { &result } else { "" };
            format!(
                "t[] has {smaller} smaller than {name}, so the rows that start with {name} begin at \
                 {smaller}. Skip {} and take {}. Rows that start with {}: {}. {ending}",
                ranks.start,
                ranks.len(),
                symbols(matched, PATTERN_SHOWN),
                listed(rows.clone())
            )
        } else {
            let known = match matched {
                [] => "Backward search reads the pattern from its end, and starts with all rows".to_owned(),
                _ => format!("Rows that start with {}: {}", symbols(matched, PATTERN_SHOWN), listed(rows.clone())),
            };
            format!(
                "{known}. The next byte is {name}. Count it in t[]: {} in these rows, and {} above them.",
                ranks.len(),
                ranks.start
            )
        };
        (caption, vec![strip, grid])
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rows_found_are_those_that_start_with_the_pattern() {
        for seed in 0..200 {
            let letters =
                |length| Vec::from_iter(testkit::random(length, seed).iter().map(|it| it % 3));
            let (text, pattern) =
                (letters(1 + seed as usize % 23), letters(30)[26 + seed as usize % 4..].to_vec());
            let (encoded, index) = (bwt::encode(&text).unwrap(), rotations::sort(&text).unwrap().1);
            let matches = |row: &usize| {
                text.iter().cycle().skip(index[*row]).take(pattern.len()).eq(&pattern)
            };
            let found = search(&encoded[4..], &pattern).last().unwrap().after();
            assert!(found.eq((0..text.len()).filter(matches)), "{pattern:?} in {text:?}");
        }
    }
}
