//! Turns a group of pieces into corrections, and back.

use std::iter;

use codec::range::{Decoder, Encoder};

use crate::find::Piece;
use crate::format::{Block, Parser, Writer};
use crate::model::{Edges, Model};
use crate::predict::{Chains, Estimator, Matcher, Settings};

/// About what a mispredicted token costs, in bits.
const MISS_BITS: u64 = 9;
/// A piece stays deflated if its corrections would take more than this many percent of its size.
const MOST_PERCENT: u64 = 45;

/// The content of a piece, after `history` bytes that its matches may copy.
#[derive(Clone, Copy)]
pub(crate) struct Content<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) history: usize,
}

/// Codes the corrections of the pieces that are predicted well enough to gain. Returns the
/// corrections and those pieces.
pub(crate) fn encode<'a>(
    block: &[u8],
    content: &[u8],
    pieces: &'a [Piece],
) -> (Vec<u8>, Vec<&'a Piece>) {
    let (mut corrections, mut kept) = (Vec::new(), Vec::new());
    let (mut model, mut chains, mut estimator) = (Model::new(), Chains::new(), Estimator::new());
    let mut coder = Encoder::new(&mut corrections);
    for piece in pieces {
        let bytes = &content[piece.content.start - piece.history..piece.content.end];
        let estimate = estimator.estimate(&mut chains, blocks(block, piece), bytes, piece.history);
        let misses = estimate.pace(piece.tokens);
        if 100 * MISS_BITS * misses > MOST_PERCENT * (piece.bits.end - piece.bits.start) {
            continue;
        }
        let mut matcher = Matcher::new(&mut chains, estimate.settings, bytes, piece.history);
        model
            .settings(&mut coder, estimate.settings)
            .and_then(|_| model.edges(&mut coder, edges(block, piece)))
            .and_then(|_| {
                model.blocks(&mut coder, &mut matcher, blocks(block, piece), |_, _| Some(()))
            })
            .expect("the model can code whatever the parser accepts");
        kept.push(piece);
    }
    coder.finish();
    (corrections, kept)
}

/// Reads the blocks of `piece` again, since all their tokens would take too much memory to keep.
fn blocks(block: &[u8], piece: &Piece) -> impl Iterator<Item = Block> {
    let input = &block[..piece.bits.end.div_ceil(8) as usize];
    let (mut parser, mut done) = (Parser::new(input, piece.bits.start, piece.open.clone()), 0);
    let next = move || {
        let block = parser.next(piece.history + done, piece.content.len() - done, &mut ())?;
        done += block.length;
        Some(block)
    };
    iter::from_fn(next).take(piece.blocks)
}

fn edges(block: &[u8], piece: &Piece) -> Edges {
    let (bytes, leading_count) = (piece.bytes(), (piece.bits.start % 8) as u32);
    let used = piece.bits.end.wrapping_sub(1) % 8 + 1;
    Edges {
        leading_count,
        leading: block[bytes.start] & ((1 << leading_count) - 1),
        padding: piece.is_last.then(|| (u16::from(block[bytes.end - 1]) >> used) as u8),
    }
}

/// Restores the pieces that have these `contents`. Returns their `size` bytes, and the size of each.
pub(crate) fn decode(
    corrections: &[u8],
    contents: &[Content],
    size: usize,
) -> Option<(Vec<u8>, Vec<usize>)> {
    let (mut bytes, mut sizes) = (Vec::with_capacity(size + 8), Vec::new());
    let (mut model, mut chains, mut coder) =
        (Model::new(), Chains::new(), Decoder::new(corrections));
    for content in contents {
        let settings = model.settings(&mut coder, Settings::DEFAULT)?;
        let edges = model.edges(&mut coder, Edges::default())?;
        let mut matcher = Matcher::new(&mut chains, settings, content.bytes, content.history);
        let (start, mut writer) = (bytes.len(), Writer::new(&mut bytes));
        writer.bits(edges.leading.into(), edges.leading_count);
        model.blocks(&mut coder, &mut matcher, iter::empty(), |block, content| {
            writer.block(block, content);
            (writer.size() <= size).then_some(())
        })?;
        if let Some(padding) = edges.padding {
            writer.pad(padding);
        }
        sizes.push(bytes.len() - start);
    }
    (coder.finish().is_ok() && bytes.len() == size).then_some((bytes, sizes))
}
