//! A leaf that is a plain deflate stream, for data that is nearly all compressed already.

use std::mem;

use codec::{Result, Split};
use prefilter::pieces;

use crate::method::{Candidate, Hides, Method, Outline, Trial, Undo};
use crate::price::Share;
use crate::survey::Survey;
use crate::workspace::Workspace;

const TRIAL: Trial = Trial { hides: Hides::Strings, ..Trial::fair(64 << 10) };
/// The strongest coders may still beat deflate, by this fraction of its size plus this many bytes.
const REGRET: (Share, f64) = (0.009, 3000.0);

pub(crate) struct Deflated;

impl Method for Deflated {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        if survey.is_trial || !looks_compressed(survey) || survey.is_noise() {
            return Vec::new();
        }
        let apply = |bytes: &mut Vec<u8>, _: &Workspace| {
            Ok(Some(Split { parameters: deflate::compress(bytes), streams: Vec::new() }))
        };
        vec![Candidate { apply: Box::new(apply), cost: 22.0, gain: 1.0, trial: Some(TRIAL) }]
    }

    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        output.extend(&split.parameters);
    }

    fn read<'a>(&self, input: &mut &'a [u8], _: usize) -> Result<(&'a [u8], Vec<usize>)> {
        Ok((mem::take(input), Vec::new()))
    }

    fn undo(
        &self,
        Undo { parameters, length, mut spare, .. }: Undo,
        _: &Workspace,
    ) -> Result<Vec<u8>> {
        deflate::decompress(parameters, length, &mut spare).map(|()| spare)
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        Ok(vec![("coder", format!("plain deflate, {} bytes", outline.parameters.len()))])
    }

    fn regret(&self, finished: Outline) -> f64 {
        REGRET.0 * finished.parameters.len() as f64 + REGRET.1
    }
}

/// Whether more than a third of the sampled 64-byte windows have about as many distinct bytes as
/// random data does. Random data has about 57, or 41 in Base64. Machine code has about 33, and
/// prose 20.
fn looks_compressed(survey: &Survey) -> bool {
    let fewest = if survey.is_text() { 37 } else { 50 };
    let vote = |window: &[u8]| {
        let mut is_used = [false; 256];
        let distinct =
            window.iter().filter(|&&byte| !mem::replace(&mut is_used[usize::from(byte)], true));
        if distinct.count() >= fewest { 2 } else { -1 }
    };
    pieces(survey.bytes, 32, 64).flat_map(|piece| piece.chunks(64)).map(vote).sum::<i32>() > 0
}
