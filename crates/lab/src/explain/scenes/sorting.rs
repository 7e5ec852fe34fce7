//! The rotations, sorted by ever more of their bytes, and `t[]` read off them.

use super::matrix::{COLUMNS, Matrix, ROWS};
use crate::explain::film::Tone::{Done, Focus, Label, Plain};
use crate::explain::film::{Figure, Tone, around};
use crate::explain::working::Working;
use crate::rotations::rotation;
use crate::show::{count, symbol};

pub fn film(working: &mut Working, first: usize, column: &[u8], index: &[usize]) {
    let (text, length) = (working.plain, index.len());
    let byte = |start: usize, at: usize| symbol(text[(start + at) % length]);
    let matrix = |first, last| Matrix::new(working, first, [last, "index[i]"]);
    let (mut plain, headed, marked) =
        (matrix(None, ""), matrix(None, "t[i]"), matrix(Some(first), "t[i]"));
    let top = [around(0, ROWS - 1)];
    working.scene("Rotate", 1, |_| {
        let cell = |row, at| if row == 0 { Done } else { Plain }.tile(byte(row, at));
        let caption =
            "Write down every rotation. Row i starts at byte i of the input, and wraps round.";
        (caption.to_owned(), vec![plain.draw(&top, cell, |row| Label.tile(row))])
    });

    let shared = |a: usize, b: usize| {
        let pairs = rotation(text, a).zip(rotation(text, b)).take(COLUMNS);
        pairs.take_while(|(a, b)| a == b).count()
    };
    let longest_tie = index.windows(2).take(ROWS).map(|it| shared(it[0], it[1])).max();
    let deepest = (longest_tie.unwrap_or(0) + 1).min(length).min(COLUMNS);
    working.scene("Sort", deepest, |step| {
        let (depth, is_last) = (step + 1, step + 1 == deepest);
        // Rows that share their first bytes are neighbours in the real order. Until a later step
        // tells them apart, they stay as they were written.
        let ties = index.chunk_by(|&a, &b| !is_last && shared(a, b) >= depth);
        let as_written = |starts: &[usize]| {
            let mut starts = starts.to_vec();
            starts.sort_unstable();
            starts
        };
        let order = Vec::from_iter(ties.flat_map(as_written).take(ROWS));
        let rest = match (is_last, longest_tie >= Some(depth)) {
            (false, _) => "Some rows still tie, and the next byte will decide.",
            (true, true) => "Later bytes decide the rest. Equal rotations may come in any order.",
            (true, false) => "None of these rows tie now, so they are sorted.",
        };
        let cell = |row: usize, at| Tone::in_turn(at, step).tile(byte(order[row], at));
        plain.focus = step;
        let grid = plain.draw(&top, cell, |row| Label.tile(order[row]));
        (format!("Sort the rows by their first {}. {rest}", count(depth, "byte")), vec![grid])
    });

    working.scene("Read t[]", length, |i| {
        let tone = |row, at| if at + 1 == length { Tone::in_turn(row, i) } else { Plain };
        let cell = |row: usize, at| tone(row, at).tile(byte(index[row], at));
        let grid = headed.draw(&headed.near(&[i]), cell, |row| Label.tile(index[row]));
        let caption = format!(
            "t[{i}] is {}, the last byte of row {i}. In the input it comes just before byte \
             index[{i}] = {}, wrapping round.",
            symbol(column[i]),
            index[i]
        );
        (caption, vec![grid, Figure::tape("t[]", &column[..=i], i, symbol)])
    });

    working.scene("Find first", 1, |_| {
        let cell = |row: usize, at| {
            let tone = if at + 1 == length { Done } else { Plain };
            if row == first { Focus } else { tone }.tile(byte(index[row], at))
        };
        let grid = marked.draw(&marked.near(&[first]), cell, |row| Label.tile(index[row]));
        let caption = format!(
            "The input itself is in row {first}, where index[i] is 0. The output is first = {first}, \
             as four bytes, and then t[]."
        );
        (caption, vec![grid, Figure::tape("t[]", column, length, symbol)])
    });
}
