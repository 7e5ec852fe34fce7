//! A leaf that sorts and codes its stream so that it can be searched without decoding it.
//!
//! It is only offered at the root of a tree, where a search can reach its bytes directly.

use std::mem;

use bwt::Inverse;
use codec::{Result, Split};
use fm_index::{Layout, RUNS_PER_CHUNK};

use crate::method::{Candidate, Method, Outline, Undo};
use crate::survey::Survey;
use crate::workspace::Workspace;

pub(crate) struct Searchable;

impl Method for Searchable {
    fn propose(&self, survey: &Survey) -> Vec<Candidate> {
        // The caller has asked for it, so its cost does not count against it.
        let candidate = Candidate { apply: Box::new(encode), cost: 0.0, gain: 1.0, trial: None };
        Vec::from_iter((!survey.is_noise()).then_some(candidate))
    }

    fn write(&self, split: &Split, output: &mut Vec<u8>) {
        output.extend(&split.parameters);
    }

    fn read<'a>(&self, input: &mut &'a [u8], _: usize) -> Result<(&'a [u8], Vec<usize>)> {
        Ok((mem::take(input), Vec::new()))
    }

    fn undo(&self, undo: Undo, workspace: &Workspace) -> Result<Vec<u8>> {
        let Undo { parameters, length, spare: mut bytes, .. } = undo;
        let mut inverse = workspace.inverse.take().unwrap_or_else(|| Inverse::new(&workspace.pool));
        bytes.resize(length, 0);
        fm_index::decode_into(parameters, &mut bytes, &mut inverse, &workspace.pool)?;
        workspace.inverse.put(inverse);
        Ok(bytes)
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        let Layout { chunks, index_size } = Layout::of(outline.parameters, outline.length)?;
        Ok(vec![("searchable", format!("{chunks} chunks, {index_size} bytes of tables"))])
    }
}

// The signature is that of every method's `Apply`.
#[allow(clippy::ptr_arg)]
fn encode(bytes: &mut Vec<u8>, workspace: &Workspace) -> Result<Option<Split>> {
    let parameters = fm_index::encode_in_place(bytes, RUNS_PER_CHUNK, &workspace.pool)?;
    Ok(Some(Split { parameters, streams: Vec::new() }))
}
