//! All that the page shows of an example at once: its stages, their sizes, and the result.

use std::io::BufRead;

use codec::Result;
use serde_json::{Value, json};

use super::example::{Example, LIMIT, Loaded};
use crate::direction::Direction;
use crate::explain::{self, Explanation, Given, LONGEST_INPUT, html};
use crate::rotations;
use crate::show::{self, count};

/// A longer result would make typing slow, and can be downloaded.
const TEXT_SHOWN: usize = 64 << 10;
const HEX_SHOWN: usize = 4 << 10;

/// The stages before a damaged layer are worth seeing, so that failure is a part of the answer.
pub fn overview(example: &Example, input: &mut dyn BufRead, width: f64) -> Result<Value> {
    let Loaded { given: Given { recipe, source, input }, direction, is_cut } =
        example.load(input)?;
    let mut explanation = Explanation::new(&recipe, direction, source, input);
    let view = example.view(direction, width);
    let error = explain::add_chapters(&mut explanation, &recipe, view, LIMIT).err();
    let names = Vec::from_iter(recipe.steps().iter().map(ToString::to_string));
    let stem = stem(example.file.as_deref(), direction, names.len(), is_cut);
    let stages = (1..).zip(&explanation.chapters).map(|(done, chapter)| {
        let applied = &names[..direction.order(done, names.len() - done).0];
        json!({
            "name": chapter.step.to_string(),
            "summary": chapter.step.info().summary,
            "bytes": chapter.output.len(),
            "file": Vec::from_iter([&stem].into_iter().chain(applied).cloned()).join("."),
            "scenes": chapter.scenes,
            "html": html::blocks(&chapter.blocks),
        })
    });
    let last = explanation.chapters.last().filter(|_| error.is_none());
    let is_transformed =
        direction == Direction::Encode && names.last().is_some_and(|it| it == "bwt");
    Ok(json!({
        "source": explanation.source,
        "direction": direction,
        "stages": Vec::from_iter(stages),
        "result": last.map(|last| result(&last.output, direction, is_transformed, is_cut)),
        "html": html::summary(&explanation),
        "error": error.map(|error| error.to_string()),
    }))
}

/// The name of the plain file. A layer is named by adding the stages that it has been through.
fn stem(file: Option<&str>, direction: Direction, stages: usize, is_cut: bool) -> String {
    let mut name = file.unwrap_or("text.txt");
    if direction == Direction::Decode && file.is_some() {
        for _ in 0..stages {
            match name.rsplit_once('.').filter(|it| chain::StageInfo::find(it.1).is_ok()) {
                Some((rest, _)) => name = rest,
                None => return format!("{name}.decoded"),
            }
        }
    }
    if is_cut { format!("first-{}-MiB-of-{name}", LONGEST_INPUT >> 20) } else { name.to_owned() }
}

fn result(bytes: &[u8], direction: Direction, is_transformed: bool, is_cut: bool) -> Value {
    let is_readable =
        |text: &&str| !text.contains(|it: char| it.is_control() && !it.is_whitespace());
    let text = str::from_utf8(bytes).ok().filter(|_| direction == Direction::Decode);
    let (mut content, shown) = match text.filter(is_readable) {
        Some(text) => {
            let shown = text.floor_char_boundary(TEXT_SHOWN);
            (text[..shown].to_owned(), shown)
        }
        None => (show::hex(bytes, HEX_SHOWN), bytes.len().min(HEX_SHOWN)),
    };
    if let Some((first, column)) = rotations::split(bytes).filter(|_| is_transformed) {
        content = format!("first = {first}, t[] = {}\n{content}", show::symbols(column, HEX_SHOWN));
    }
    let mut notes = Vec::new();
    if is_cut {
        let most = count(LONGEST_INPUT, "byte");
        notes.push(format!(
            "This encodes only the first {most} of the input, and so do the downloads."
        ));
    }
    if shown < bytes.len() {
        notes.push(format!(
            "The box shows {} of the result; download it for the rest.",
            count(shown, "byte")
        ));
    }
    json!({
        "title": format!("{}, {}", direction.order("Encoded", "Decoded").0, count(bytes.len(), "byte")),
        "content": content,
        "note": notes.join(" "),
    })
}
