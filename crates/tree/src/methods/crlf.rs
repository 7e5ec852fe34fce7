//! Text with Windows line ends, turned into text with Unix ones.
//!
//! `\r\n` and a bare `\n` change places, and a line that ends in several `\r` stays as it is. So the
//! transform is its own inverse, and takes any bytes.

use codec::{Content, Result, Split, Stream, varint};
use memchr::memchr_iter;
use prefilter::pieces;

use crate::method::{Candidate, Method, Outline, PART, Undo};
use crate::survey::Survey;
use crate::workspace::Workspace;

/// With fewer lines, removing their `\r` saves less than the transform's node takes.
const FEWEST_LINES: usize = 16;

pub(crate) struct Crlf;

impl Method for Crlf {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        let (mut lines, mut with_return) = (0, 0);
        for piece in pieces(survey.bytes, 32, 512) {
            for end in memchr_iter(b'\n', piece) {
                lines += 1;
                with_return += usize::from(piece[..end].ends_with(b"\r"));
            }
        }
        if with_return < FEWEST_LINES || with_return < lines - lines / 8 {
            return Vec::new();
        }
        let apply = |bytes: &mut Vec<u8>, _: &Workspace| {
            let (swapped, mut parameters) = (swap_line_ends(bytes, bytes.len()), Vec::new());
            let Some(saved) = bytes.len().checked_sub(swapped.len()) else { return Ok(None) };
            varint::push(&mut parameters, saved as u64);
            let stream = Stream { bytes: swapped, content: Content::Unknown };
            Ok(Some(Split { parameters, streams: vec![stream] }))
        };
        vec![Candidate { apply: Box::new(apply), cost: 0.5, gain: 0.015, trial: None }]
    }

    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        output.extend(&split.parameters);
    }

    fn read<'a>(&self, input: &mut &'a [u8], length: usize) -> Result<(&'a [u8], Vec<usize>)> {
        Ok((&[], vec![length - varint::take_at_most(input, length, PART)?]))
    }

    fn undo(&self, mut undo: Undo, _: &Workspace) -> Result<Vec<u8>> {
        Ok(swap_line_ends(&undo.only_stream()?, undo.length))
    }

    fn describe(&self, _: Outline) -> Result<Vec<(&'static str, String)>> {
        Ok(vec![("filter", "CRLF line ends".to_owned())])
    }
}

fn swap_line_ends(text: &[u8], expected_len: usize) -> Vec<u8> {
    let (mut swapped, mut start) = (Vec::with_capacity(expected_len), 0);
    for end in memchr_iter(b'\n', text) {
        let (line, line_end): (_, &[u8]) = match &text[start..end] {
            line @ [.., b'\r', b'\r'] => (line, b"\n"),
            [line @ .., b'\r'] => (line, b"\n"),
            line => (line, b"\r\n"),
        };
        swapped.extend_from_slice(line);
        swapped.extend_from_slice(line_end);
        start = end + 1;
    }
    swapped.extend_from_slice(&text[start..]);
    swapped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_single_returns_come_and_go() {
        let (windows, unix) = (b"a\r\n\r\nb\nc\r\r\nd\re\r", b"a\n\nb\r\nc\r\r\nd\re\r");
        assert_eq!(swap_line_ends(windows, 0), unix);
        assert_eq!(swap_line_ends(unix, 0), windows);
    }
}
