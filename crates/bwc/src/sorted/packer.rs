//! Filters, sorts and codes a block.

use blocks::Pool;
use bwt::Forward;

use super::doubt::is_in_doubt;
use super::filtering::{Filtered, filter};
use super::layout::{Sorting, write_header};
use super::strings::is_noise;
use super::{Plan, Unpacker};
use crate::{Filters, Result};

/// From this length on, the sorter's scratch is given back before the coder takes its own.
const LARGE: usize = 4 << 20;

/// What became of a block.
pub(crate) enum Packed {
    /// The payload is shorter than the block was.
    Smaller,
    /// The block is as it was, and should be stored.
    Declined,
}

/// A step of packing that has just ended.
pub(crate) enum Step {
    Filtered {
        length: usize,
    },
    Sorted,
    Coded,
    /// The block was packed again, as a trial of its filters.
    Retried,
}

/// Makes payloads, keeping its scratch memory between blocks.
#[derive(Default)]
pub(crate) struct Packer {
    forward: Option<Forward>,
}

impl Packer {
    /// Writes the payload of `block`, which it uses up as working space, into an empty `payload`.
    pub(crate) fn pack(
        &mut self,
        block: &mut Vec<u8>,
        plan: Plan,
        pool: &Pool,
        payload: &mut Vec<u8>,
        lap: &mut dyn FnMut(Step),
    ) -> Result<Packed> {
        let length = block.len();
        let forward = self.forward.get_or_insert_with(|| Forward::new(pool));
        let Filtered { applied: filters, rival } = match plan.filters {
            Filters::Auto => filter(block, plan, forward, pool)?,
            Filters::Off => Filtered::default(),
        };
        let has_nothing_to_sort = block.is_empty() || is_noise(block, pool);
        lap(Step::Filtered { length: block.len() });

        if has_nothing_to_sort && filters.is_empty() {
            return Ok(Packed::Declined);
        } else if has_nothing_to_sort {
            write_header(&filters, None, block.len(), payload);
            payload.extend_from_slice(block);
        } else {
            let starts = forward.transform_with_starts(block)?;
            if length >= LARGE {
                self.forward = None;
            }
            lap(Step::Sorted);

            write_header(
                &filters,
                Some(&Sorting { coder: plan.coder, starts }),
                block.len(),
                payload,
            );
            plan.coder.encode(pool, block, payload)?;
            lap(Step::Coded);
        }
        if let Some(rival) = rival.filter(|rival| rival.len() < payload.len().min(length)) {
            *payload = rival;
            return Ok(Packed::Smaller);
        }
        let is_smaller = payload.len() < length;
        if is_smaller && !is_in_doubt(&filters, plan, length, payload.len()) {
            return Ok(Packed::Smaller);
        }
        // This is rare, and cheaper than keeping a copy of every block.
        Unpacker::default().unpack(payload, length, block, pool)?;
        if !is_smaller {
            return Ok(Packed::Declined);
        }
        let mut plain = Vec::new();
        let packed = self.pack(block, plan.unfiltered(), pool, &mut plain, &mut |_| {})?;
        if matches!(packed, Packed::Smaller) && plain.len() < payload.len() {
            *payload = plain;
        }
        lap(Step::Retried);
        Ok(Packed::Smaller)
    }
}
