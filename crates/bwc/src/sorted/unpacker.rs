//! Decodes, inverts and unfilters a block.

use blocks::Pool;
use bwt::Inverse;
use entropy::Coder;

use super::layout::{Layout, Sorting};
use crate::{Error, Result};

/// Undoes [`Packer`](super::Packer), keeping its scratch memory between blocks.
#[derive(Default)]
pub(crate) struct Unpacker {
    inverse: Option<Inverse>,
}

impl Unpacker {
    /// Replaces the content of `block` by the `length` bytes that `payload` stands for.
    pub(crate) fn unpack(
        &mut self,
        payload: &[u8],
        length: usize,
        block: &mut Vec<u8>,
        pool: &Pool,
    ) -> Result<()> {
        let Layout { filters, filtered_len, sorting, body } = Layout::read(payload, length)?;
        // The context coder and the filters that code by themselves need the whole budget.
        if sorting.as_ref().is_none_or(|sorting| sorting.coder == Coder::Context) {
            self.inverse = None;
        }
        block.resize(filtered_len, 0);
        match sorting {
            Some(Sorting { coder, starts }) => {
                coder.decode(pool, body, block)?;
                let inverse = self.inverse.get_or_insert_with(|| Inverse::new(pool));
                inverse.invert_from(block, &starts)?;
            }
            None if body.len() == filtered_len => block.copy_from_slice(body),
            None => return Err(Error::corrupt("an unsorted block has the wrong length")),
        }
        filters.iter().rev().try_for_each(|(filter, _)| filter.undo(block, pool))
    }
}
