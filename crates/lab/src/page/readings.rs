//! The ways in which a student's output can be read, since nobody says which commands wrote it.
//!
//! It may come from any run of the recipe's stages, in either direction, given either the input
//! itself or what the stages before it make of the input. In a pipe, the fault may lie in an early
//! stage, and be hidden under the later ones.

use chain::{Limit, Step};

use crate::diagnose::{Case, Task, Trial};
use crate::direction::Direction::{self, Decode, Encode};

/// How the input of a reading differs from the one on the page. Editors add a line end unasked.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    AsGiven,
    Removed,
    Added,
}

pub struct Reading {
    /// The commands and their input, as in "the right output of …".
    pub name: String,
    pub ending: Ending,
    /// Whether later stages were undone to get at the output.
    pub is_peeled: bool,
    pub task: Task,
    pub trial: Trial,
}

/// The stages of a recipe, and its data before the first of them and after each.
pub struct Layers<'a> {
    pub steps: &'a [Step],
    pub data: Vec<Vec<u8>>,
    /// Whether `data` starts with the plain text. It does not if the file fails to decode in full.
    pub is_whole: bool,
}

impl<'a> Layers<'a> {
    /// As far as `steps` accept `plain`.
    pub fn encoding(steps: &'a [Step], plain: Vec<u8>) -> Self {
        let mut remaining = steps.iter();
        let next = |layer: &Vec<u8>| remaining.next()?.stage().encode(layer).ok();
        let data = Vec::from_iter(std::iter::successors(Some(plain), next));
        Self { steps: &steps[..data.len() - 1], data, is_whole: true }
    }

    /// As far as `encoded` can be decoded.
    pub fn decoding(steps: &'a [Step], encoded: Vec<u8>, limit: Limit) -> Self {
        let mut remaining = steps.iter().rev();
        let next = |layer: &Vec<u8>| remaining.next()?.stage().decode(layer, limit).ok();
        let mut data = Vec::from_iter(std::iter::successors(Some(encoded), next));
        data.reverse();
        let failed = steps.len() + 1 - data.len();
        Self { steps: &steps[failed..], data, is_whole: failed == 0 }
    }
}

/// Every reading of `yours`, those in the `preferred` direction first.
pub fn all(layers: &Layers, preferred: Direction, yours: &[u8]) -> Vec<Reading> {
    let plain = &layers.data[0];
    let endings = match plain.strip_suffix(b"\r\n").or_else(|| plain.strip_suffix(b"\n")) {
        _ if !layers.is_whole => Vec::new(),
        Some(bare) => vec![(Ending::Removed, bare.to_vec())],
        None => [&b"\n"[..], b"\r\n"].map(|end| (Ending::Added, [plain, end].concat())).into(),
    };
    let mut readings = with_later_starts(layers, Ending::AsGiven, yours);
    for (ending, plain) in endings {
        readings.extend(with_later_starts(&Layers::encoding(layers.steps, plain), ending, yours));
    }
    readings.sort_by_key(|it| (it.ending, it.is_peeled, it.task.direction() != preferred));
    readings
}

/// The readings within `layers`, and those in which a later stage was run on the plain text itself.
fn with_later_starts(layers: &Layers, ending: Ending, yours: &[u8]) -> Vec<Reading> {
    let later = (1..layers.steps.len()).filter(|_| layers.is_whole);
    let later = later.map(|start| Layers::encoding(&layers.steps[start..], layers.data[0].clone()));
    let mut readings = within(layers, ending, yours);
    readings.extend(later.flat_map(|layers| within(&layers, ending, yours)));
    readings
}

/// Single stages come first, because more is known about their mistakes.
fn within(layers: &Layers, ending: Ending, yours: &[u8]) -> Vec<Reading> {
    let Layers { steps, data, .. } = layers;
    let reading = |start: usize, end: usize, direction: Direction, output: Vec<u8>| {
        let recipe = Vec::from_iter(steps[start..end].iter().map(Step::to_string)).join(".");
        let task = Task::Filter(recipe.parse().ok()?, direction);
        let (plain, encoded) = (data[start].clone(), data[end].clone());
        let trial = task.judge(Case { name: String::new(), plain, encoded }, output);
        let given = match &steps[..direction.order(start, end).0] {
            _ if !layers.is_whole => String::new(),
            [] => ", run on the text".to_owned(),
            earlier => format!(", run on the output of {}", commands(earlier, Encode)),
        };
        let name = commands(&steps[start..end], direction) + &given;
        Some(Reading { name, ending, is_peeled: false, task, trial })
    };
    let mut readings = Vec::new();
    for length in 1..=steps.len() {
        for (start, end) in (0..).zip(length..=steps.len()) {
            let both =
                [Encode, Decode].map(|direction| reading(start, end, direction, yours.into()));
            readings.extend(both.into_iter().flatten());
            let later = &steps[start + 1..end];
            let inner = peel(later, yours).filter(|_| length > 1);
            readings.extend(inner.and_then(|it| reading(start, start + 1, Encode, it)).map(|it| {
                let name =
                    format!("{}, as seen after undoing {}", it.name, commands(later, Encode));
                Reading { name, is_peeled: true, ..it }
            }));
        }
    }
    readings
}

/// What `steps` were given, if `output` is exactly what they make of something.
fn peel(steps: &[Step], output: &[u8]) -> Option<Vec<u8>> {
    // A Huffman code takes at least a bit for each byte. Noise may claim any length at all.
    let limit = Limit::bytes(8 * output.len() as u64 + 4096);
    steps.iter().rev().try_fold(output.to_vec(), |outer, step| {
        let inner = step.stage().decode(&outer, limit).ok()?;
        (step.stage().encode(&inner).ok()? == outer).then_some(inner)
    })
}

/// Such as `“Huffman + | MoveToFront +”`.
fn commands(steps: &[Step], direction: Direction) -> String {
    let command = |step: &Step| {
        let flags = step.flags().into_iter().map(|flag| format!(" {}", flag.display()));
        format!("{} {}{}", step.info().command, direction.sign(), String::from_iter(flags))
    };
    let mut commands = Vec::from_iter(steps.iter().map(command));
    if direction == Decode {
        commands.reverse();
    }
    format!("“{}”", commands.join(" | "))
}
