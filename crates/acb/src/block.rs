//! One block, to triplets and back. Both directions build the same dictionary, step by step.

use crate::context::Context;
use crate::index::{self, Ranked};
use crate::neighbourhood::Neighbourhood;
use crate::step::Step;
use crate::{Acb, Error, Result, Triplet};

/// The most memory to reserve just because a header, which may be damaged, states a length.
const RESERVED: usize = 4 << 20;

/// The positions so far, in the order of their contexts.
///
/// The current position is inserted before its triplet is known. Only its context is needed for
/// that, and the place where it lands identifies its neighbours.
struct Dictionary<'a> {
    options: &'a Acb,
    index: Box<dyn Ranked>,
    /// The number of entries: the current position plus 1.
    len: usize,
    /// The other entries that a distance can reach, and the index among them of distance 0.
    neighbours: Vec<u32>,
    centre: usize,
}

impl<'a> Dictionary<'a> {
    fn new(options: &'a Acb, block_length: usize) -> Self {
        let index = index::new(options.index, block_length);
        Self { options, index, len: 0, neighbours: Vec::new(), centre: 0 }
    }

    /// Moves on to the end of `past`.
    fn advance(&mut self, past: &[u8]) {
        let (depth, reach) = (self.options.depth, self.options.reach());
        self.index.insert(past, self.len..past.len() + 1, depth);
        self.len = past.len() + 1;
        let mut look_around = |reach| {
            self.neighbours.clear();
            let latest = Context::new(past, depth);
            (self.index.around_latest(latest, reach, &mut self.neighbours), self.neighbours.len())
        };
        self.centre = match look_around(reach) {
            // A rank past the end is lowered to the last entry, and so reaches one further back.
            (below, all) if below == all => look_around(reach + 1).0.saturating_sub(1),
            (below, _) => below,
        };
    }

    fn neighbourhood<'b>(&'b self, past: &'b [u8]) -> Neighbourhood<'b> {
        Neighbourhood {
            options: self.options,
            past,
            entries: &self.neighbours,
            centre: self.centre,
        }
    }

    /// The step from the current position to the end of `text`.
    fn step<'b>(&'b self, text: &'b [u8], triplet: Triplet) -> Step<'b> {
        let (past, covered) = text.split_at(self.len - 1);
        Step {
            past,
            covered,
            triplet,
            neighbourhood: self.neighbourhood(past),
            index: &*self.index,
        }
    }
}

/// Cuts `block` into triplets and hands each to `take`.
pub(crate) fn parse(
    options: &Acb,
    block: &[u8],
    mut take: impl FnMut(&Step) -> Result<()>,
) -> Result<()> {
    let mut dictionary = Dictionary::new(options, block.len());
    let mut position = 0;
    while position < block.len() {
        let past = &block[..position];
        dictionary.advance(past);
        let triplet = dictionary.neighbourhood(past).best_triplet(block);
        position += triplet.span();
        take(&dictionary.step(&block[..position], triplet))?;
    }
    Ok(())
}

/// Rebuilds a block of `length` bytes from the triplets that `next` reads.
pub(crate) fn rebuild(
    options: &Acb,
    length: usize,
    mut next: impl FnMut(&Neighbourhood) -> Result<Triplet>,
    mut watch: impl FnMut(&Step),
) -> Result<Vec<u8>> {
    let mut dictionary = Dictionary::new(options, length);
    let mut block = Vec::with_capacity(length.min(RESERVED));
    simd::machine::prefer_huge_pages(block.spare_capacity_mut());
    while block.len() < length {
        dictionary.advance(&block);
        let neighbourhood = dictionary.neighbourhood(&block);
        let triplet = next(&neighbourhood)?;
        if triplet.span() > length - block.len() {
            let copied = triplet.copied();
            let message = format!("a match of length {copied} runs past the end of its block");
            return Err(Error::corrupt(message).with_value(copied as u64));
        }
        if triplet.length > 0 {
            let content = neighbourhood.content(triplet.distance)?;
            copy_overlapping(&mut block, content, triplet.copied());
        }
        block.extend(triplet.symbol);
        watch(&dictionary.step(&block, triplet));
    }
    Ok(block)
}

/// Appends `count` bytes from `start` on, which may run into the bytes being appended.
fn copy_overlapping(block: &mut Vec<u8>, start: usize, mut count: usize) {
    while count > 0 {
        let piece = count.min(block.len() - start);
        block.extend_from_within(start..start + piece);
        count -= piece;
    }
}
