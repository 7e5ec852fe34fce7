//! A column of a table, put in the stable order of the column that predicts it.

use records::Reordering;

use super::working::Block;
use crate::show::count;
use crate::table::Column::{Left, Right};
use crate::table::Table;

/// The two columns before and after the sort, in tables of up to `most` rows.
pub fn blocks(reordering: &Reordering, most: usize) -> Vec<Block> {
    let Reordering { names, rows, column, predictor, order, runs_before, runs_after } = reordering;
    let (name, key) = (&names[*column], &names[*predictor]);
    let listing = |order: &[usize]| {
        let mut table = Table::new([Right("Row"), Left("Predictor"), Left("Column"), Left("")]);
        for (at, &row) in order.iter().enumerate().take(most) {
            let repeats = at > 0 && rows[order[at - 1]][*column] == rows[row][*column];
            let note = if repeats { "← same as above" } else { "" }.to_owned();
            table.push([
                row.to_string(),
                rows[row][*predictor].clone(),
                rows[row][*column].clone(),
                note,
            ]);
        }
        let cut = (order.len() > most).then(|| Block::Cut(count(order.len() - most, "more row")));
        [Block::Table(table)].into_iter().chain(cut)
    };
    let mut blocks = vec![Block::Prose(format!(
        "The Burrows-Wheeler transform sorts bytes by their context, so that equal bytes meet. In a \
         table, the best context for a value is often another value in the same row. Here the column \
         {name} gains the most, with {key} as its predictor. In the file's order, {name} has {} of \
         equal values:",
        count(*runs_before, "run")
    ))];
    blocks.extend(listing(&Vec::from_iter(0..rows.len())));
    blocks.push(Block::Prose(format!(
        "Sort the rows by {key}, keeping rows with the same {key} in their order. Now {name} has {}:",
        count(*runs_after, "run")
    )));
    blocks.extend(listing(order));
    blocks.push(Block::Prose(format!(
        "The order need not be stored: the decoder has {key} before it needs {name}, and can repeat \
         the sort. bwc gets the same effect without moving any row. It remembers the last {name} \
         that it saw with each {key}, which is the value just above in this order."
    )));
    blocks
}
