//! Experiments on a program that can be run again. A program that expects another sign or format
//! only crashes on ours, so it is offered the others to see which it answers correctly.

use super::mistakes::{Cause, Mistake, Topic};
use super::mutations::transform;
use super::task::{Kind, Task};
use crate::direction::Direction::{self, Decode, Encode};

/// Runs the program with a sign on an input, and gives its output.
pub type Ask<'a> = &'a mut dyn FnMut(Direction, &[u8]) -> Option<Vec<u8>>;

/// Each wrong sort changes its encoding.
const TEXT: &[u8] = b"mississippi";

pub fn swapped_signs(task: &Task, ask: Ask) -> Option<Cause> {
    let case = task.case("", TEXT.to_vec()).ok().filter(|_| task.kind() != Kind::SuffixArray)?;
    let (input, other) = (task.sides(&case).0, task.direction().opposite());
    let mut answers = |sign| ask(sign, input).is_some_and(|output| task.accepts(&case, &output));
    (answers(other) && !answers(task.direction())).then(|| Mistake::SignsSwapped.into())
}

/// The format that a decoder takes in place of ours. `encoders` are its encoder's mistakes.
pub fn other_format(task: &Task, encoders: &[Cause], ask: Ask) -> Option<Vec<Cause>> {
    let right = task.encode(TEXT).ok().filter(|_| task.direction() == Decode)?;
    let own = ask(Encode, TEXT).filter(|own| *own != right);
    let mut decodes =
        |input: &[u8]| ask(Decode, input).is_some_and(|it| it.trim_ascii_end() == TEXT);
    // A decoder that also takes our format has some other fault.
    if decodes(&right) {
        return None;
    }
    if own.is_some_and(|own| decodes(&own)) {
        let shared =
            |it: &Cause| it.mistake.seen("The decoder undoes its own encoder, so they share this.");
        // Of several mistakes, some may not show on this text.
        let of_bytes = encoders.iter().filter(|it| it.mistake.topic() != Topic::Running);
        return Some(match Vec::from_iter(of_bytes)[..] {
            [only] => vec![shared(only)],
            _ => vec![Mistake::OwnFormat.into()],
        });
    }
    let rows = transform::ROW.iter().map(|it| (it, &right[..]));
    let formats = rows.chain(transform::SORTING.iter().map(|it| (it, TEXT)));
    // With the other mistakes the data has the right length and a valid `first`, so it could decode
    // by coincidence.
    let is_format = |mistake: Mistake| {
        matches!(mistake, Mistake::Sentinel | Mistake::LittleEndianRow | Mistake::TextualRow)
            || matches!(mistake, Mistake::RowWidth | Mistake::RowAfterColumn)
    };
    let mut formats =
        formats.filter(|((mistake, _), _)| task.kind() == Kind::Inverse && is_format(*mistake));
    formats.find_map(|((mistake, mutate), input)| {
        let output = ask(Decode, &mutate(input)?).filter(|it| it.trim_ascii_end() == TEXT)?;
        let newline = (output != TEXT).then_some(Mistake::TrailingNewline);
        Some([*mistake].into_iter().chain(newline).map(Cause::from).collect())
    })
}
