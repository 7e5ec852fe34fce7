//! Cuts input into blocks whose inflated content fits a budget, and follows streams across the cuts.

use std::ops::Range;

use super::scan::Scan;
use super::walk::{LONGEST_STEP, Resume, Walk};

/// With a smaller budget, the windows that are carried from block to block would cost too much, so
/// the input is not cut.
const LEAST_BUDGET: usize = 4 * LONGEST_STEP;

/// Nested streams shorten a part by at most this factor, which bounds the time spent on them.
const GREATEST_INNER_GROWTH: usize = 8;
/// Room for what stays deflated at a cut: the last token, and the header of its deflate block if
/// that has no other token.
const MARGIN: usize = 1024;

/// A range of a buffer that should be a block of its own.
#[derive(Clone, Debug)]
pub struct Part {
    /// Where it lies in the buffer.
    pub range: Range<usize>,
    /// What [`split`](crate::split) needs if the part starts in the middle of a stream.
    pub resume: Option<Resume>,
    /// False if the part was searched, and there is nothing for `split` to find.
    pub may_have_streams: bool,
}

/// Cuts one input into parts. It must be given the input's buffers in order.
#[derive(Debug, Default)]
pub struct Cutter {
    /// The stream that the last buffer ended in, and the bytes of it that could not be read yet.
    interrupted: Option<(Resume, Vec<u8>)>,
}

impl Cutter {
    /// Cuts `buffer` into parts that are at most `budget` bytes long with their streams inflated.
    /// A buffer without streams is one part, however long it is.
    pub fn cut(&mut self, buffer: &[u8], budget: usize) -> Vec<Part> {
        if budget < LEAST_BUDGET {
            return vec![Part { range: 0..buffer.len(), resume: None, may_have_streams: true }];
        }
        let mut resume =
            self.interrupted.take().and_then(|(resume, tail)| cross(&resume, tail, buffer));
        let (mut parts, mut start) = (Vec::new(), 0);
        loop {
            let rest = &buffer[start..];
            let Scan { cut, interrupted, pieces, .. } =
                scan(rest, resume.as_ref(), budget - MARGIN);
            let may_have_streams = !pieces.is_empty();
            let interrupted = interrupted.map(|mut resume| {
                let tail = &rest[std::mem::take(&mut resume.start)..];
                (resume, tail)
            });
            let Some(length) = cut.filter(|length| (1..rest.len()).contains(length)) else {
                let interrupted = interrupted.filter(|(_, tail)| tail.len() < LONGEST_STEP);
                self.interrupted = interrupted.map(|(resume, tail)| (resume, tail.to_vec()));
                parts.push(Part { range: start..buffer.len(), resume, may_have_streams });
                return parts;
            };
            parts.push(Part { range: start..start + length, resume, may_have_streams });
            (start, resume) = (start + length, interrupted.map(|(resume, _)| resume));
        }
    }
}

/// Scans as much of `input` as fits in `budget` when nested streams are inflated too.
fn scan(input: &[u8], resume: Option<&Resume>, budget: usize) -> Scan {
    let outer = Scan::new(input, resume, budget);
    let gaps = outer.cut.unwrap_or(input.len()).saturating_sub(outer.inflated);
    let Some(fitting) = Scan::new(&outer.content, None, budget.saturating_sub(gaps)).cut else {
        return outer;
    };
    drop(outer);
    Scan::new(input, resume, (gaps + fitting).max(budget / GREATEST_INNER_GROWTH).max(LEAST_BUDGET))
}

/// Follows a stream through `tail`, to the first place in `buffer` from which it can go on.
fn cross(resume: &Resume, mut tail: Vec<u8>, buffer: &[u8]) -> Option<Resume> {
    let (boundary, mut content) = (tail.len(), Vec::new());
    tail.extend_from_slice(&buffer[..buffer.len().min(LONGEST_STEP)]);
    let mut walk = Walk::new(&tail, resume, &mut content);
    while walk.place().0 < boundary {
        // Only a stored block needs more room than the longest match.
        [512, LONGEST_STEP].into_iter().find_map(|room| walk.step(room, &mut content))?;
    }
    let mut resume = walk.resume(&content);
    resume.start -= boundary;
    (!walk.is_finished).then_some(resume)
}
