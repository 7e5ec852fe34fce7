//! What all failures have in common, for when no cause is proven.
//!
//! Each fact is checked on every failing trial. The hint beside it only says where to look.

use super::diagnosis::Observation;
use super::task::{Kind, Task, Trial, Verdict, read_index};
use crate::direction::Direction;
use crate::rotations::{self, has_equal_rotations, rotation, split};
use crate::show::count;

/// A sort that is right for this many bytes is not examined further.
const DEEPEST: usize = 64;
/// If no shorter input fails, length itself may be the trouble.
const LONG: usize = 100;

/// What the `wrong` outputs share.
pub fn of_output(task: &Task, wrong: &[&Trial]) -> Option<Observation> {
    let all = |holds: fn(&[u8], &[u8]) -> bool| {
        wrong.iter().all(|trial| holds(task.sides(&trial.case).1, &trial.output))
    };
    if all(|_, theirs| theirs.is_empty()) {
        return Some(Observation::new(
            "Nothing was written.",
            "Check that main calls your code for this sign, that the code reads standard input, \
             and that it ends with BinaryStdOut.close() or a flush.",
        ));
    }
    if all(|right, theirs| right.starts_with(theirs)) {
        return Some(Observation::new(
            "The output is right as far as it goes, but it stops early.",
            "Look at the bound of the loop that writes it, and flush before the program ends.",
        ));
    }
    if !all(|right, theirs| right.len() == theirs.len()) {
        return None;
    }
    match task.kind() {
        Kind::Transform if all(|right, theirs| right.get(4..) == theirs.get(4..)) => {
            Some(Observation::new(
                "t[] is right, but first is wrong.",
                "first is the row i, counting from 0, in which index[i] is 0.",
            ))
        }
        Kind::Transform => order(wrong.iter().map(|trial| depth_of_column(trial))),
        Kind::SuffixArray => order(wrong.iter().map(|trial| depth_of_index(trial))),
        Kind::Inverse if all(|right, theirs| theirs.iter().all(|it| right.contains(it))) => {
            Some(Observation::new(
                "The length is right, and every byte comes from t[].",
                "Print first, next[] and the rows that you visit, and compare them with the walk \
                 shown here.",
            ))
        }
        Kind::MoveToFront(_) if all(|right, theirs| right.first() == theirs.first()) => {
            Some(Observation::new(
                "The length and the first value are right.",
                "Print the front of your list after each byte, and compare it with the list shown \
                 here.",
            ))
        }
        Kind::MoveToFront(Direction::Encode)
            if all(|right, theirs| {
                right.iter().zip(theirs).skip(1).all(|(a, b)| (*a == 0) == (*b == 0))
            }) =>
        {
            Some(Observation::new(
                "Repeated bytes give 0, as they should, but the very first position can be wrong.",
                "The list should start with all 256 bytes in order, so that byte i is in position i.",
            ))
        }
        _ => None,
    }
}

/// `depths` says, for each trial, by how many leading bytes its rows are sorted.
fn order(depths: impl Iterator<Item = Option<usize>>) -> Option<Observation> {
    // `None` is the least of all, and means that the rows are not even the right ones.
    Some(match depths.min()?? {
        0 => Observation::new(
            "The right values are there, but in the wrong order.",
            "Rotations are compared byte by byte from their start, as unsigned values, wrapping \
             round at the end. Check too that the sort moves the entries of index[].",
        ),
        depth => Observation::new(
            format!("The rows are in order by their first {}.", count(depth, "byte")),
            "Check that a comparison goes on until two bytes differ, or for all n bytes.",
        ),
    })
}

/// Rows that share their leading bytes may be shuffled among themselves, and no others.
fn depth_of_column(trial: &Trial) -> Option<usize> {
    let (right, theirs) = (split(&trial.case.encoded)?.1, split(&trial.output)?.1);
    let (text, index) = (&trial.case.plain, rotations::sort(&trial.case.plain)?.1);
    let is_sorted_to = |&depth: &usize| {
        let share = |&a: &usize, &b: &usize| {
            rotation(text, a).take(depth).eq(rotation(text, b).take(depth))
        };
        let mut top = 0;
        index.chunk_by(share).all(|group| {
            let rows = top..top + group.len();
            top = rows.end;
            sorted(&right[rows.clone()]) == sorted(&theirs[rows])
        })
    };
    (0..=DEEPEST).take_while(is_sorted_to).last()
}

fn depth_of_index(trial: &Trial) -> Option<usize> {
    let (text, theirs) = (&trial.case.plain, read_index(trial.output.get(4..)?));
    if !sorted(&theirs).into_iter().eq(0..text.len() as i32) {
        return None;
    }
    let head = |start: i32, depth| rotation(text, start as usize).take(depth);
    let is_sorted_to =
        |&depth: &usize| theirs.is_sorted_by(|&a, &b| head(a, depth).le(head(b, depth)));
    (0..=DEEPEST).take_while(is_sorted_to).last()
}

fn sorted<T: Ord + Clone>(items: &[T]) -> Vec<T> {
    let mut items = items.to_vec();
    items.sort_unstable();
    items
}

/// A property of an input, the words for it, and a hint.
type Property = (fn(&[u8]) -> bool, &'static str, &'static str);

const PROPERTIES: [Property; 7] = [
    (
        |input| input.len() == 1,
        "is a single byte",
        "With n = 1 there is one rotation, first is 0, and t[] is that byte.",
    ),
    (
        has_equal_rotations,
        "repeats itself exactly, so that some of its rotations are equal",
        "Equal rotations each need their own row, and next[] then has several cycles.",
    ),
    (
        |input| input.contains(&0),
        "contains a zero byte",
        "Look for code that treats the data as a C string, or 0 as a special value.",
    ),
    (
        |input| input.contains(&0xff),
        "contains the byte 255",
        "Look for a table with too few entries, or a byte that is compared with EOF.",
    ),
    (
        |input| !input.is_ascii(),
        "contains a byte of 128 or more",
        "Look for signed bytes, and for I/O that goes through a character encoding.",
    ),
    (
        |input| input.len() >= LONG,
        "has at least 100 bytes",
        "Look for an array of fixed size, a single read, or a number kept in a byte or a short.",
    ),
    (
        |input| input.iter().any(|byte| byte.is_ascii_whitespace() || *byte == 0x1a),
        "contains white space or Ctrl-Z",
        "Look for input that is read as lines or words, and not as raw bytes.",
    ),
];

/// What the inputs that ended in `verdict` share, if some input without it passed.
pub fn of_input(evidence: &[Trial], verdict: Verdict) -> Option<Observation> {
    let inputs = |verdict| {
        evidence.iter().filter(move |trial| trial.verdict == verdict).map(|it| &it.case.plain[..])
    };
    let separates = |(has, ..): &Property| {
        inputs(verdict).all(has) && inputs(Verdict::Passed).any(|input| !has(input))
    };
    let (_, words, hint) = PROPERTIES.into_iter().find(separates)?;
    Some(Observation::new(format!("Every input that fails in this way {words}."), hint))
}
