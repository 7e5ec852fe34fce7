//! `next[]` found from `t[]` alone, and the walk along it.

use super::matrix::Matrix;
use crate::explain::film::Tone::{Done, Focus, Label, Plain};
use crate::explain::film::{Figure, Tone};
use crate::explain::working::Working;
use crate::rotations;
use crate::show::symbol;

pub fn film(working: &mut Working, first: usize, column: &[u8], next: &[usize]) {
    let (text, length) = (working.plain, column.len());
    let matrix = Matrix::new(working, Some(first), ["t[i]", "next[i]"]);
    // The tones of a row's first and last byte. The bytes between are never known.
    let cell = |row: usize, at: usize, opening: Option<Tone>, last: Tone| match opening {
        _ if at + 1 == length => last.tile(symbol(column[row])),
        Some(tone) if at == 0 => tone.tile(symbol(column[next[row]])),
        _ => Label.tile("·"),
    };
    let focus_if = |is_it: bool| if is_it { Focus } else { Plain };

    working.scene("Two columns", 2, |step| {
        let caption = [
            format!(
                "The input is first = {first} and t[], the last column of the sorted rotations."
            ),
            "The rows are sorted, so sorting t[] gives the byte with which each starts.".to_owned(),
        ];
        let cell = |row, at| cell(row, at, (step == 1).then_some(Focus), focus_if(step == 0));
        (caption[step].clone(), vec![matrix.draw(&matrix.near(&[0]), cell, |_| Label.tile(""))])
    });

    working.scene("Build next[]", length, |i| {
        let byte = column[next[i]];
        let earlier = column[..next[i]].iter().filter(|&&it| it == byte).count();
        let caption = format!(
            "Row {i} starts with {0} number {1} of the first column. Equal bytes keep their order, \
             and {0} number {1} of t[] is in row {2}. So next[{i}] = {2}.",
            symbol(byte),
            earlier + 1,
            next[i]
        );
        let cell = |row, at| cell(row, at, Some(Tone::in_turn(row, i)), focus_if(row == next[i]));
        let beside =
            |row| if row <= i { Tone::in_turn(row, i).tile(next[row]) } else { Label.tile("") };
        (caption, vec![matrix.draw(&matrix.near(&[i, next[i]]), cell, beside)])
    });

    working.scene("Walk", length, |step| {
        let visited = Vec::from_iter(rotations::walk(first, next).take(step + 1));
        let now = visited[step];
        let tone = |row| match visited.contains(&row) {
            true if row == now => Focus,
            true => Done,
            false => Plain,
        };
        let (opening, byte) = (if step == 0 { "Start in row first =" } else { "Row" }, text[step]);
        let then = match step + 1 == length {
            true => "That was the last byte.".to_owned(),
            false => format!("Then go to row next[{now}] = {}.", next[now]),
        };
        let grid = matrix.draw(
            &matrix.near(&[now, next[now]]),
            |row, at| cell(row, at, (at == 0).then(|| tone(row)), Plain),
            |row| tone(row).tile(next[row]),
        );
        let caption = format!("{opening} {now}: write its first byte, {}. {then}", symbol(byte));
        (caption, vec![grid, Figure::tape("Output", &text[..=step], step, symbol)])
    });
}
