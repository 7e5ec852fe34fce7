//! ACB's triplets, and the dictionary from which they were chosen.

use crate::direction::Direction;
use crate::table::Column::{Left, Right};
use acb::Acb;
use acb::trace::Step;
use codec::{Limit, Result};

use crate::explain::working::{Rows, Working};
use crate::show::{count, last_symbols, symbols};

const TEXT_SHOWN: usize = 16;
/// The dictionary is shown for this many triplets: those in the table that copy the most.
const DICTIONARIES: usize = 3;
/// Of a dictionary with more entries, only the neighbourhoods that matter are shown.
const SHOWN_WHOLE: usize = 16;

/// The dictionary as one triplet found it.
struct Dictionary {
    number: usize,
    copied: usize,
    caption: String,
    rows: Rows,
}

pub fn watch(stage: &Acb, working: &mut Working) -> Result<()> {
    let mut rows = working.steps([
        Right("i"),
        Right("Context"),
        Right("Rank"),
        Left("Triplet"),
        Right("Copied"),
        Left("Stands for"),
    ]);
    let mut dictionaries = Vec::new();
    let watch = |step: &Step| {
        rows.offer(|i| {
            let copied = step.triplet.implied + step.triplet.length;
            dictionaries.extend((copied > 0).then(|| dictionary(working, step, i, copied)));
            let copied = match step.triplet.implied {
                0 => copied.to_string(),
                implied => format!("{} + {implied} implied", step.triplet.length),
            };
            let (context, covered) =
                (last_symbols(step.past, TEXT_SHOWN), symbols(step.covered, TEXT_SHOWN));
            [
                i.to_string(),
                context,
                step.rank().to_string(),
                step.triplet.to_string(),
                copied,
                covered,
            ]
        });
    };
    match working.direction {
        Direction::Encode => acb::trace::encode(stage, working.plain, watch)?,
        Direction::Decode => drop(acb::trace::decode(working.encoded, Limit::NONE, watch)?),
    }
    if rows.is_empty() {
        working.say("The stream stores these bytes as they are, because triplets would be longer.");
        working.account = Some("stores the bytes as they are, after its header".to_owned());
        return Ok(());
    }
    working.say(
        "Every position so far has a context, the text before it, and a content, the text from it \
         on. The dictionary sorts the positions by context, read right to left. A triplet (distance, \
         length, byte) says: go that far from the current context's rank, copy so much of the \
         content there, and add the byte. With lcp triplets, the length leaves out what the second \
         best content implies.",
    );
    working.account = Some(format!(
        "codes {} after its header, and gains only where a triplet copies several earlier bytes",
        count(rows.len(), "triplet")
    ));
    working.play(rows);

    dictionaries.sort_by_key(|dictionary| std::cmp::Reverse(dictionary.copied));
    dictionaries.truncate(DICTIONARIES);
    dictionaries.sort_by_key(|dictionary| dictionary.number);
    for Dictionary { caption, rows, .. } in dictionaries {
        working.say(caption);
        working.show(rows);
    }
    Ok(())
}

/// The entries around the context's rank and the chosen content's.
fn dictionary(working: &Working, step: &Step, number: usize, copied: usize) -> Dictionary {
    let (entries, rank) = (step.dictionary(), step.rank());
    let chosen = rank.saturating_add_signed(step.triplet.distance as isize);
    let is_shown = |at: &usize| {
        entries.len() <= SHOWN_WHOLE || at.abs_diff(rank).min(at.abs_diff(chosen)) <= 3
    };
    let mut rows = working.table([Right("Rank"), Right("Context"), Left("Content"), Left("")]);
    for at in (0..entries.len()).filter(is_shown) {
        let (context, content) = step.past.split_at(entries[at]);
        let note = match (at == rank, at == chosen) {
            (true, true) => "← the context's rank, and the best content",
            (true, false) => "← the context's rank",
            (false, true) => "← the best content",
            (false, false) => "",
        };
        rows.offer(|_| {
            [
                at.to_string(),
                last_symbols(context, TEXT_SHOWN),
                symbols(content, TEXT_SHOWN),
                note.to_owned(),
            ]
        });
        if at == chosen {
            rows.mark();
        }
    }
    let extent = if entries.len() <= SHOWN_WHOLE { "The" } else { "Part of the" };
    let caption = format!(
        "{extent} dictionary for triplet {number}, {}, which copies {}:",
        step.triplet,
        count(copied, "byte")
    );
    Dictionary { number, copied, caption, rows }
}
