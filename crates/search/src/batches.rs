//! Cuts the text between lines, and matches the pieces side by side.

use std::mem;
use std::ops::Range;

use blocks::{Pipeline, Pool};
use codec::{Result, Sticky};

use crate::line::Position;
use crate::options::Options;
use crate::pattern::Pattern;
use crate::source::{BINARY_PROBE, Source, Step, is_stall};

/// Whole lines, each with its line feed.
#[derive(Default)]
pub(crate) struct Batch {
    pub(crate) text: Vec<u8>,
    /// Where it starts, if text has been skipped since the batch before.
    pub(crate) after_gap: Option<Position>,
    /// The stretches of selected lines.
    pub(crate) selected: Vec<Range<usize>>,
}

pub(crate) struct Batches {
    pub(crate) source: Box<dyn Source>,
    pipeline: Pipeline<Batch, Batch>,
    /// The next batch, which so far holds at most a part of a line.
    filling: Batch,
    spare: Vec<Batch>,
    /// What to do once the batches in the pipeline have been given out.
    pause: Option<Pause>,
    failure: Sticky,
}

enum Pause {
    /// The source may take long over its next text, which the caller may not even want.
    ReadOn,
    Stalled(codec::Error),
    End,
}

impl Batches {
    pub(crate) fn new(source: Box<dyn Source>, pattern: &Pattern, options: &Options) -> Self {
        let (pattern, invert) = (pattern.clone(), options.invert);
        let pipeline = Pipeline::new(&Pool::new(options.threads), move || {
            let pattern = pattern.clone();
            move |batch| select(batch, &pattern, invert)
        });
        let (filling, spare, pause, failure) = Default::default();
        Self { source, pipeline, filling, spare, pause, failure }
    }

    /// The offset from which the content is binary, as far as it has been read.
    pub(crate) fn binary_from(&self) -> Option<u64> {
        self.source.first_zero().map(|offset| if offset < BINARY_PROBE { 0 } else { offset })
    }

    pub(crate) fn next(&mut self) -> Result<Option<Batch>> {
        loop {
            let must_wait = self.pause.is_some() || self.pipeline.is_full();
            let done = if must_wait { self.pipeline.pop() } else { self.pipeline.try_pop() };
            if done.is_some() {
                return Ok(done);
            }
            match self.pause.take() {
                None | Some(Pause::ReadOn) => self.pause = self.read(),
                Some(Pause::Stalled(error)) => return Err(error),
                Some(Pause::End) => {
                    self.pause = Some(Pause::End);
                    return self.failure.check().map(|()| None);
                }
            }
        }
    }

    /// Takes back a batch whose memory can be used again.
    pub(crate) fn recycle(&mut self, mut batch: Batch) {
        batch.text.clear();
        batch.selected.clear();
        self.spare.push(Batch { after_gap: None, ..batch });
    }

    fn read(&mut self) -> Option<Pause> {
        let (start, text) = (self.filling.text.len(), &mut self.filling.text);
        let pause = match self.source.read(text) {
            Ok(Step::More) => None,
            Ok(Step::Rest) => Some(Pause::ReadOn),
            Ok(Step::Gap(position)) => {
                debug_assert!(text.is_empty(), "a source skips only whole lines");
                self.filling.after_gap = Some(position);
                return None;
            }
            Ok(Step::End) => Some(Pause::End),
            Err(error) if is_stall(&error) => Some(Pause::Stalled(error)),
            Err(error) => {
                drop(self.failure.keep::<()>(Err(error)));
                Some(Pause::End)
            }
        };
        if self.source.first_zero().is_some() {
            text[start..]
                .iter_mut()
                .for_each(|byte| *byte = if *byte == 0 { b'\n' } else { *byte });
        }
        if matches!(pause, Some(Pause::End)) && text.last().is_some_and(|&byte| byte != b'\n') {
            text.push(b'\n');
        }
        if let Some(last) = memchr::memrchr(b'\n', &text[start..]) {
            let mut next = self.spare.pop().unwrap_or_default();
            next.text.extend(text.drain(start + last + 1..));
            self.pipeline.push(mem::replace(&mut self.filling, next));
        }
        pause
    }
}

fn select(mut batch: Batch, pattern: &Pattern, invert: bool) -> Batch {
    let Batch { text, selected, .. } = &mut batch;
    let mut add = |lines: Range<usize>| match selected.last_mut() {
        _ if lines.is_empty() => {}
        Some(last) if last.end == lines.start => last.end = lines.end,
        _ => selected.push(lines),
    };
    let mut end = 0;
    pattern.for_each_line(text, |line| {
        add(if invert { end..line.start } else { line.clone() });
        end = line.end;
    });
    if invert {
        add(end..text.len());
    }
    batch
}
