//! Finds the known mistakes that reproduce a program's output.
//!
//! A guess is the real stage with a few [mutations](super::mutations) applied. Several mistakes
//! can give the same bytes on one short input. So guesses are drawn from a few trials, and are then
//! tested against all of them, including those that the program passed.

use std::cmp::Reverse;

use super::diagnosis::{Closest, Diagnosis};
use super::mistakes::{Cause, Mutation};
use super::mutations::{list, streams, transform};
use super::task::{Case, Kind, SHORT, Task, Trial, Verdict};
use crate::direction::Direction::{Decode, Encode};
use crate::rotations::has_equal_rotations;

/// A program's phases: reading, coding, spelling `first`, writing and ending.
const PHASES: usize = 5;
const READING: usize = 0;
const CODING: usize = 1;
/// Guesses are drawn from this many trials.
const SEEDS: usize = 4;
/// An input of this length is seldom explained by coincidence.
const TELLING: usize = 8;

/// At most one mutation for each phase, by its place in the phase's table.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Guess([Option<usize>; PHASES]);

impl Guess {
    fn len(self) -> usize {
        self.0.iter().flatten().count()
    }

    /// The simplest guess comes first. Among equals the latest phase does, because it assumes
    /// that the most of the program is right.
    fn rank(mut self) -> impl Ord {
        self.0.reverse();
        (self.len(), Reverse(self.0))
    }
}

struct Search<'a> {
    task: &'a Task,
    tables: [&'static [Mutation]; PHASES],
    /// The most mutations in a guess. Three can explain almost any one short output.
    most: usize,
}

/// The simplest guess that predicts every trial or, as the closest, the one that predicts the most.
pub fn best(task: &Task, evidence: &[Trial]) -> Diagnosis {
    let mut ended = Vec::from_iter(evidence.iter().filter(|trial| trial.has_ended_normally()));
    ended.sort_by_key(|trial| trial.case.plain.len());
    let wrong = Vec::from_iter(ended.iter().copied().filter(|it| it.verdict != Verdict::Passed));
    let search = Search::new(task, if ended.len() > 1 { 3 } else { 2 });
    let guesses = search.draw(&wrong);
    let is_exact = |guess: &&Guess| ended.iter().all(|trial| search.predicts(**guess, trial));
    if let Some(exact) = guesses.iter().find(is_exact) {
        return Diagnosis::known(search.causes(*exact));
    }

    let hits = |guess, trials: &[&Trial]| {
        trials.iter().filter(|trial| search.predicts(guess, trial)).count()
    };
    let short = &ended[..ended.partition_point(|trial| trial.case.plain.len() <= SHORT)];
    let nearest = guesses.into_iter().min_by_key(|&guess| Reverse(hits(guess, short)));
    // To be worth a mention, it must close half of the gap between a right program and this one.
    let enough = ended.len() - wrong.len() / 2;
    let closest = nearest.and_then(|guess| {
        let (hits, all) = (Some(hits(guess, &ended)).filter(|&hits| hits >= enough)?, ended.len());
        let caveat = format!("It predicts your output on only {hits} of the {all} inputs tried.");
        Some(Closest { causes: search.causes(guess), caveat })
    });
    Diagnosis { closest, ..Diagnosis::default() }
}

impl<'a> Search<'a> {
    fn new(task: &'a Task, most: usize) -> Self {
        let is_whole_list = task.list().is_some_and(|list| list.into_iter().eq(0..=u8::MAX));
        let (coding, row): (&[_], &[_]) = match task.kind() {
            Kind::Transform => (transform::SORTING, transform::ROW),
            Kind::Inverse => (transform::INVERTING, &[]),
            Kind::MoveToFront(Encode) if is_whole_list => (list::ENCODING, &[]),
            Kind::MoveToFront(Decode) if is_whole_list => (list::DECODING, &[]),
            // Our driver does the reading and writing, so the student's mistakes cannot lie there.
            Kind::SuffixArray => {
                return Self { task, tables: [&[], transform::INDEXING, &[], &[], &[]], most };
            }
            _ => (&[], &[]),
        };
        let ending = match (task.kind(), task.direction()) {
            (Kind::Huffman | Kind::Other, Encode) => streams::ENDING_IN_BITS,
            _ => streams::ENDING_IN_BYTES,
        };
        Self { task, tables: [streams::READING, coding, row, streams::WRITING, ending], most }
    }

    fn causes(&self, guess: Guess) -> Vec<Cause> {
        let chosen = guess.0.iter().zip(self.tables).filter_map(|(at, it)| Some(it[(*at)?].0));
        let mut mistakes = Vec::from_iter(chosen);
        mistakes.sort();
        mistakes.dedup();
        mistakes.into_iter().map(Cause::from).collect()
    }

    /// The guesses that fit one of the seeds, simplest first. `wrong` is sorted by length.
    fn draw(&self, wrong: &[&Trial]) -> Vec<Guess> {
        let is_telling = |plain: &[u8]| plain.len() >= TELLING && !has_equal_rotations(plain);
        let telling = wrong.iter().skip(1).filter(|trial| is_telling(&trial.case.plain));
        // A mistake that shows only on long input would be missed without the longest.
        let longest = wrong.iter().skip(1).rfind(|trial| trial.case.plain.len() <= SHORT);
        let mut guesses = Vec::new();
        for trial in wrong.first().into_iter().chain(telling).take(SEEDS).chain(longest) {
            let input = self.task.sides(&trial.case).0;
            self.extend(Guess::default(), READING, input, trial, &mut guesses);
        }
        guesses.sort_by_key(|guess| guess.rank());
        guesses.dedup();
        guesses
    }

    fn run(&self, phase: usize, at: Option<usize>, case: &Case, bytes: &[u8]) -> Option<Vec<u8>> {
        match at {
            // A mistake in reading may leave nothing to sort, rightly or wrongly.
            _ if phase == CODING && bytes.is_empty() && self.task.sorts_rotations() => Some(vec![]),
            Some(at) => self.tables[phase][at].1(bytes),
            None if phase == CODING => {
                self.task.answer(self.task.direction(), bytes, 2 * case.plain.len() + 256)
            }
            None => Some(bytes.to_vec()),
        }
    }

    /// Adds to `found` each way of completing `guess` that gives the trial's output, and in which
    /// every mutation changes something.
    fn extend(
        &self,
        guess: Guess,
        phase: usize,
        bytes: &[u8],
        trial: &Trial,
        found: &mut Vec<Guess>,
    ) {
        if phase == PHASES {
            return found.extend(self.task.is_alike(trial, bytes).then_some(guess));
        }
        let mut go_on = |guess, output: &[u8]| match phase {
            CODING => self.task.tie_breaks(bytes, output).take(2).for_each(|output| {
                self.extend(guess, phase + 1, &output, trial, found);
            }),
            _ => self.extend(guess, phase + 1, output, trial, found),
        };
        let right = self.run(phase, None, &trial.case, bytes);
        if let Some(right) = &right {
            go_on(guess, right);
        }
        let most = match trial.case.plain.len() {
            ..=32 => self.most,
            33..=SHORT => 2,
            _ => 1,
        };
        for at in (0..self.tables[phase].len()).filter(|_| guess.len() < most) {
            let mutated = self.run(phase, Some(at), &trial.case, bytes);
            if let Some(mutated) = mutated.filter(|it| Some(it) != right.as_ref()) {
                let mut longer = guess;
                longer.0[phase] = Some(at);
                go_on(longer, &mutated);
            }
        }
    }

    fn predicts(&self, guess: Guess, trial: &Trial) -> bool {
        let run = |phase: usize, bytes: &[u8]| self.run(phase, guess.0[phase], &trial.case, bytes);
        let Some(read) = run(READING, self.task.sides(&trial.case).0) else { return false };
        let Some(coded) = run(CODING, &read) else { return false };
        let finish = |coded| (CODING + 1..PHASES).try_fold(coded, |it: Vec<u8>, at| run(at, &it));
        let mut outputs = self.task.tie_breaks(&read, &coded).filter_map(finish);
        outputs.any(|output| self.task.is_alike(trial, &output))
    }
}
