//! Deflate streams, replaced by their content. The crate `deflate` does the work.

use codec::{Error, Result};

use crate::method::{Candidate, Method, Outline, Scratch, Undo};
use crate::survey::Survey;
use crate::workspace::Workspace;

/// Streams are found inside streams down to this depth, as in a PNG file in a jar in a `.tar.gz`.
const NESTING: usize = 3;
/// The table and the corrections come before the content.
const SIDE_STREAMS: usize = 2;
/// A safe estimate of the compressed bytes that are saved for each byte by which inflating
/// lengthens a block.
const SURE_GAIN: f64 = 0.03;

pub(crate) struct Inflate;

impl Method for Inflate {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        let (budget, resume) = (survey.origin.budget, survey.resume.cloned());
        if budget < survey.bytes.len() || survey.origin.depth >= NESTING {
            return Vec::new();
        }
        let apply = move |bytes: &mut Vec<u8>, workspace: &Workspace| {
            // Free the sort's working memory to make room for the inflated content.
            workspace.forward.take();
            Ok(deflate::split(bytes, resume.as_ref(), budget, &workspace.pool))
        };
        vec![Candidate { apply: Box::new(apply), cost: 300.0, gain: 0.4, trial: None }]
    }

    fn undo(&self, undo: Undo, workspace: &Workspace) -> Result<Vec<u8>> {
        if !undo.parameters.is_empty() {
            return Err(Error::corrupt(
                "the deflate transform has parameters that it does not know",
            ));
        }
        drop((undo.spare, workspace.inverse.take()));
        deflate::join(&undo.streams, undo.length, &workspace.pool)
    }

    /// Restoring images and fonts takes a copy of the content, and the block is built in pieces
    /// before they are joined.
    fn scratch(&self, outline: Outline) -> Scratch {
        Scratch { kept: 0, passing: content_length(outline) + 2 * outline.length as u64 }
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        Ok(vec![("filter", format!("deflate, inflated to {} bytes", content_length(outline)))])
    }

    /// Inflating can lose: streams that stay compressed need no corrections, and a duplicate of one
    /// costs almost nothing.
    fn regret(&self, finished: Outline) -> f64 {
        let side: usize = finished.streams.iter().take(SIDE_STREAMS).map(|side| side.size).sum();
        let growth = content_length(finished).saturating_sub(finished.length as u64);
        side as f64 - SURE_GAIN * growth as f64
    }

    fn first_content(&self) -> Option<usize> {
        Some(SIDE_STREAMS)
    }
}

fn content_length(outline: Outline) -> u64 {
    outline.streams.iter().skip(SIDE_STREAMS).map(|stream| stream.length as u64).sum()
}
