//! Hands out the selected lines of the batches, with their context.

use std::mem;
use std::ops::Range;

use codec::Result;

use crate::batches::{Batch, Batches};
use crate::line::{Line, Position, Role};
use crate::options::Options;

pub(crate) struct Lines {
    pub(crate) batches: Batches,
    options: Options,
    batch: Batch,
    /// The first of the batch's selected stretches that has not been passed.
    stretch: usize,
    /// The start of the batch's first line that has been neither given nor passed over.
    cursor: usize,
    /// Where that line is. Its number is only kept up if positions are wanted.
    position: Position,
    /// The lines from the cursor up to here are context before a selected line.
    context_until: usize,
    /// How many more lines are context after the last selected one.
    context_left: usize,
    binary_from: Option<u64>,
}

impl Lines {
    pub(crate) fn new(batches: Batches, options: &Options) -> Self {
        Self {
            batches,
            options: *options,
            batch: Batch::default(),
            stretch: 0,
            cursor: 0,
            position: Position::START,
            context_until: 0,
            context_left: 0,
            binary_from: None,
        }
    }

    #[inline]
    pub(crate) fn next(&mut self) -> Result<Option<Line<'_>>> {
        let Some(role) = self.seek()? else { return Ok(None) };
        let (rest, position) = (&self.batch.text[self.cursor..], self.position);
        let length = memchr::memchr(b'\n', rest).expect("a batch ends with a line feed");
        self.cursor += length + 1;
        self.position =
            Position { number: position.number + 1, offset: position.offset + length as u64 + 1 };
        Ok(Some(Line {
            text: &rest[..length],
            position: self.options.needs_positions().then_some(position),
            role,
            is_binary: self.binary_from.is_some_and(|offset| offset < self.position.offset),
        }))
    }

    /// Moves the cursor to the next line that is to be given.
    #[inline]
    fn seek(&mut self) -> Result<Option<Role>> {
        loop {
            match self.batch.selected.get(self.stretch) {
                Some(lines) if lines.end <= self.cursor => self.stretch += 1,
                Some(lines) if lines.start <= self.cursor => {
                    self.context_left = self.options.after;
                    return Ok(Some(Role::Selected));
                }
                _ if self.cursor < self.context_until => return Ok(Some(Role::Context)),
                _ if self.context_left > 0 && self.cursor < self.batch.text.len() => {
                    self.context_left -= 1;
                    return Ok(Some(Role::Context));
                }
                Some(&Range { start, .. }) => {
                    self.pass_over_all_but_context(start);
                    self.context_until = start;
                }
                None => {
                    if !self.next_batch()? {
                        return Ok(None);
                    }
                }
            }
        }
    }

    /// Moves the cursor on to the context before the line that starts at `end`.
    #[inline]
    fn pass_over_all_but_context(&mut self, end: usize) {
        let mut passed = &self.batch.text[self.cursor..end];
        if self.options.before > 0 {
            let last_passed = memchr::memrchr_iter(b'\n', passed).nth(self.options.before);
            passed = &passed[..last_passed.map_or(0, |line_feed| line_feed + 1)];
        }
        self.cursor += passed.len();
        match self.options.needs_positions() {
            true => self.position = self.position.after(passed),
            false => self.position.offset += passed.len() as u64,
        }
    }

    /// The last lines of this batch may be context for the next, so they are put in front of it.
    fn next_batch(&mut self) -> Result<bool> {
        let Some(mut next) = self.batches.next()? else { return Ok(false) };
        if let Some(position) = next.after_gap {
            (self.position, self.context_left) = (position, 0);
        } else {
            self.pass_over_all_but_context(self.batch.text.len());
            let kept = &self.batch.text[self.cursor..];
            next.text.splice(..0, kept.iter().copied());
            for lines in &mut next.selected {
                *lines = lines.start + kept.len()..lines.end + kept.len();
            }
        }
        self.batches.recycle(mem::replace(&mut self.batch, next));
        (self.stretch, self.cursor, self.context_until) = (0, 0, 0);
        self.binary_from = self.batches.binary_from();
        Ok(true)
    }
}
