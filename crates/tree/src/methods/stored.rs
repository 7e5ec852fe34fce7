//! A leaf that holds its stream as it is. It is what a stream gets if no method shortens it.

use std::mem;

use codec::{Error, Result};

use crate::method::{Candidate, Method, Outline, Undo};
use crate::survey::Survey;
use crate::workspace::Workspace;

pub(crate) struct Stored;

impl Method for Stored {
    fn propose(&self, _: &Survey) -> Vec<Candidate> {
        Vec::new()
    }

    fn read<'a>(&self, input: &mut &'a [u8], length: usize) -> Result<(&'a [u8], Vec<usize>)> {
        if input.len() != length {
            return Err(Error::corrupt("a stored stream has the wrong length"));
        }
        Ok((mem::take(input), Vec::new()))
    }

    fn undo(&self, Undo { parameters, mut spare, .. }: Undo, _: &Workspace) -> Result<Vec<u8>> {
        parameters.clone_into(&mut spare);
        Ok(spare)
    }

    fn describe(&self, outline: Outline) -> Result<Vec<(&'static str, String)>> {
        Ok(vec![("stored", format!("{} bytes", outline.length))])
    }
}
