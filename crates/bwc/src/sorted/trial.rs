//! Chooses among filters by sorting and coding a sample of the block under each.

use bwt::Forward;
use entropy::Coder;
use prefilter::Filter;

use super::strings::Strings;
use crate::Result;

/// Samples come from this many places, in case the block is not the same throughout.
const PIECES: usize = 4;

/// About how many bytes of a block to sort and code on trial.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    /// Under each filter.
    pub(super) first: usize,
    /// Under the winner, if the first sample is in doubt.
    pub(super) second: usize,
}

/// The filter that makes `block` smallest, if any beats no filter.
pub(super) fn best_filter(
    forward: &mut Forward,
    block: &[u8],
    effort: Effort,
    filters: &[Filter],
) -> Result<Option<Filter>> {
    match best_on_sample(forward, block, effort.first, filters)? {
        Some(winner) if effort.first < block.len() && recurs_far_apart(block) => {
            best_on_sample(forward, block, effort.second, &[winner])
        }
        verdict => Ok(verdict),
    }
}

/// Whether many strings recur further apart than a sample reaches. Differences look good on any short
/// piece of a table whose values recur.
fn recurs_far_apart(block: &[u8]) -> bool {
    let strings = Strings::sample(block, 32 << 10);
    let sightings: usize = strings.distinct().map(Iterator::count).sum();
    sightings > strings.distinct().count() * 3 / 2
}

fn best_on_sample(
    forward: &mut Forward,
    block: &[u8],
    size: usize,
    filters: &[Filter],
) -> Result<Option<Filter>> {
    if filters.is_empty() {
        return Ok(None);
    }
    let pieces = pieces(block, size);
    let mut least = coded_size(forward, &pieces, None)?;
    if pieces.len() > 1 {
        // A sample hides the distant repeats that a filter may break, so ask for a clear gain.
        least -= least / 20;
    }
    let mut best = None;
    for &filter in filters {
        let size = coded_size(forward, &pieces, Some(filter))?;
        if size < least {
            (least, best) = (size, Some(filter));
        }
    }
    Ok(best)
}

fn pieces(block: &[u8], size: usize) -> Vec<&[u8]> {
    if block.len() <= size {
        return vec![block];
    }
    // Even starts keep 16-bit samples whole.
    let start =
        |piece: usize| ((block.len() - size / PIECES) / (2 * PIECES) * (2 * piece + 1)) & !1;
    (0..PIECES).map(|piece| &block[start(piece)..][..size / PIECES]).collect()
}

fn coded_size(forward: &mut Forward, pieces: &[&[u8]], filter: Option<Filter>) -> Result<usize> {
    let (mut sample, mut coded) = (Vec::new(), Vec::new());
    for piece in pieces {
        let mut piece = piece.to_vec();
        if let Some(applied) = filter.and_then(|filter| filter.apply(&mut piece)) {
            applied.write(&mut coded);
        }
        sample.append(&mut piece);
    }
    forward.transform_with_starts(&mut sample)?;
    Coder::Adaptive.encode(&sample, &mut coded)?;
    Ok(coded.len())
}
