//! The content of a container, [cut where it changes](crate::cuts).
//!
//! Other input is cut into blocks before it gets here. A container's content cannot be cut that
//! early, because it is still compressed then.

use std::ops::Range;

use codec::{Content, Error, Result, Split, Stream};

use crate::cuts::parts;
use crate::method::{Candidate, Method, Outline, Undo};
use crate::survey::{Phase, Survey};
use crate::workspace::Workspace;

/// Each part must be left enough nodes for its filters.
const NODES_PER_PART: usize = 16;

pub(crate) struct Parts;

impl Method for Parts {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        if survey.origin.parent != Some(Phase::Container) {
            return Vec::new();
        }
        let most = survey.origin.nodes / NODES_PER_PART;
        let apply = move |bytes: &mut Vec<u8>, workspace: &Workspace| {
            let parts = parts(bytes, &workspace.pool);
            Ok((2..=most).contains(&parts.len()).then(|| {
                let stream = |part: Range<usize>| Stream {
                    bytes: bytes[part].to_vec(),
                    content: Content::Unknown,
                };
                Split { parameters: Vec::new(), streams: parts.into_iter().map(stream).collect() }
            }))
        };
        vec![Candidate { apply: Box::new(apply), cost: 1.0, gain: 0.02, trial: None }]
    }

    fn undo(&self, undo: Undo, _: &Workspace) -> Result<Vec<u8>> {
        if !undo.parameters.is_empty() {
            return Err(Error::corrupt("a node of parts has parameters that it does not know"));
        }
        Ok(undo.streams.concat())
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        Ok(vec![("filter", format!("{} parts", outline.streams.len()))])
    }
}
