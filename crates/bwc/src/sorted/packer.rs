//! Filters, sorts and codes a block.

use std::time::Instant;

use bwt::Forward;
use prefilter::{Applied, Filter};

use super::layout::{Sorting, write_header};
use super::noise::is_noise;
use super::trial::best_filter;
use super::{Plan, Unpacker};
use crate::{Filters, Result, Timings};

/// From this length on, the sorter's scratch is given back before the coder takes its own.
const LARGE: usize = 4 << 20;

/// What became of a block.
pub(crate) enum Packed {
    /// The payload is shorter than the block was.
    Smaller,
    /// The block is as it was, and should be stored.
    Declined,
}

/// Makes payloads, keeping its scratch memory between blocks.
#[derive(Default)]
pub(crate) struct Packer {
    forward: Forward,
}

impl Packer {
    /// Writes the payload of `block`, which it uses up as working space, into an empty `payload`.
    pub(crate) fn pack(
        &mut self,
        block: &mut Vec<u8>,
        plan: Plan,
        payload: &mut Vec<u8>,
        timings: &mut Timings,
    ) -> Result<Packed> {
        let (length, started) = (block.len(), Instant::now());
        let filters = match plan.filters {
            Filters::Auto => self.apply_filters(block, plan)?,
            Filters::Off => Vec::new(),
        };
        let is_noise = is_noise(block);
        timings.filter += started.elapsed();
        timings.filtered_bytes += block.len() as u64;

        if is_noise && filters.is_empty() {
            return Ok(Packed::Declined);
        } else if is_noise {
            write_header(&filters, None, block.len(), payload);
            payload.extend_from_slice(block);
        } else {
            let started = Instant::now();
            let starts = self.forward.transform_with_starts(block)?;
            if length >= LARGE {
                self.forward = Forward::new();
            }
            timings.sort += started.elapsed();

            let started = Instant::now();
            write_header(
                &filters,
                Some(&Sorting { coder: plan.coder, starts }),
                block.len(),
                payload,
            );
            plan.coder.encode(block, payload)?;
            timings.code += started.elapsed();
        }
        if payload.len() < length {
            return Ok(Packed::Smaller);
        }
        // This is rare, and cheaper than keeping a copy of every block.
        Unpacker::default().unpack(payload, length, block)?;
        Ok(Packed::Declined)
    }

    /// Long matches go last, since cutting them out moves addresses and breaks records.
    fn apply_filters(&mut self, block: &mut Vec<u8>, plan: Plan) -> Result<Vec<Applied>> {
        let effort = plan.trial_effort(block.len());
        let shaping = match Filter::for_x86_code(block) {
            Some(filter) => Some(filter),
            None => best_filter(&mut self.forward, block, effort, &Filter::for_records(block))?,
        };
        let shaped = shaping.and_then(|filter| filter.apply(block));

        let choices =
            plan.shortest_matches(block.len()).iter().map(|&bytes| Filter::long_matches(bytes));
        let cutting = match choices.collect::<Vec<_>>()[..] {
            [only] => Some(only),
            ref several => best_filter(&mut self.forward, block, effort, several)?,
        };
        Ok(shaped.into_iter().chain(cutting.and_then(|filter| filter.apply(block))).collect())
    }
}
