//! A student's own output beside the right one, with the diagnosis that `bwlab` would give it.

use std::io::BufRead;

use codec::{Error, Result};

use super::example::{Example, LIMIT, Loaded, read_whole};
use super::readings::{self, Ending, Layers, Reading};
use crate::diagnose::{self, Diagnosis, SHORT, Verdict};
use crate::direction::Direction;
use crate::explain::film::{Figure, Tile, Tone, around, with_gaps};
use crate::explain::{Block, Given, LONGEST_INPUT, html};
use crate::markup::xml;
use crate::show::count;

/// A diagnosis of a long input takes a while, so only this many of its readings get one.
const LONG_READINGS: usize = 2;

pub fn verdict(
    example: &Example,
    input: &mut dyn BufRead,
    yours: &mut dyn BufRead,
) -> Result<String> {
    let Loaded { given: Given { recipe, input, .. }, direction, is_cut } = example.load(input)?;
    if is_cut {
        let most = count(LONGEST_INPUT, "byte");
        return Err(Error::invalid_option(format!("only inputs of up to {most} are compared")));
    }
    let layers = match direction {
        Direction::Encode => Layers::encoding(recipe.steps(), input),
        Direction::Decode => Layers::decoding(recipe.steps(), input, LIMIT),
    };
    let mut readings = readings::all(&layers, direction, &read_whole(yours)?);
    let is_right = |reading: &Reading| reading.trial.verdict == Verdict::Passed;
    if let Some(right) = readings.iter().find(|it| is_right(it) && !it.is_peeled) {
        return Ok(praise(right));
    }
    readings.retain(|reading| !is_right(reading));
    readings.sort_by_cached_key(distance);
    if layers.data[0].len() > SHORT {
        readings.truncate(LONG_READINGS);
    }
    let diagnosed = readings.iter().map(|reading| {
        (reading, diagnose::of_output(&reading.task, std::slice::from_ref(&reading.trial)))
    });
    // The simplest proven explanation wins. Without one, the closest reading does.
    let best = diagnosed.min_by_key(|(reading, diagnosis)| match diagnosis.causes.len() {
        0 => (usize::MAX, Ending::AsGiven),
        causes => (causes, reading.ending),
    });
    let refusal = || Error::invalid_option("the recipe cannot be run on the input above");
    best.map(|(reading, diagnosis)| report(reading, &diagnosis)).ok_or_else(refusal)
}

/// The thousandths of the output that are wrong, and then the difference in length. An output that
/// spells its bytes out counts as those bytes.
fn distance(Reading { task, trial, .. }: &Reading) -> (u64, usize) {
    let right = task.sides(&trial.case).1;
    let to = |theirs: &[u8]| {
        let (pairs, longer) = (right.iter().zip(theirs), right.len().max(theirs.len()).max(1));
        let in_place = pairs.filter(|(a, b)| a == b).count();
        let start = diagnose::first_difference(right, theirs);
        let ends = right[start..].iter().rev().zip(theirs[start..].iter().rev());
        let shared = in_place.max(start + ends.take_while(|(a, b)| a == b).count());
        (1000 * (longer - shared) as u64 / longer as u64, right.len().abs_diff(theirs.len()))
    };
    diagnose::respellings(&trial.output).map(|it| to(&it)).fold(to(&trial.output), Ord::min)
}

/// What to say if a reading assumes another line end than the input above has.
fn caveat(ending: Ending) -> &'static str {
    match ending {
        Ending::AsGiven => "",
        Ending::Added => {
            "<p>That is for the text with a line end added, which your input file probably has. \
             If it has none, your program added one.</p>\n"
        }
        Ending::Removed => {
            "<p>That is for the text without its last line end. If your input file has that line \
             end, your program dropped it.</p>\n"
        }
    }
}

fn praise(Reading { name, ending, .. }: &Reading) -> String {
    let verdict = format!("This is the right output of {}.", xml(name));
    format!("<p class=\"right-answer\">{verdict}</p>\n{}", caveat(*ending))
}

fn report(Reading { name, ending, task, trial, .. }: &Reading, diagnosis: &Diagnosis) -> String {
    let (right, theirs) = (task.sides(&trial.case).1, &trial.output[..]);
    let agreed = diagnose::first_difference(right, theirs);
    let mut page = format!(
        "<p class=\"wrong-answer\">This is not right. It comes closest to the output of {}. The first \
         difference is at byte {agreed}. The right output has {}, and yours has {}.</p>\n{}",
        xml(name),
        count(right.len(), "byte"),
        count(theirs.len(), "byte"),
        caveat(*ending)
    );
    let strip = |label, bytes: &[u8], other: &[u8]| {
        let shown = with_gaps(bytes.len(), &[around(agreed.max(8), 8)]);
        Block::Figure(Figure::strip(label, shown, |at| {
            let tone = if other.get(at) == Some(&bytes[at]) { Tone::Plain } else { Tone::Focus };
            Tile { note: at.to_string(), ..tone.tile(format!("{:02x}", bytes[at])) }
        }))
    };
    page += &html::blocks(&[strip("Right", right, theirs), strip("Yours", theirs, right)]);
    for (heading, text) in diagnosis.paragraphs() {
        page += &format!("<p><b>{}</b> {}</p>\n", xml(&heading), xml(&text));
    }
    if let Some((sentence, table)) = diagnose::working(task, trial, diagnosis) {
        page += &html::blocks(&[Block::Prose(sentence), Block::Table(table)]);
    }
    page + "<p>Different mistakes can give the same bytes for one input. <code>bwlab \
            assignment</code> runs your program on many inputs, and tells them apart.</p>\n"
}
