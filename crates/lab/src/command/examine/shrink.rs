//! Makes a failing input small and plain: drop ever shorter stretches, then turn bytes into letters.
//!
//! What is shrunk is the plain text, so a decoder is only ever given valid encodings.

use std::collections::HashSet;
use std::time::Duration;

use frontend::Failure;

use super::program::Feed;
use super::subject::Subject;
use crate::diagnose::stack::has_overflowed;
use crate::diagnose::{SHORT, Trial, Verdict};

/// The most runs to spend on shrinking, since a program may be slow to start. A run counts once
/// more for each `TIME_STEP` that it takes.
const BUDGET: u32 = 80;
const TIME_STEP: Duration = Duration::from_millis(150);
const COST_OF_A_TIMEOUT: u32 = 20;

/// The smallest input found that fails in the same way.
pub fn shrink(subject: &mut Subject, failure: Trial) -> Result<Trial, Failure> {
    let tried = subject.evidence.iter().map(|trial| trial.case.plain.clone()).collect();
    let mut shrinker = Shrinker { subject, best: failure, tried, budget: BUDGET };
    loop {
        let before = shrinker.plain().to_vec();
        shrinker.drop_stretches()?;
        shrinker.simplify_bytes()?;
        if shrinker.plain() == before {
            return Ok(shrinker.best);
        }
    }
}

struct Shrinker<'a, 'b> {
    subject: &'a mut Subject<'b>,
    best: Trial,
    tried: HashSet<Vec<u8>>,
    budget: u32,
}

impl Shrinker<'_, '_> {
    fn plain(&self) -> &[u8] {
        &self.best.case.plain
    }

    fn drop_stretches(&mut self) -> Result<(), Failure> {
        let mut stretch = self.plain().len();
        while stretch > 1 {
            stretch = stretch.min(self.plain().len()).div_ceil(2);
            let mut start = 0;
            while start < self.plain().len() && self.budget > 0 {
                let end = self.plain().len().min(start + stretch);
                if !self.adopt([&self.plain()[..start], &self.plain()[end..]].concat())? {
                    start = end;
                }
            }
        }
        Ok(())
    }

    /// A strange byte that survives this is part of the cause.
    fn simplify_bytes(&mut self) -> Result<(), Failure> {
        let mut distinct = self.plain().to_vec();
        distinct.sort_unstable();
        distinct.dedup();
        // Keeping the bytes' order keeps most failures.
        let letter = |byte: &u8| b'a' + (distinct.partition_point(|other| other < byte) % 26) as u8;
        if self.adopt(self.plain().iter().map(letter).collect())? {
            return Ok(());
        }
        for strange in distinct.into_iter().filter(|byte| !byte.is_ascii_lowercase()) {
            let Some(unused) = (b'a'..=b'z').find(|it| !self.plain().contains(it)) else { break };
            let replace = |&byte: &u8| if byte == strange { unused } else { byte };
            self.adopt(self.plain().iter().map(replace).collect())?;
        }
        Ok(())
    }

    /// Whether `plain` fails in the same way, in which case it becomes the best.
    fn adopt(&mut self, plain: Vec<u8>) -> Result<bool, Failure> {
        if self.budget == 0 || plain.is_empty() || !self.tried.insert(plain.clone()) {
            return Ok(false);
        }
        let Ok(case) = self.subject.task.case("shrunk", plain) else { return Ok(false) };
        let timeout = match self.best.verdict {
            Verdict::TimedOut => self.subject.brief_timeout(),
            _ => self.subject.brief_timeout().max(3 * self.best.time),
        };
        // Dozens of long variants of one failure would slow the diagnosis and add nothing to it.
        let trial = match case.plain.len() {
            ..=SHORT => self.subject.try_case(&case, timeout)?,
            _ => self.subject.try_fed(&case, Feed::File, timeout)?,
        };
        let cost = match trial.verdict {
            Verdict::TimedOut => COST_OF_A_TIMEOUT,
            _ => 1 + trial.time.div_duration_f64(TIME_STEP) as u32,
        };
        self.budget = self.budget.saturating_sub(cost);
        let fails_alike = trial.verdict == self.best.verdict
            && has_overflowed(&trial.complaint) == has_overflowed(&self.best.complaint);
        if fails_alike {
            self.best = trial;
        }
        Ok(fails_alike)
    }
}
