//! Explains a run that crashed or had to be stopped.
//!
//! There are no bytes to reproduce, so a cause must be stated by the runtime itself, be found where
//! the stack trace points, or fit every input that fails in the same way.

use super::diagnosis::{Diagnosis, Observation};
use super::mistakes::Cause;
use super::mistakes::Mistake::{self, *};
use super::source::{self, Source};
use super::task::{Kind, Task, Trial, Verdict};
use super::{observations, stack};
use crate::rotations::has_equal_rotations;

/// No program that ends at all needs seconds, or its whole stack, for this many bytes.
const TINY: usize = 100;

fn mentions(trial: &Trial, words: &[&str]) -> bool {
    let complaint = trial.complaint.to_lowercase();
    words.iter().any(|word| complaint.contains(word))
}

pub fn ran_out_of_memory(trial: &Trial) -> bool {
    mentions(trial, &["memoryerror", "bad_alloc", "memory allocation of"])
}

pub fn diagnose(task: &Task, evidence: &[Trial], failure: &Trial, sources: &[Source]) -> Diagnosis {
    let is_tiny = failure.case.plain.len() <= TINY;
    let ties = (is_tiny && only_equal_rotations_fail(task, evidence, failure))
        .then(|| Cause::from(EqualRotations));
    let wasteful = || source::wasteful_code(task, failure, sources);
    let cause = match failure.verdict {
        Verdict::Crashed if stack::has_overflowed(&failure.complaint) => {
            return Diagnosis::known([StackOverflow.into()].into_iter().chain(ties));
        }
        _ if ties.is_some() => ties,
        Verdict::OutOfMemory => wasteful().or(Some(TooMuchMemory.into())),
        Verdict::TimedOut if is_tiny => Some(NeverEnds.into()),
        Verdict::TimedOut => wasteful(),
        Verdict::TooMuchOutput => None,
        _ => of_exception(task, evidence, failure).map(Cause::from),
    };
    match (cause, failure.verdict) {
        (Some(cause), _) => Diagnosis::known([cause]),
        (None, Verdict::TimedOut) => Diagnosis::unknown([slowness(task)]),
        (None, verdict) => Diagnosis::unknown(observations::of_input(evidence, verdict)),
    }
}

fn slowness(task: &Task) -> Observation {
    let hint = match task.kind() {
        Kind::Transform | Kind::SuffixArray => {
            "Look for a rotation that is copied in each comparison, an insertion sort of all rows, \
             a search for each row, or += on a String."
        }
        Kind::Inverse => {
            "Key-indexed counting builds next[] in one pass. Look for a search of t[] for each \
             row, remove(0) on an ArrayList, a quicksort of equal bytes, or += on a String."
        }
        _ => "Look for += on a String, or for an array that is copied or searched for each byte.",
    };
    Observation::new("The program is too slow on long input.", hint)
}

fn of_exception(task: &Task, evidence: &[Trial], failure: &Trial) -> Option<Mistake> {
    let mut crashes = evidence.iter().filter(|trial| trial.verdict == Verdict::Crashed);
    let inferred = infer(task, failure);
    inferred
        .filter(|_| crashes.all(|trial| infer(task, trial) == inferred))
        .or_else(|| stated(task, failure))
}

/// What the runtime's own message says.
fn stated(task: &Task, trial: &Trial) -> Option<Mistake> {
    let says = |words: &[&str]| mentions(trial, words);
    let is_list = matches!(task.kind(), Kind::MoveToFront(_));
    if says(&["unicodedecodeerror", "unicodeencodeerror", "malformedinput", "valid utf-8"]) {
        Some(Utf8)
    } else if says(&["inputmismatch"]) || says(&["numberformatexception"]) && says(&["stdin."]) {
        Some(if task.kind() == Kind::Inverse { TextualRow } else { NumbersAsText })
    } else if says(&["empty input stream", "eofexception", "no line found"]) {
        Some(if is_list && says(&[".readint(", ".readshort("]) { IntForByte } else { ReadPastEnd })
    } else if says(&["-bit char"]) {
        Some(ValueTooLarge)
    } else if says(&["nullpointerexception"]) {
        Some(NullReference)
    } else if let Some((index, _)) = stack::bad_index(&trial.complaint) {
        Some(if index < 0 { IndexBeforeStart } else { IndexPastEnd })
    } else {
        task.accepts(&trial.case, &trial.output).then_some(ExitCode)
    }
}

/// What a bad index suggests in the light of the input. One crash alone does not prove it.
fn infer(task: &Task, trial: &Trial) -> Option<Mistake> {
    let (input, plain) = (task.sides(&trial.case).0, &trial.case.plain);
    let has_high = |byte: i128| byte & 0x80 != 0 && input.contains(&(byte as u8));
    match stack::bad_index(&trial.complaint)? {
        // A byte that was widened to Java's char with its sign is 0xff80 or more. Key-indexed
        // counting adds 1 to it.
        (index @ (-128..0 | 0xff80..=0xffff), _) if has_high(index) || has_high(index - 1) => {
            Some(SignedBytes)
        }
        (index, Some(length @ (127..=129 | 255))) if index >= length && !plain.is_ascii() => {
            Some(SmallAlphabet)
        }
        // A table for the alphabet is not what limits the input's length.
        (_, Some(256..=258)) => None,
        (index, Some(length)) if index >= length && (64..plain.len() as i128).contains(&length) => {
            Some(FixedSize)
        }
        _ => None,
    }
}

/// Whether inputs with equal rotations fail in this way, and others of any length do not.
fn only_equal_rotations_fail(task: &Task, evidence: &[Trial], failure: &Trial) -> bool {
    // A single byte is its own only rotation, so it may side with either group.
    let (tied, distinct): (Vec<_>, Vec<_>) = evidence
        .iter()
        .filter(|trial| trial.case.plain.len() > 1)
        .partition(|trial| has_equal_rotations(&trial.case.plain));
    let fails = |trial: &&Trial| trial.verdict == failure.verdict;
    task.sorts_rotations()
        && tied.iter().any(fails)
        && !distinct.is_empty()
        && !distinct.iter().any(|trial| fails(trial) && trial.case.plain.len() <= 10 * TINY)
}
