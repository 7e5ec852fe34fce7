//! Cuts input that holds deflate streams into shorter blocks, so that each one's inflated content
//! needs no more memory than an ordinary block does.
//!
//! This runs on the caller's thread, since a stream has to be followed from its start.

use blocks::Pool;
use deflate::Cutter;
use tree::Inflation;

use super::block::{Job, Part, Task};

use crate::options::Options;

/// Inflating saves about half of the size. If a larger fraction than this of the input is repeats,
/// cutting the repeats apart would lose more than inflating gains.
const MOST_REPEATS: f64 = 0.5;
/// The parts of a linked block share one record, which has only so much room for their headers.
const MOST_LINKED_PARTS: usize = 128;

#[derive(Default)]
pub(super) struct Divider(Cutter);

impl Divider {
    /// Divides `job` into tasks. Jobs must be given in the order of the input.
    pub(super) fn divide(&mut self, job: Job, options: &Options) -> Vec<Task> {
        let parts = match &job {
            Job::Plain(_, input) => self.parts(input, options),
            Job::Linked(draft) => {
                let mut parts = self.parts(&draft.literals, options);
                parts.truncate(MOST_LINKED_PARTS);
                if let Some((last, _)) = parts.last_mut() {
                    last.end = draft.literals.len();
                }
                parts
            }
        };
        match job {
            Job::Plain(position, input) if parts.len() > 1 => {
                let task = |(range, inflation): Part| Task {
                    parts: vec![(0..range.len(), inflation)],
                    job: Job::Plain(position + range.start as u64, input[range].to_vec()),
                };
                parts.into_iter().map(task).collect()
            }
            job => vec![Task { job, parts }],
        }
    }

    /// Where to cut `input`. The result is empty if it has no deflate streams that are worth
    /// inflating.
    fn parts(&mut self, input: &[u8], options: &Options) -> Vec<Part> {
        if !options.inflates() {
            return Vec::new();
        }
        let budget = options.chosen_block_size();
        let parts = self.0.cut(input, budget);
        let is_copies = || tree::distant_repeats::<32>(input, &Pool::serial()) > MOST_REPEATS;
        if !parts.iter().any(|part| part.may_have_streams) || parts.len() > 2 && is_copies() {
            return Vec::new();
        }
        let inflation = |part: deflate::Part| {
            let budget = if part.may_have_streams { budget } else { 0 };
            (part.range, Inflation { budget, resume: part.resume })
        };
        parts.into_iter().map(inflation).collect()
    }
}
