//! Explains a failure from everything that a program was seen to do.
//!
//! A wrong cause wastes a student's evening, so a cause is named only with proof:
//!
//! - For wrong output, a known mistake ([`guess`]) or a fixed change to the right output
//!   ([`edits`]) must reproduce the program's bytes on every input that was tried. Failing that,
//!   the program must answer correctly to the other sign or to another format ([`probes`]).
//! - For a run that crashed or was stopped, its stack trace must show the cause ([`crashes`],
//!   [`source`]).
//!
//! Otherwise the cause is reported as unknown, together with the closest known mistake and with
//! what all failures have in common ([`observations`]). Nothing here runs a program, so the
//! command and the page share all of it.

mod crashes;
mod diagnosis;
mod edits;
mod guess;
mod huffman;
mod mistakes;
mod mutations;
mod observations;
mod probes;
pub mod source;
mod spelling;
pub mod stack;
mod task;
mod working;

pub use crashes::ran_out_of_memory;
pub use diagnosis::{Diagnosis, Observation};
pub use mistakes::{Cause, Mistake};
pub use spelling::respellings;
pub use task::{Case, Kind, SHORT, Task, Trial, Verdict};
pub use working::first_difference;

use crate::table::Table;
use diagnosis::Closest;
use mistakes::Topic;
use probes::Ask;
use source::Source;

/// What can be learnt from having the program itself, and not only its output.
pub struct Access<'a> {
    /// The source files, the main one first.
    pub sources: &'a [Source],
    /// For a decoder, the causes that were found in its encoder.
    pub encoder_causes: &'a [Cause],
    pub ask: Ask<'a>,
}

/// Explains `failure`, which is among the `evidence`.
pub fn diagnose(task: &Task, evidence: &[Trial], failure: &Trial, access: Access) -> Diagnosis {
    let Access { sources, encoder_causes, ask } = access;
    let is_silent = evidence.iter().all(|trial| trial.output.is_empty());
    if is_silent && let Some(cause) = source::sign_compared_by_identity(sources) {
        return Diagnosis::known([cause]);
    }
    let can_be_asked = matches!(failure.verdict, Verdict::WrongOutput | Verdict::Crashed)
        && !stack::has_overflowed(&failure.complaint);
    if can_be_asked && let Some(cause) = probes::swapped_signs(task, ask) {
        return Diagnosis::known([cause]);
    }
    let diagnosis = match failure.verdict {
        Verdict::WrongOutput => of_output(task, evidence),
        _ => crashes::diagnose(task, evidence, failure, sources),
    };
    // A decoder that expects another format crashes on ours, and one that removes its own
    // sentinel looks as if it dropped the last byte. So its answer to that format counts for more.
    let has_sentinel = encoder_causes.iter().any(|cause| cause.mistake == Mistake::Sentinel);
    let is_settled = failure.verdict == Verdict::WrongOutput && diagnosis.is_known();
    if can_be_asked
        && (has_sentinel || !is_settled)
        && let Some(causes) = probes::other_format(task, encoder_causes, ask)
    {
        return Diagnosis::known(causes);
    }
    diagnosis
}

/// Explains the wrong outputs among the `evidence` from their bytes alone.
pub fn of_output(task: &Task, evidence: &[Trial]) -> Diagnosis {
    let wrong = Vec::from_iter(evidence.iter().filter(|it| it.verdict == Verdict::WrongOutput));
    let mut diagnosis = Diagnosis::default();
    // Empty output proves nothing, since many mistakes cause it.
    if wrong.iter().any(|trial| !trial.output.is_empty()) {
        diagnosis = reproduce(task, evidence, &wrong);
    }
    if !diagnosis.is_known() {
        diagnosis.observations.extend(observations::of_output(task, &wrong));
        diagnosis.observations.extend(observations::of_input(evidence, Verdict::WrongOutput));
    }
    diagnosis
}

/// The explanation with the fewest causes or, if there is none, the closest known mistake.
fn reproduce(task: &Task, evidence: &[Trial], wrong: &[&Trial]) -> Diagnosis {
    let guessed = guess::best(task, evidence);
    if guessed.causes.len() == 1 || task.kind() == Kind::SuffixArray {
        return guessed;
    }
    let other_code = huffman::other_codes(task, wrong).map(Diagnosis::known);
    let edited = edits::find(task, evidence).map(|cause| Diagnosis::known([cause]));
    let all = [respelled(task, wrong), other_code, edited, Some(guessed)].into_iter().flatten();
    let best = all.min_by_key(|it| (!it.is_known(), it.causes.len()));
    best.unwrap_or_default()
}

/// For output that spells its bytes out, and may have a further mistake behind that.
fn respelled(task: &Task, wrong: &[&Trial]) -> Option<Diagnosis> {
    let (spelling, reread) = spelling::undo(task, wrong)?;
    let further = guess::best(task, &reread);
    if further.is_known() || reread.iter().all(|trial| trial.verdict == Verdict::Passed) {
        return Some(Diagnosis::known([spelling].into_iter().chain(further.causes)));
    }
    let caveat = "The output can be read that way, but its values are still wrong.".to_owned();
    let closest = Some(Closest { causes: vec![spelling], caveat });
    Some(Diagnosis { closest, ..Diagnosis::default() })
}

/// The right working beside the program's answers, unless the causes lie outside the method.
pub fn working(task: &Task, failure: &Trial, diagnosis: &Diagnosis) -> Option<(String, Table)> {
    let is_of_method = diagnosis.causes.iter().all(|it| it.mistake.topic() == Topic::Method);
    let is_worth_it = failure.verdict == Verdict::WrongOutput || failure.case.plain.len() <= 12;
    (is_of_method && is_worth_it).then(|| working::beside(task, failure))?
}
