//! Takes a block apart.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::Range;

use blocks::Pool;
use codec::{Content, Split, Stream};

use crate::corrections;
use crate::find::{Piece, Resume, Scan};
use crate::join::join;
use crate::table::MOST_IMAGES;
use crate::table::{Group, Span, Table};
use crate::wrappers::checks::{Checks, Site};
use crate::wrappers::directory::{Direction, Directory};
use crate::wrappers::rows::Image;
use crate::wrappers::{chunks, fonts};

/// Pieces are gathered into a group until it has this much content.
const GROUP: usize = 1 << 20;
/// Content that deflate shrinks this much is nearly all runs. Its stream is so regular that it
/// compresses well as it is, and in far less time.
const GREATEST_RATIO: usize = 600;
/// If less than one byte in this many of a block is deflated, the gain does not pay for the
/// transform's node.
const LEAST_SHARE: usize = 4096;
/// A smaller image gains less from a stream of its own than that stream costs.
const SMALLEST_IMAGE: usize = 16 << 10;
/// The longest expanded block.
const GREATEST_BUDGET: usize = 1 << 30;

/// Replaces the deflate streams in `block` with their content, as far as the result fits in `budget`
/// bytes. `resume` is what a [`Cutter`](crate::Cutter) gave for the block, if anything.
///
/// The streams of the result are a table, the corrections, the expanded block, and the pixels of
/// each large PNG image. They have been joined again and compared with `block`. Returns `None` if
/// there is nothing to gain.
pub fn split(block: &[u8], resume: Option<&Resume>, budget: usize, pool: &Pool) -> Option<Split> {
    let split = take_apart(block, resume, budget.min(GREATEST_BUDGET), pool)?;
    let streams = Vec::from_iter(split.streams.iter().map(|stream| &stream.bytes));
    let is_restored = join(&streams, block.len(), pool).is_ok_and(|restored| restored == block);
    assert!(is_restored || !cfg!(fuzzing), "the block was not restored");
    is_restored.then_some(split)
}

fn take_apart(block: &[u8], resume: Option<&Resume>, budget: usize, pool: &Pool) -> Option<Split> {
    let Scan { content, mut pieces, chunks, .. } = Scan::new(block, resume, budget);
    let (seamless, seams) = chunks::remove_seams(block, &chunks);
    // The scan did not count the bytes after the place where it stopped.
    let mut inflated = pieces.iter().map(|piece| piece.bytes().len()).sum::<usize>();
    while seamless.len() - inflated + pieces.last()?.content.end > budget {
        inflated -= pieces.pop()?.bytes().len();
    }
    let is_only_runs = content.len() > GROUP && content.len() / GREATEST_RATIO > block.len();
    if is_only_runs || inflated < block.len() / LEAST_SHARE {
        return None;
    }

    let (mut table, mut corrections, mut kept) =
        (Table { seams, ..Table::default() }, Vec::new(), Vec::new());
    let coded = pool.map(groups(&pieces), |group| corrections::encode(&seamless, &content, group));
    for (bytes, pieces) in coded.into_iter().filter(|(_, pieces)| !pieces.is_empty()) {
        let size = pieces.iter().map(|piece| piece.bytes().len()).sum();
        table.groups.push(Group { pieces: pieces.len(), corrections: bytes.len(), size });
        corrections.extend(bytes);
        kept.extend(pieces);
    }
    let spans = Vec::from_iter(kept.chunk_by(|one, next| one.bits.end == next.bits.start));
    let masked = mask(&seamless, &content, &spans, &mut table);
    let (mut expanded, images) = expand(&masked, &content, &spans, &mut table, pool);
    table.fonts = fonts::decrypt(&mut expanded, block.len() / fonts::BYTES_PER_FONT);
    let length = expanded.len() + images.iter().map(Vec::len).sum::<usize>();
    let fixed = [
        (table.to_bytes(), Content::Symbols),
        (corrections, Content::Noise),
        (expanded, Content::Unknown),
    ];
    let streams =
        fixed.into_iter().chain(images.into_iter().map(|pixels| (pixels, Content::Unknown)));
    let streams = streams.map(|(bytes, content)| Stream { bytes, content }).collect();
    (!spans.is_empty() && length <= budget).then_some(Split { parameters: Vec::new(), streams })
}

fn groups(mut pieces: &[Piece]) -> Vec<&[Piece]> {
    let next = || {
        let start = pieces.first()?.content.start;
        let count = pieces.partition_point(|piece| piece.content.start - start < GROUP);
        pieces.split_off(..count)
    };
    std::iter::from_fn(next).collect()
}

/// Where a span lies in the block, and where its content lies.
fn extent(span: &[&Piece]) -> (Range<usize>, Range<usize>) {
    let (first, last) = (span[0], span[span.len() - 1]);
    (first.bytes().start..last.bytes().end, first.content.start..last.content.end)
}

/// Enters the spans in `table`, and returns `block` without the fields that can be worked out again.
fn mask(block: &[u8], content: &[u8], spans: &[&[&Piece]], table: &mut Table) -> Vec<u8> {
    let (mut masked, mut gap_start) = (block.to_vec(), 0);
    for span in spans {
        let (bytes, own) = extent(span);
        let site = Site { gap_start, bytes: bytes.clone(), content: &content[own] };
        let checks = Checks::find(block, &site).map(|(checks, place)| {
            masked[place].fill(0);
            checks
        });
        let pieces = span.iter().map(|piece| piece.content.len()).collect();
        table.spans.push(Span {
            gap: bytes.start - gap_start,
            carried: span[0].history,
            checks,
            pieces,
        });
        table.directories.extend(Directory::find(block, gap_start..bytes.start));
        gap_start = bytes.end;
    }
    table.directories.extend(Directory::find(block, gap_start..block.len()));
    for directory in &table.directories {
        let at = directory.position;
        directory.apply(Direction::Mask, &block[..at], &mut masked[at..]);
    }
    masked
}

/// Puts each span's content in its place, except for the largest images, which are returned apart.
fn expand(
    block: &[u8],
    content: &[u8],
    spans: &[&[&Piece]],
    table: &mut Table,
    pool: &Pool,
) -> (Vec<u8>, Vec<Vec<u8>>) {
    let image = |(index, span): (usize, &&[&Piece])| {
        let geometry = span[0].geometry?;
        let image = Image { gap: 0, geometry, filters: geometry.filters(&content[extent(span).1]) };
        (image.size() >= SMALLEST_IMAGE).then_some((index, image))
    };
    let mut images = Vec::from_iter(spans.iter().enumerate().filter_map(image));
    // Identical images stay in the block, where the copies cost almost nothing. In separate
    // streams, each would be coded in full.
    let rows = |index: usize| &content[extent(spans[index]).1];
    let mut copies = BTreeMap::new();
    images.iter().for_each(|&(index, _)| *copies.entry(rows(index)).or_insert(0) += 1);
    images.retain(|&(index, _)| copies[rows(index)] == 1);
    images.sort_by_key(|(_, image)| Reverse(image.size()));
    images.truncate(MOST_IMAGES);
    images.sort_by_key(|&(index, _)| index);
    let pixels =
        pool.map(&images, |(index, image)| image.unfilter(&content[extent(spans[*index]).1]));

    let mut images = images.into_iter().peekable();
    let (mut expanded, mut gap_start, mut last_image) = (Vec::new(), 0, 0);
    for (index, span) in spans.iter().enumerate() {
        let (bytes, mut own) = extent(span);
        expanded.extend_from_slice(&block[gap_start..bytes.start]);
        expanded.extend_from_slice(&content[own.start - span[0].history..own.start]);
        if let Some((_, image)) = images.next_if(|&(owner, _)| owner == index) {
            own.start += image.size();
            table.images.push(Image { gap: expanded.len() - last_image, ..image });
            last_image = expanded.len();
        }
        expanded.extend_from_slice(&content[own]);
        gap_start = bytes.end;
    }
    expanded.extend_from_slice(&block[gap_start..]);
    expanded.shrink_to_fit();
    (expanded, pixels)
}
