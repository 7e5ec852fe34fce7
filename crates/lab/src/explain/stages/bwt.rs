//! The sorted rotations and the walk back, in the assignment's words.

use crate::direction::Direction;
use crate::explain::scenes;
use crate::explain::working::Working;
use crate::rotations;
use crate::show::{last_symbols, rotation, symbol, symbols};
use crate::table::Column::{Left, Right};

/// Longer rotations are shown by their start.
const ROTATION_SHOWN: usize = 28;

pub fn watch(working: &mut Working) {
    let Some((first, column)) = rotations::split(working.encoded) else { return };
    let next = rotations::next(column);
    working.account = Some("only reorders the bytes, and puts first in front as 4 more".to_owned());
    match working.direction {
        Direction::Encode => sorting(working, first, column, &next),
        Direction::Decode => walking(working, first, column, &next),
    }
    scenes::search::show(working, column);
}

fn sorting(working: &mut Working, first: usize, column: &[u8], next: &[usize]) {
    let (text, index) = (working.plain, rotations::index(first, next));
    scenes::sorting::film(working, first, column, &index);
    working.say(
        "Write down every rotation of the input (the course calls them circular suffixes), and sort \
         them. index[i] is where sorted rotation i starts in the input, and t[i] is its last byte. \
         first is the row in which the input itself lands, where index[i] is 0. next[i], which only \
         decoding needs, is the row of the rotation that starts one byte later.",
    );
    let mut rows = working.table([
        Right("i"),
        Left("Rotation"),
        Left("Sorted"),
        Left("t[i]"),
        Right("index[i]"),
        Right("next[i]"),
        Left(""),
    ]);
    for (i, &start) in index.iter().enumerate() {
        rows.offer(|_| {
            let note = if i == first { "← first" } else { "" }.to_owned();
            let [unsorted, sorted] = [i, start].map(|start| rotation(text, start, ROTATION_SHOWN));
            [
                i.to_string(),
                unsorted,
                sorted,
                symbol(column[i]),
                start.to_string(),
                next[i].to_string(),
                note,
            ]
        });
        if i == first {
            rows.mark();
        }
    }
    working.show(rows);
    working.say(format!(
        "The output is first = {first}, as four bytes, and then t[] = {}",
        symbols(column, 48)
    ));
}

fn walking(working: &mut Working, first: usize, column: &[u8], next: &[usize]) {
    let opening = |row: usize| symbol(column[next[row]]);
    scenes::inverse::film(working, first, column, next);
    working.say(format!(
        "The input is first = {first} and t[], the last column of the sorted rotations. Sorting t[] \
         gives the byte with which each row starts. Equal bytes keep their order from one column to \
         the other, so next[i] is the row whose t[] is the very byte that starts row i."
    ));
    let mut rows =
        working.table([Right("i"), Left("Starts with"), Left("t[i]"), Right("next[i]"), Left("")]);
    for i in 0..column.len() {
        let note = if i == first { "← first" } else { "" };
        rows.offer(|_| {
            [i.to_string(), opening(i), symbol(column[i]), next[i].to_string(), note.to_owned()]
        });
        if i == first {
            rows.mark();
        }
    }
    working.show(rows);

    working.say(format!("Start in row first = {first}. Write the byte that starts the row, go to next[row], and repeat."));
    let mut rows = working.table([
        Right("Step"),
        Right("Row"),
        Left("Starts with"),
        Right("next[row]"),
        Left("Output so far"),
    ]);
    for (step, row) in rotations::walk(first, next).enumerate() {
        let so_far = || last_symbols(&working.plain[..=step], ROTATION_SHOWN);
        rows.offer(|_| {
            [step.to_string(), row.to_string(), opening(row), next[row].to_string(), so_far()]
        });
    }
    working.show(rows);
}
