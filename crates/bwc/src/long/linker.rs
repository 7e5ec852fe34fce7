//! Turns input into drafts of linked blocks.
//!
//! It works in steps whose bounds depend only on the input and the flushes, so the output does not
//! depend on how the input is split.

use std::mem;

use super::finder::{Finder, Repeat, Search};
use super::history::History;
use crate::format::check::Check;
use crate::format::linked::{Links, MAX_MATCH_SIZE, Match};
use crate::{Result, memory};

/// Small enough to stay in the processor's cache.
const STEP: usize = 256 << 10;
const SHORTEST_STEP: usize = 4 << 10;

/// No match reaches across a multiple of this many windows. That bounds what a range must decode,
/// and how far the loss of a block spreads.
const WINDOWS_PER_RESTART: u64 = 16;

/// A linked block whose literals are yet to be packed.
#[derive(Default)]
pub(crate) struct Draft {
    pub(crate) position: u64,
    pub(crate) length: usize,
    pub(crate) content: Check,
    pub(crate) literals: Vec<u8>,
    pub(crate) links: Links,
}

pub(crate) struct Linker {
    /// Where in the frame its input starts. Its own positions count from there.
    origin: u64,
    window: usize,
    /// The most literals in a block, and the most content.
    block_size: usize,
    longest: usize,
    history: History,
    finder: Finder,
    /// Input that has not been searched.
    step: Vec<u8>,
    draft: Draft,
    /// How many of the draft's literals follow its last match.
    unlisted: usize,
}

impl Linker {
    pub(crate) fn new(origin: u64, window: usize, block_size: usize, longest: usize) -> Self {
        let (history, finder) = (History::new(window + STEP), Finder::new(window));
        let (step, draft, unlisted) = Default::default();
        Self { origin, window, block_size, longest, history, finder, step, draft, unlisted }
    }

    /// Takes input up to the end of a step. Gives the block, if that ends it.
    pub(crate) fn take(&mut self, input: &mut &[u8]) -> Result<Option<Draft>> {
        let (bytes, rest) = input.split_at(input.len().min(self.step_size() - self.step.len()));
        self.step.extend_from_slice(bytes);
        *input = rest;
        if self.step.len() < self.step_size() {
            return Ok(None);
        }
        self.search()?;
        let used = self.draft.literals.len() + self.draft.links.matches.len() * MAX_MATCH_SIZE;
        let is_full = self.step_size() == 0 || used + self.step_size() > self.block_size;
        Ok(is_full.then(|| self.end_block()))
    }

    /// The input since the last block, unless some of it has been searched already.
    pub(crate) fn unsearched(&self) -> Option<&[u8]> {
        (self.draft.length == 0).then_some(&self.step)
    }

    /// Gives up, and returns the [unsearched](Self::unsearched) input and its position in the frame.
    pub(crate) fn into_unsearched(self) -> (Vec<u8>, u64) {
        (self.step, self.origin + self.draft.position)
    }

    /// Ends the block in hand, if there is one.
    pub(crate) fn flush(&mut self) -> Result<Option<Draft>> {
        if !self.step.is_empty() {
            self.search()?;
        }
        Ok((self.draft.length > 0).then(|| self.end_block()))
    }

    fn step_size(&self) -> usize {
        let to_restart = self.floor() + self.restart_interval() - self.history.end();
        // A block ends when the next step might not fit, so a step is only a part of one.
        let step = (self.block_size / 8).clamp(self.block_size.min(SHORTEST_STEP), STEP);
        let room = (self.longest - self.draft.length).min(step);
        to_restart.min(room as u64) as usize
    }

    fn restart_interval(&self) -> u64 {
        self.window as u64 * WINDOWS_PER_RESTART
    }

    fn floor(&self) -> u64 {
        self.draft.position - self.draft.position % self.restart_interval()
    }

    fn end_block(&mut self) -> Draft {
        (self.unlisted, self.draft.links.window) = (0, self.window);
        let next = Draft { position: self.history.end(), ..Draft::default() };
        let draft = mem::replace(&mut self.draft, next);
        Draft { position: self.origin + draft.position, ..draft }
    }

    /// Moves the step into the draft.
    fn search(&mut self) -> Result<()> {
        let (base, block_start, floor) = (self.history.end(), self.draft.position, self.floor());
        self.history.push(&self.step)?;
        let search = Search { history: &self.history, bytes: &self.step, floor, block_start };
        let mut repeats = self.finder.find(&search);
        keep_worthwhile(&mut repeats, self.step.len() as u64, block_start);

        let Self { draft, step, unlisted, .. } = self;
        let needed = draft.literals.len() + step.len();
        if needed > draft.literals.capacity() {
            memory::grow(&mut draft.literals, needed.max(self.block_size.min(needed * 64)))?;
        }
        let mut done = 0;
        for repeat in repeats {
            let (start, length) = ((repeat.start - base) as usize, repeat.length() as u32);
            draft.literals.extend_from_slice(&step[done..start]);
            let (literals, distance) = (mem::take(unlisted) + start - done, repeat.distance as u32);
            match draft.links.matches.last_mut() {
                Some(last) if literals == 0 && last.distance == distance => last.length += length,
                _ => {
                    draft.links.matches.push(Match { literals: literals as u32, length, distance })
                }
            }
            done = start + length as usize;
        }
        draft.literals.extend_from_slice(&step[done..]);
        *unlisted += step.len() - done;
        draft.content = draft.content.then(Check::of(&[step]), step.len() as u64);
        draft.length += step.len();
        step.clear();
        Ok(())
    }
}

/// Taking bytes out shifts the addresses and records that filters rely on, and ties blocks
/// together. So repeats inside the block go only where they abound, and others where they gain 3 %.
fn keep_worthwhile(repeats: &mut Vec<Repeat>, step: u64, block_start: u64) {
    let covered = |repeats: &[Repeat]| repeats.iter().map(Repeat::length).sum::<u64>();
    if covered(repeats) < step / 2 {
        repeats.retain(|repeat| repeat.start - repeat.distance < block_start);
    }
    if covered(repeats) < step / 32 {
        repeats.clear();
    }
}
